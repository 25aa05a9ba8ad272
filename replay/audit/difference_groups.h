#pragma once
// Like differences together, so that one wrong rate reads as one matter, however many rows it reaches.

#include "replay/audit/difference.h"

namespace tieout::audit {

struct DifferenceGroup {
  Cause cause = Cause::unknown;
  std::string pattern;
  Selector within;  ///< the narrowest that takes them all
  uint64_t count = 0;
  Decimal billed = {};
  Decimal computed = {};
  std::string likeness = {};  ///< if they share one
  Selector largest = {};
  Decimal largest_size = {};

  Decimal difference() const { return billed - computed; }
};

class DifferenceGroups {
 public:
  void add(const Difference& difference);

  /// A group has one cause and charge. Within those, a pattern that is common stands apart. The largest sums
  /// come first, and the unchecked last.
  std::vector<DifferenceGroup> list() const;

 private:
  std::map<std::pair<Cause, std::string>, std::map<std::string, DifferenceGroup>> patterns_;
};

/// Of a list(), the index of the group that holds a difference with these facts.
size_t group_index(const std::vector<DifferenceGroup>& groups, Cause cause, std::string_view charge,
                   std::string_view pattern);

}  // namespace tieout::audit
