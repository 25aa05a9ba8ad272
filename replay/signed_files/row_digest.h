#pragma once
// What a party signs beside a file's bytes: the rows that it read there. docs/formats.md gives the bytes.

#include <functional>
#include <map>

#include "ledger/format/records.h"
#include "replay/core/table.h"

namespace tieout::signed_files {

class RowDigest {
 public:
  /// One source's inputs must come by time and then key. `position` is named if one is malformed.
  void add(const Table& written, const InputEvent& input, uint64_t position = 0);

  /// Over the documents in the file with this number.
  Hash of_file(uint32_t file, const std::function<const Source&(uint32_t)>& source_of) const;

 private:
  struct Document {
    Table table;
    size_t columns = 0;  ///< up to the last that has a value
    Hasher rows;
  };
  std::map<uint32_t, Document> documents_;
  Bytes head_;
};

}  // namespace tieout::signed_files
