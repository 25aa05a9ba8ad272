#pragma once
// A counterparty's statement against our lines.

#include "replay/engine/settlement.h"
#include "replay/inputs/sources.h"

namespace tieout::billing {

struct ReconcileRequest {
  Query query;
  inputs::Options options;
  std::map<std::string, std::string> charges = {};  ///< theirs to ours; `subjects` likewise
  std::map<std::string, std::string> subjects = {};
  std::optional<Grain> by = {};  ///< hour, day or month; if not given, the statement shows it
  Decimal tolerance = {};
  bool negate = false;
  bool net = false;  ///< the statement's amounts are positive where the query's party pays

  /// Takes "column OURS=THEIRS", or the same for a charge or a subject. `place` is for the refusal.
  void map(std::string_view mapping, std::string_view place);
};

struct Discrepancy {
  Period period;
  std::string charge;
  std::string subject;  ///< empty if the statement has none
  std::optional<Decimal> billed;
  std::optional<Decimal> computed;

  Decimal difference() const { return billed.value_or(Decimal()) - computed.value_or(Decimal()); }
  /// "wrong", "missing" from the statement, or "unexpected" in it.
  std::string_view kind() const { return !billed ? "missing" : !computed ? "unexpected" : "wrong"; }
};

struct Reconciliation {
  std::optional<Grain> by;  ///< empty if the rows have spans of their own
  uint64_t compared = 0;
  bool is_net = false;  ///< the party is paid for some of the lines
  uint64_t tolerated = 0;
  Decimal tolerated_sum;  ///< for one party, this and the next two are net
  Decimal billed;
  Decimal computed;
  Strings notices;
};

/// Sends what differs by more than the tolerance, by its end, charge and subject. Refuses, at the end, if
/// inputs are missing.
Reconciliation reconcile(const Books& books, std::vector<inputs::GivenFile> statement,
                         const ReconcileRequest& request,
                         const std::function<void(const Discrepancy&)>& take);

}  // namespace tieout::billing
