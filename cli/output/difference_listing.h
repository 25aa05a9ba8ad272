#pragma once
// A reconciliation's differences, in any format.

#include "cli/output/listing.h"
#include "ledger/base/largest.h"
#include "replay/audit/difference_groups.h"

namespace tieout::cli {

/// A table has the groups and then the largest differences. CSV and JSON have each difference, or each group.
class DifferenceListing {
 public:
  DifferenceListing(Format format, const Calendar& calendar, size_t limit, bool only_groups);

  void add(const audit::Difference& difference);
  void finish();
  /// The charges that were not recomputed, each with its net amount. Ready after finish().
  Strings unchecked() const;

 private:
  void print_groups() const;

  Format format_;
  const Calendar& calendar_;
  size_t limit_;
  bool only_groups_;
  Listing each_;
  audit::DifferenceGroups groups_;
  std::vector<audit::DifferenceGroup> listed_;
  Largest<Decimal, Strings> largest_;
  uint64_t checked_ = 0;
};

}  // namespace tieout::cli
