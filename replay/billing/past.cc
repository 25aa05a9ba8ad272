#include "replay/billing/past.h"

namespace tieout::billing {

PastLines::PastLines(const Ledger& ledger, uint64_t size, const Scope& scope, const Settings& settings)
    : past_(ledger, size) {
  Query query{scope.period,        settings.rules.value_or(scope.rules),
              scope.party,         scope.subject,
              settings.zero_lines, !settings.rules};
  if (settings.rules) {
    const Strings known = past_.books.rules().rule_names();
    std::erase_if(query.rules, [&](const std::string& rule) { return !contains(known, rule); });
    if (query.rules.empty()) return;
  }
  settlement_.emplace(past_.books, std::move(query), settings.recorder);
}

void PastLines::visit(Hour hour, Remarks& remarks,
                      const std::function<void(std::span<const Line>, engine::Evaluator&)>& take) {
  if (!settlement_) return;
  const std::shared_ptr<Worker> worker = settlement_->borrow_worker();
  worker->evaluator.release(books().calendar().day_of(hour));
  take(settlement_->lines(*worker, hour, remarks), worker->evaluator);
}

std::vector<OwnedLine> PastLines::lines(Hour hour, Remarks& remarks) {
  std::vector<OwnedLine> owned;
  visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator&) {
    owned.reserve(lines.size());
    for (const Line& line : lines) owned.push_back(OwnedLine::of(line, hour));
  });
  return owned;
}

Day due_date(engine::Evaluator& evaluator, const std::string& rule, Day day) {
  const lang::Program& program = evaluator.books().rules().program(day);
  const lang::Rule* giver = program.rule(rule);
  if (giver == nullptr || giver->due == nullptr) giver = program.rule("billing");
  if (giver == nullptr || giver->due == nullptr)
    refuse("no rule says when {}'s charges of {} fall due. Give it a `due`, or add the rule billing.", rule,
           day.to_string());
  engine::Frame& frame = evaluator.frame(*giver->due->block, engine::When::of(day));
  const engine::Cell due =
      evaluator.value(*giver->due, frame, std::array{frame.row_of(engine::Symbol::empty)})[0];
  GapReport gaps;
  if (due.is_gap()) gaps.add(due, *evaluator.symbols(), [&] { return "the due date of " + rule; });
  require_complete(gaps, evaluator.books(), "Ingest them, and try again.");
  return due.as_date();
}

}  // namespace tieout::billing
