#pragma once
// All that an audit of some statements finds. It is a pure function of the ledger and its terms.

#include "replay/audit/claim.h"
#include "replay/audit/difference_groups.h"
#include "replay/audit/disputed.h"
#include "replay/audit/sample.h"
#include "replay/trace/basis.h"

namespace tieout::audit {

struct AuditTerms {
  Strings statements;
  size_t sample_size = 0;
  std::string seed;
  std::optional<Day> refund_date;
  billing::Method method = billing::Method::daily;
  unsigned threads = 0;
};

struct AuditedStatement {
  const Statement* statement;
  Reconciliation reconciliation = {};
  /// For each sampled line of it, in order, and then for its largest differences.
  std::vector<Examined> sampled = {};
  std::vector<Examined> largest = {};
};

struct ListedDifference {
  const Statement* statement;
  Difference difference;
  size_t group = 0;  ///< an index into the audit's
};

struct Audit {
  std::vector<AuditedStatement> statements;  ///< by period, then ID
  Party party;                               ///< this and the next, of them all
  Period period;
  TieOut total;
  uint64_t differing = 0;
  Decimal too_high;       ///< the sum of the differences above zero
  Decimal without_lines;  ///< of those that are billed where we have no line, not even of zero
  std::vector<DifferenceGroup> groups;
  std::vector<ListedDifference> listed;  ///< the largest several thousand, largest first
  Remarks remarks;
  trace::Basis basis;
  Sample sample;
  std::vector<std::pair<billing::DisputeFile, DisputeStanding>> disputes;
  std::optional<Claim> claim;
  Strings warnings;

  /// By month, then charges.
  std::map<std::pair<Day, std::string>, TieOut> months() const;
  /// The pairing that covers a sampled line.
  const Examined& examined(const SampledLine& line) const;
};

/// Sends every difference, statement by statement. Refuses statements that cover the same lines. The result
/// points into the books.
Audit run_audit(const billing::PastBooks& now, const AuditTerms& terms,
                const std::function<void(const Difference&)>& take);

}  // namespace tieout::audit
