#pragma once
// What a dispute against a statement is over, and whether a later statement has put it right.

#include "replay/audit/reconcile.h"
#include "replay/billing/disputes.h"

namespace tieout::audit {

struct Disputed {
  uint64_t count = 0;  ///< of the differences, as is the next
  uint64_t unchecked = 0;
  Decimal amount = {};  ///< billed less computed, where that is known
  /// The first that a selector takes only a part of, by name; or empty.
  std::string cut = {};
  std::vector<Selector> idle = {};  ///< the selectors that take none of them
};

struct DisputeStanding {
  /// How much of it still differs in the statement's last version. Empty if that cannot be computed.
  std::optional<Decimal> remaining;
  std::string put_right_by;  ///< the ID of the version from which nothing does
  std::string text;          ///< the same in words
};

/// Reconciles each statement at most once for each point. For one thread.
class DisputeTracker {
 public:
  /// `now` must outlive it.
  DisputeTracker(const billing::PastBooks& now, unsigned threads) : now_(now), threads_(threads) {}

  /// The differences that a new dispute takes.
  Disputed measure(const billing::Dispute& dispute);
  /// Of a dispute against a statement.
  DisputeStanding standing(const billing::DisputeFile& file);

 private:
  /// A difference with no rows.
  struct Item {
    std::shared_ptr<const ChargeGroup> group;
    std::string subject;
    Strings subjects;
    Period span;
    Cause cause;
    Decimal difference;
  };
  using Items = std::vector<Item>;
  class OpeningDifferences;

  const Items& differences(const std::string& id, uint64_t size);
  /// What the issuer changed from one version to another.
  Items changes(const Statement& before, const Statement& after) const;
  /// Whether each difference is in the dispute.
  std::vector<bool> chosen(const Items& items, const billing::Dispute& dispute) const;

  const billing::PastBooks& now_;
  unsigned threads_;
  std::map<std::pair<std::string, uint64_t>, Items> known_;
};

}  // namespace tieout::audit
