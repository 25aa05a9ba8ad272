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

Day due_date(engine::Evaluator& evaluator, const std::string& rule, Day day) {
  const lang::Program& program = evaluator.books().rules().program(day);
  const lang::Rule* giver = program.rule(rule);
  if (giver == nullptr || giver->due == nullptr) giver = program.rule("billing");
  if (giver == nullptr || giver->due == nullptr)
    refuse("no rule says when {}'s charges of {} fall due. Give it a `due`, or add the rule billing.", rule,
           day.to_string());
  const engine::Cell due = evaluator.single(*giver->due, engine::When::of(day))[0];
  GapReport gaps;
  if (due.is_gap()) gaps.add(due, *evaluator.symbols(), [&] { return "the due date of " + rule; });
  require_complete(gaps, evaluator.books(), "Ingest them, and try again.");
  return due.as_date();
}

}  // namespace tieout::billing
