#pragma once

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// A day's charges keep the due date of the first invoice that settled them, whatever the rules say later.
class DueDates {
 public:
  /// For a run at `position`. The ledger, the register and the run must outlive it.
  DueDates(const Ledger& ledger, const Register& issued, const BillingRun& run, uint64_t position)
      : ledger_(ledger), issued_(issued), run_(run), position_(position) {}

  /// For a line of that day.
  Day of(const OwnedLine& line, Day day, const Calendar& calendar);
  /// Whether some date so far is not its rule's, but one that the charge had under another rule.
  bool followed_a_charge() const { return followed_a_charge_; }

 private:
  const Books& books_at(uint64_t as_of);
  Day due_at(uint64_t as_of, std::string_view rule, std::string_view charge, Day day);

  const Ledger& ledger_;
  const Register& issued_;
  const BillingRun& run_;
  uint64_t position_;
  std::map<uint64_t, PastBooks> books_;
  std::map<std::tuple<Day, std::string, std::string>, Day, std::less<>> known_;  ///< by day, charge and rule
  bool followed_a_charge_ = false;
};

/// When a rule's charge for a day falls due: by its own `due`, or else by the rule `billing`. Refuses if
/// neither says.
Day due_date(engine::Evaluator& evaluator, std::string_view rule, std::string_view charge, Day day);

/// A notice, if those rules' due dates in the period rest on parameters that no source proves.
Strings unconfirmed_due_dates(const Books& books, const Strings& rules, Period period);
/// When a bill for that period falls due by the rule `billing`: as a monthly charge, if it is for whole
/// months.
Day usual_due_date(engine::Evaluator& evaluator, Period period);

}  // namespace tieout::billing
