#include "replay/billing/due_dates.h"

#include "replay/catalog/lookup.h"
#include "replay/trace/trace.h"

namespace tieout::billing {

const Books& DueDates::books_at(uint64_t as_of) {
  return books_.try_emplace(as_of, ledger_, as_of).first->second.books;
}

Day DueDates::due_at(uint64_t as_of, std::string_view rule, std::string_view charge, Day day) {
  engine::Evaluator evaluator(books_at(as_of));
  return due_date(evaluator, rule, charge, day);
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
    if (contains(issue.run.settled, rule))
      under_another_rule = due_at(issue.run.as_of, rule, line.id.charge, day);
  }
  const Day own = due_at(as_of, line.rule, line.id.charge, day);
  followed_a_charge_ = followed_a_charge_ || under_another_rule.value_or(own) != own;
  return known_[{day, line.id.charge, line.rule}] = under_another_rule.value_or(own);
}

namespace {

const lang::Value* due_of(const lang::Rule* rule, bool is_monthly) {
  if (rule == nullptr) return nullptr;
  return is_monthly && rule->monthly_due != nullptr ? rule->monthly_due : rule->due;
}

Day computed_due(engine::Evaluator& evaluator, const lang::Value* formula, std::string_view rule, Day day) {
  if (formula == nullptr)
    refuse("no rule says when {}'s charges of {} fall due. Give it a `due`, or add the rule billing.", rule,
           day.to_string());
  const engine::Cell due = evaluator.single(*formula, engine::When::of(day))[0];
  GapReport gaps;
  if (due.is_gap())
    gaps.add(due, *evaluator.symbols(), [&] { return fmt::format("the due date of {}", rule); });
  require_complete(gaps, evaluator.books(), "Ingest them, and try again.");
  return due.as_date();
}

}  // namespace

Day due_date(engine::Evaluator& evaluator, std::string_view rule, std::string_view charge, Day day) {
  const lang::Program& program = evaluator.books().rules().program(day);
  const lang::Rule* own = program.rule(rule);
  const lang::Charge* found = own == nullptr ? nullptr : own->find_charge(charge);
  const bool is_monthly =
      found != nullptr && found->block->cadence == Cadence::month && day == day.month_start();
  const lang::Value* formula = due_of(own, is_monthly);
  return computed_due(
      evaluator, formula != nullptr ? formula : due_of(program.rule(kDueDateRule), is_monthly), rule, day);
}

Strings unconfirmed_due_dates(const Books& books, const Strings& rules, Period period) {
  trace::Tracer tracer(books);
  std::set<std::string> points;
  for (const Day day : {period.first_day(books.calendar()), period.last_day(books.calendar())}) {
    const lang::Program& program = books.rules().program(day);
    std::set<const lang::Value*> seen;
    for (const std::string& rule : rules) {
      const lang::Value* own = due_of(program.rule(rule), false);
      const lang::Value* formula = own != nullptr ? own : due_of(program.rule(kDueDateRule), false);
      if (formula == nullptr || !seen.insert(formula).second) continue;
      tracer.trace(*formula, day).for_each_use([&](const trace::Step& step) {
        if (step.node == nullptr || step.node->parameter == nullptr) return;
        for (const lang::NoteSyntax& note : step.node->parameter->notes) {
          if (note.kind == lang::NoteSyntax::Kind::unconfirmed)
            points.insert(step.node->parameters_rule->name() + "." + step.node->parameter->name.word);
        }
      });
    }
  }
  if (points.empty()) return {};
  return {fmt::format("the due dates are unconfirmed, as they rest on {}. `tieout rules show` says why.",
                      join({points.begin(), points.end()}))};
}

Day usual_due_date(engine::Evaluator& evaluator, Period period) {
  const Books& books = evaluator.books();
  const Day last = period.last_day(books.calendar());
  const lang::Rule* at_first = books.rules().program(last.month_start()).rule(kDueDateRule);
  if (period.is_whole_months(books.calendar()) && at_first != nullptr && at_first->monthly_due != nullptr)
    return computed_due(evaluator, at_first->monthly_due, kDueDateRule, last.month_start());
  return computed_due(evaluator, due_of(books.rules().program(last).rule(kDueDateRule), false), kDueDateRule,
                      last);
}

}  // namespace tieout::billing
