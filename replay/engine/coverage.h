#pragma once
// An hour with no row gives no line, which is no error, but a lost file looks just the same.

#include "replay/engine/time_set.h"

namespace tieout {

/// Which subjects each rule had rows for, hour by hour.
class Coverage {
 public:
  struct Hole {
    std::string what;  ///< "energy has no row for ACME:WEST"
    std::string when;
    std::string tables;
  };

  /// `owner` is a rule whose subjects come from `tables`, or that table itself. `subjects` ends each name
  /// with a line feed. A lone one stands for subjects that may come and go. If `may_be_idle`, a rule that
  /// never has a subject has no holes.
  void add(const std::string& owner, const std::string& tables, Hour hour, std::string subjects,
           bool may_be_idle);
  void merge(const Coverage& later);

  /// The hours in which a rule had no subject, and those in which it had others but not one that it has at
  /// times.
  std::vector<Hole> holes(const Calendar& calendar) const;
  /// A sentence for each of the first several.
  Strings warnings(const Calendar& calendar) const;

 private:
  struct Stretch {
    Period period;
    std::string subjects;
  };
  struct History {
    std::string tables;
    bool may_be_idle = false;
    std::vector<Stretch> stretches;

    void add(Stretch next);
  };

  std::map<std::pair<std::string, bool>, History> rules_;  ///< by owner, and whether that is a table
};

}  // namespace tieout
