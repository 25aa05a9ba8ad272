#include "replay/billing/due_dates.h"

#include "replay/catalog/lookup.h"

namespace tieout::billing {

const Books& DueDates::books_at(uint64_t as_of) {
  return books_.try_emplace(as_of, ledger_, as_of).first->second.books;
}

Day DueDates::due_at(uint64_t as_of, std::string_view rule, Day day) {
  engine::Evaluator evaluator(books_at(as_of));
  return due_date(evaluator, std::string(rule), day);
}

Day DueDates::of(const OwnedLine& line, Day day, const Calendar& calendar) {
  if (const auto known = known_.find(std::tie(day, line.id.charge, line.rule)); known != known_.end())
    return known->second;
  uint64_t as_of = run_.as_of;
  std::optional<Day> under_another_rule;
  for (const Issue& issue : issued_.issues()) {
    if (issue.position >= position_ || !issue.run.scope.period.overlaps(Period::of_days(day, day, calendar)))
      continue;
    if (contains(issue.run.settled, line.rule)) {
      as_of = issue.run.as_of;
      break;
    }
    if (!run_.follows_charges || under_another_rule || !issue.charges().contains(line.id.charge)) continue;
    const std::string_view rule = rule_of_charge(books_at(issue.run.as_of), line.id.charge, day);
    if (contains(issue.run.settled, rule)) under_another_rule = due_at(issue.run.as_of, rule, day);
  }
  const Day own = due_at(as_of, line.rule, day);
  followed_a_charge_ = followed_a_charge_ || under_another_rule.value_or(own) != own;
  return known_[{day, line.id.charge, line.rule}] = under_another_rule.value_or(own);
}

Day due_date(engine::Evaluator& evaluator, const std::string& rule, Day day) {
  const lang::Program& program = evaluator.books().rules().program(day);
  const lang::Rule* giver = program.rule(rule);
  if (giver == nullptr || giver->due == nullptr) giver = program.rule(kDueDateRule);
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
