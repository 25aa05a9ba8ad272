#include "replay/billing/due_dates.h"

namespace tieout::billing {

Day DueDates::of(const std::string& rule, Day day, const Calendar& calendar) {
  if (const auto known = known_.find({day, rule}); known != known_.end()) return known->second;
  const auto first = std::ranges::find_if(issued_.issues(), [&](const Issue& issue) {
    return issue.position < position_ &&
           issue.run.scope.period.overlaps(Period::of_days(day, day, calendar)) &&
           contains(issue.run.settled, rule);
  });
  const uint64_t as_of = first == issued_.issues().end() ? as_of_ : first->run.as_of;
  engine::Evaluator evaluator(books_.try_emplace(as_of, ledger_, as_of).first->second.books);
  return known_[{day, rule}] = due_date(evaluator, rule, day);
}

}  // namespace tieout::billing
