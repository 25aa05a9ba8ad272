#include "replay/billing/billed_before.h"

#include "replay/catalog/lookup.h"

namespace tieout::billing {
namespace {

bool run_answers_for(const BillingRun& run, const Books& books, const Line& line, Hour start,
                     std::string_view charge, std::string_view rule) {
  if (run.scope.covers(line, start, rule)) return true;
  return run.follows_charges && run.scope.with_any_rule().covers(line, start, rule) &&
         contains(run.scope.rules, rule_of_charge(books, charge, books.calendar().day_of(start)));
}

bool run_answers_for(const BillingRun& run, const Books& books, const Line& line, Hour start) {
  return run_answers_for(run, books, line, start, line.charge->name, line.charge->block->rule->name());
}

bool run_answers_for(const BillingRun& run, const Books& books, const OwnedLine& line) {
  return run_answers_for(run, books, line.view(), line.id.start, line.id.charge, line.rule);
}

/// Whether a charge of `issue` belongs to one of the run's rules now, and to some other rule then.
bool has_moved_charge(const Ledger& ledger, const Issue& issue, const BillingRun& run, const Books& books) {
  const auto is_asked = [&](const Books& at, const std::string& charge, Day day) {
    return contains(run.scope.rules, rule_of_charge(at, charge, day));
  };
  const Period period = run.scope.period;
  std::optional<PastBooks> then;
  for (const std::string& charge : issue.charges()) {
    for (Day day = period.first_day(books.calendar()); day <= period.last_day(books.calendar()); ++day) {
      if (!is_asked(books, charge, day)) continue;
      if (!then) then.emplace(ledger, issue.run.as_of);
      if (!is_asked(then->books, charge, day)) return true;
    }
  }
  return false;
}

}  // namespace

BilledBefore::BilledBefore(const Ledger& ledger, const Register& issued, const BillingRun& run,
                           const Books& books, uint64_t position, Lines lines)
    : run_(run), books_(books) {
  // Other parties' invoices count too, as a line may have moved from one of them. So do other rules', once a
  // charge has moved.
  const Scope scope{run.scope.period, run.scope.rules, {}, run.scope.subject};
  std::vector<const Issue*> issues = issued.standing(scope.with_any_rule(), position);
  const auto involves_a_move = [&](const Issue* issue) {
    return issue->run.follows_charges ||
           (run.follows_charges && has_moved_charge(ledger, *issue, run, books));
  };
  if (std::ranges::none_of(issues, involves_a_move)) issues = issued.standing(scope, position);
  for (const Issue* issue : issues) {
    const BillingRun& then = issue->run;
    earlier_.push_back(
        {&then, std::make_unique<PastLines>(ledger, then.as_of, then.scope,
                                            PastLines::Settings{then.settled, lines == Lines::with_zeros})});
  }
}

std::vector<OwnedLine> BilledBefore::standing(Hour hour) const {
  std::vector<OwnedLine> lines;
  visit_standing(hour, [&](const BillingRun&, std::span<const Line> some, engine::Evaluator&) {
    for (const Line& line : some) lines.push_back(OwnedLine::of(line, hour));
  });
  return lines;
}

void BilledBefore::visit_standing(Hour hour, const Visit& take) const {
  for (const Earlier& one : earlier_) {
    if (!one.run->scope.period.holds(hour)) continue;
    Remarks then;
    one.lines->visit(hour, then, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      std::vector<Line> standing;
      std::ranges::copy_if(lines, std::back_inserter(standing), [&](const Line& line) {
        const auto last = std::ranges::find_if(earlier_, [&](const Earlier& other) {
          return run_answers_for(*other.run, other.lines->books(), line, hour);
        });
        return last != earlier_.end() && last->run == one.run;
      });
      take(*one.run, standing, evaluator);
    });
    if (!then.gaps.empty())
      fail_check(
          "invoice {} can no longer be recomputed, so what it billed is not known. Run `tieout verify`.",
          one.run->id);
  }
}

bool BilledBefore::answers_for(const OwnedLine& line) const { return run_answers_for(run_, books_, line); }

bool BilledBefore::answers_for(const Line& line, Hour start) const {
  return run_answers_for(run_, books_, line, start);
}

const BillingRun* BilledBefore::last_answering(const OwnedLine& line) const {
  const auto found = std::ranges::find_if(
      earlier_, [&](const Earlier& one) { return run_answers_for(*one.run, one.lines->books(), line); });
  return found == earlier_.end() ? nullptr : found->run;
}

}  // namespace tieout::billing
