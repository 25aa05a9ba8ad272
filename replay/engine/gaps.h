#pragma once

#include <functional>

#include "replay/catalog/books.h"
#include "replay/engine/time_set.h"

namespace tieout {

/// What a settlement needed and did not have, with the times gathered into ranges.
class GapReport {
 public:
  struct Entry {
    std::string what;  ///< "pjm_prices has no row for APS"
    std::string when;  ///< ranges of hours or days
    std::string first_needed_by;
  };

  /// Notes the gaps of a cell, or of its steps, that `needed_by` reached. `needed_by` is called at most once.
  void add(engine::Cell cell, const engine::Symbols& symbols, const std::function<std::string()>& needed_by);
  void merge(const GapReport& later);

  bool empty() const { return gaps_.empty(); }
  std::vector<Entry> entries(const Calendar& calendar) const;
  /// The first several entries, one to a line.
  std::string describe(const Books& books) const;

 private:
  struct Times {
    TimeSet when;
    std::string first_needed_by;
    // Where the gap is a missing row. By name, as a report may outlive the books that it came from.
    std::string table;
    Grain grain = Grain::day;
    std::string key;
  };

  /// " Did you mean X?", if the table then has a key that is spelled nearly the same.
  static std::string suggestion(const Times& times, const Books& books);

  std::map<std::string, Times> gaps_;
};

/// "pjm_prices has no row for APS"
std::string describe(const engine::Gap& gap, const engine::Symbols& symbols);

/// Refuses if there are gaps. `remedy` ends the message.
void require_complete(const GapReport& gaps, const Books& books, std::string_view remedy);

}  // namespace tieout
