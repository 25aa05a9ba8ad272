#pragma once
// When a rule stops for good, which a version's own `until` cannot say: an earlier version would return.

#include <optional>
#include <span>
#include <vector>

#include "replay/core/time.h"

namespace tieout {

/// One rule's endings that still count.
class Endings {
 public:
  /// An ending with its last day, or a version with its first.
  struct Dated {
    uint64_t position = 0;
    Day day;
  };

  /// It replaces the last ending, unless one of `versions` has started the rule again since. Day::last() only
  /// replaces.
  void add(Dated ending, std::span<const Dated> versions);
  /// The last day that the endings leave a version.
  std::optional<Day> end_of(Dated version) const;
  const std::vector<Dated>& standing() const { return standing_; }

 private:
  std::vector<Dated> standing_;
};

}  // namespace tieout
