#include "replay/billing/tally.h"

namespace tieout::billing {

void Tally::add(Side side, Hour hour, std::span<const Line> lines, const engine::Evaluator& evaluator) {
  const lang::Charge* charge = nullptr;
  std::vector<Run>* runs = nullptr;
  Day due;
  for (const Line& line : lines) {
    if (line.charge != charge || runs == nullptr) {
      const std::scoped_lock lock(mutex_);
      charge = line.charge;
      runs = &open_[evaluator.symbols()][{side, charge}];
      due = dues_.of(OwnedLine::of(line, hour), calendar_.day_of(hour), calendar_);
    }
    if (index_of(line.key) >= runs->size()) runs->resize(index_of(line.key) + 1);
    Run& run = (*runs)[index_of(line.key)];
    // An evaluator holds each text once.
    if (run.payer.data() != line.payer.data() || run.payee.data() != line.payee.data() || run.due != due) {
      const std::scoped_lock lock(mutex_);
      close(side, *charge, run);
      run = {line.subject, line.payer, line.payee, due, 0, {}};
    }
    ++run.lines;
    run.amount += line.amount;
  }
}

void Tally::close(Side side, const lang::Charge& charge, const Run& run) {
  if (run.lines == 0) return;
  Account& account = accounts_[Parties(run.payer, run.payee)];
  Total& total = account.try_emplace({charge.name, run.due}, Total{charge.name, run.due}).first->second;
  if (side == Side::billed_before) {
    total.billed_before += run.amount;
    return;
  }
  total.lines += run.lines;
  total.amount += run.amount;
  subjects_[charge.block->rule->name()].emplace(run.subject);
}

void Tally::finish() {
  for (const auto& own : open_) {
    for (const auto& [of, runs] : own.second) {
      for (const Run& run : runs) close(of.first, *of.second, run);
    }
  }
  open_.clear();
}

}  // namespace tieout::billing
