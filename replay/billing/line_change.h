#pragma once
// How a line differs between two points, and why.

#include "replay/billing/causes.h"

namespace tieout::billing {

/// What a line bills. A zero line is the same as none.
struct Billed {
  Money amount;
  std::string payer = {};
  std::string payee = {};

  template <typename AnyLine>
  static Billed of(const AnyLine* line) {
    if (line == nullptr || line->amount.is_zero()) return {};
    return {line->amount, std::string(line->payer), std::string(line->payee)};
  }
  static Billed of(const std::optional<OwnedLine>& line) { return of(line ? &*line : nullptr); }

  /// Negative where `party` is paid it.
  Money net(const Party& party) const { return party.net(amount, payer, payee); }
  bool operator==(const Billed&) const = default;
};

struct Part {
  /// One, unless the line cannot be computed between them; none if `other_cause` is given.
  std::vector<const Cause*> causes;
  Billed before;
  Billed after;
  std::string_view other_cause = {};      ///< where nothing that was recorded accounts for it
  std::vector<ChangedInput> inputs = {};  ///< the first few
  size_t input_count = 0;
  Strings versions = {};  ///< "uts version 2 in place of uts version 1"

  /// Given a party, the change in its net amount.
  Money change(const Party& party = {}) const { return after.net(party) - before.net(party); }
  /// For sorting by time of recording.
  uint64_t order() const { return causes.empty() ? UINT64_MAX : causes.back()->first; }
  /// The same for every line that these causes change.
  std::string label() const;
  std::string describe() const;
};

struct LineChange {
  std::optional<OwnedLine> before;
  std::optional<OwnedLine> after;
  std::vector<Part> parts = {};  ///< in ledger order; they add up to change()
  bool was_anothers = false;     ///< at some point between, it did not concern the party asked for

  const OwnedLine& latest() const { return after ? *after : *before; }
  Money amount_before() const { return before ? before->amount : Money(); }
  Money amount_after() const { return after ? after->amount : Money(); }
  /// Given a party, the change in its net amount.
  Money change(const Party& party = {}) const {
    return Billed::of(after).net(party) - Billed::of(before).net(party);
  }
  std::string describe_causes() const;
};

/// The lines that bill something else, in order. Both lists must be in order.
std::vector<LineChange> changes_between(std::vector<OwnedLine> before, std::vector<OwnedLine> after);

}  // namespace tieout::billing
