#pragma once
// Splits text into records, with any line ends. Fields lose their quotes and the spaces around them.

#include "ledger/base/text.h"
#include "replay/containers/content.h"

namespace tieout::inputs {

struct Record {
  uint32_t row = 0;  ///< the line on which it starts, from 1
  Strings fields;
  /// Why its fields cannot be trusted, with the remedy; or empty.
  std::string_view fault;
  bool terminated = true;
  bool was_windows_1252 = false;

  bool blank() const;
};

/// A place in a record, if there is one.
using Field = std::optional<size_t>;

/// A field's text; empty if the record has no such field.
inline std::string_view text_at(const Record& record, Field field) {
  return field && *field < record.fields.size() ? std::string_view(record.fields[*field])
                                                : std::string_view();
}

class CsvReader {
 public:
  struct Place {
    uint64_t offset = 0;
    uint32_t row = 1;
  };

  /// `content` must outlive it.
  CsvReader(const Content& content, char delimiter, Place from)
      : content_(content), delimiter_(delimiter), place_(from) {}

  /// False at the end, which comes early after a row that is too long.
  bool next(Record& record);
  /// Of the next record.
  Place place() const { return place_; }

 private:
  /// Takes one field off `rest`, up to its delimiter or line end.
  void take_field(ByteView& rest, std::string& field, Record& record);

  const Content& content_;
  char delimiter_;
  Place place_;
  Bytes buffer_;
  ByteView window_;  ///< the bytes from place_ on
};

}  // namespace tieout::inputs
