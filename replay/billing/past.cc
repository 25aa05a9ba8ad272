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
  const std::shared_ptr<Worker> worker = settlement_->borrow_worker(hour);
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

}  // namespace tieout::billing
