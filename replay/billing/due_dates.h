#pragma once

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// A day's charges keep the due date of the first invoice that settled them, whatever the rules say later.
class DueDates {
 public:
  /// For a run at `position`, as of `as_of`. The ledger and the register must outlive it.
  DueDates(const Ledger& ledger, const Register& issued, uint64_t position, uint64_t as_of)
      : ledger_(ledger), issued_(issued), position_(position), as_of_(as_of) {}

  Day of(const std::string& rule, Day day, const Calendar& calendar);

 private:
  const Ledger& ledger_;
  const Register& issued_;
  uint64_t position_;
  uint64_t as_of_;
  std::map<uint64_t, PastBooks> books_;
  std::map<std::pair<Day, std::string>, Day> known_;
};

/// When a rule's charges for a day fall due: by its own `due`, or else by the rule `billing`. Refuses if
/// neither says.
Day due_date(engine::Evaluator& evaluator, const std::string& rule, Day day);

}  // namespace tieout::billing
