#pragma once
// What the parts of the first reader share.

#include <utility>

#include "replay/first_reader/first_reader.h"

namespace tieout::first_reader {

struct Rejected : std::exception {};

inline void require(bool condition) {
  if (!condition) throw Rejected();
}

template <typename T>
T required(std::optional<T> value) {
  if (!value) throw Rejected();
  return std::move(*value);
}

inline constexpr size_t kRowBytes = 60'000;
/// Starts the text of a workbook's number cell.
inline constexpr char kMarker = '\x01';
inline std::string_view unmarked(std::string_view text) {
  return text.substr(text.starts_with(kMarker) ? 1 : 0);
}

struct Document {
  const Content& text;
  const Strings& options;
  std::string file_name;
  std::string sheet;
  bool may_be_other = false;

  /// The last one given, or empty.
  std::string option(std::string_view name) const;
};
Strings all_of(const Strings& options, std::string_view name);
/// Lower-case letters and digits.
std::string folded(std::string_view name);

struct Record {
  uint32_t row = 0;
  Strings fields;
  bool is_faulty = false;

  bool blank() const { return std::ranges::all_of(fields, &std::string::empty); }
  std::string_view at(Field field) const {
    return field && *field < fields.size() ? std::string_view(fields[*field]) : std::string_view();
  }
};

class Records {
 public:
  Records(const Content& content, char delimiter, uint64_t offset = 0, uint32_t row = 1)
      : content_(content), delimiter_(delimiter), offset_(offset), row_(row) {}
  Records(const Document& document, const Layout& layout)
      : Records(document.text, layout.delimiter, layout.body_offset, layout.body_row) {}

  bool next(Record& record);
  uint64_t offset() const { return offset_; }
  uint32_t row() const { return row_; }

 private:
  std::string take_field(ByteView& rest, Record& record);

  const Content& content_;
  char delimiter_;
  uint64_t offset_;
  uint32_t row_;
  Bytes buffer_;
  ByteView window_;
};

/// The text as UTF-8, if it is UTF-16 or UTF-32.
std::optional<Content> narrowed(const Content& content);

}  // namespace tieout::first_reader
