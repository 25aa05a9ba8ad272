#pragma once
// Settlement lines, in any format.

#include "cli/output/bare_csv.h"
#include "cli/output/listing.h"
#include "replay/engine/settlement.h"

namespace tieout::cli {

/// "Net, ACME pays $5.00."
std::string describe_net(const Party& party, Money net);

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

  /// The table format shows totals, with their net for a `party`, then at most `limit` lines.
  LineListing(Format format, const Calendar& calendar, size_t limit, Party party = {});

  /// Empties the batch, and returns what adds that hour's lines to it. Safe on several threads.
  LineSink prepare(Hour hour, Batch& batch) const;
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
  Party party_;
  Listing listing_;
  Batch all_;
  LineId csv_for_;
  std::optional<BareCsv> csv_;
};

}  // namespace tieout::cli
