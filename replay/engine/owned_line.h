#pragma once

#include "replay/engine/settlement.h"

namespace tieout {

/// A line that outlives its evaluator.
struct OwnedLine {
  LineId id;
  std::string rule;
  std::string payer;
  std::string payee;
  Money amount;
  std::optional<Decimal> quantity;
  std::optional<Decimal> rate;

  static OwnedLine of(const Line& line, Hour start) {
    return {{line.charge->name, std::string(line.subject), start},
            line.charge->block->rule->name(),
            std::string(line.payer),
            std::string(line.payee),
            line.amount,
            line.quantity,
            line.rate};
  }
  /// An empty name stands for everyone.
  bool concerns(std::string_view party) const { return party.empty() || payer == party || payee == party; }
};

}  // namespace tieout
