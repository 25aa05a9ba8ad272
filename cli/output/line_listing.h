#pragma once
// Settlement lines, in any format.

#include "cli/output/listing.h"
#include "replay/engine/settlement.h"

namespace tieout::cli {

/// A line's columns in CSV and JSON, and its values for them.
const Strings& line_columns();
Strings line_values(const OwnedLine& line, const Calendar& calendar);

class LineListing {
 public:
  /// One hour's lines, ready to print.
  struct Batch {
    std::string encoded;
    size_t encoded_size = 0;       ///< the rest is room for the next hour
    std::vector<OwnedLine> first;  ///< for the table format, as is the next
    std::map<std::array<std::string, 3>, std::pair<uint64_t, Money>> totals;
    uint64_t count = 0;
  };

  /// The table format shows totals, then at most `limit` lines.
  LineListing(Format format, const Calendar& calendar, size_t limit);

  /// Safe on several threads.
  void prepare(Hour hour, std::span<const Line> lines, Batch& batch) const;
  void add(const Batch& batch);
  void add(const OwnedLine& line);
  uint64_t size() const { return all_.count; }
  void finish();

 private:
  void tally(const OwnedLine& line, Batch& batch) const;
  void flush();

  Format format_;
  const Calendar& calendar_;
  size_t limit_;
  Listing listing_;
  Batch all_;
  std::pair<Hour, std::string> start_;  ///< of the last line added
};

}  // namespace tieout::cli
