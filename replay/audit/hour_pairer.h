#pragma once
// One hour's part of a comparison.

#include "replay/audit/comparison.h"
#include "replay/audit/wide_spans.h"

namespace tieout::audit {

/// One charge group's part of a tie-out.
struct GroupTally {
  TieOut sums;
  /// Billed where we have no line, so that only its charge's other lines can show the statement's sign.
  Decimal unsided = {};
  bool has_turned = false;
  bool has_unturned = false;

  void add(const Pairing& pairing, bool is_net);
  void add(const GroupTally& more);
};

struct PairedHour {
  std::vector<Pairing> whole;       ///< those of just this hour that are to be sent
  std::vector<Pairing> parts;       ///< of longer ones
  std::vector<GroupTally> tallies;  ///< by rank, of all that are of just this hour
  std::vector<bool> lacks_input;    ///< by rank, for every subject
  bool is_paid_too = false;
  std::string repeated;  ///< the first row that has another's code, subject and span, described
  std::string widened;   ///< likewise, the first that is compared over more than its own span
  std::deque<HourRows> rows;
};

/// Safe on several threads. All that it is given must outlive it.
class HourPairer {
 public:
  HourPairer(const ComparisonTerms& terms, const Vocabulary& vocabulary, const WideSpans& spans,
             const Calendar& calendar);

  /// Whether a row is among those asked for, as far as its names go.
  bool is_asked(const ChargeGroup& group, std::string_view subject) const;
  /// `worker` has just computed the hour's lines.
  void pair(Hour hour, const Worker& worker, PairedHour& out) const;
  /// Adds a later part of the same pairing.
  void merge(Pairing& pairing, Pairing& later) const;
  /// Completes and counts a pairing, and says whether it is to be sent.
  bool close(Pairing& pairing, GroupTally& tally) const;

 private:
  /// A row, a line, or with neither a line that lacks an input.
  struct Entry {
    uint32_t rank;
    uint32_t statement;
    std::string_view subject;
    const StatementRow* row;
    const Line* line;
  };
  struct HourAtHand;

  void add_rows(HourAtHand& at, PairedHour& out) const;
  void add_lines(HourAtHand& at, const Worker& worker, PairedHour& out) const;
  void add_entry(HourAtHand& at, const ChargeGroup& group, Entry entry) const;
  void pair_run(const HourAtHand& at, std::span<const Entry> run, PairedHour& out) const;
  void add_missing_lines(const HourAtHand& at, std::span<const Entry> run, PairedHour& out) const;
  OurSide side_of(const Line& line) const;
  QuantitySum billed_quantity(std::span<const Entry> run) const;
  void keep_rows(std::span<const Entry> run, Pairing& pairing) const;

  const ComparisonTerms& terms_;
  const Vocabulary& vocabulary_;
  const WideSpans& spans_;
  const Calendar& calendar_;
  bool has_before_;
  size_t most_rows_;
};

}  // namespace tieout::audit
