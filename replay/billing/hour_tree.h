#pragma once
// What an invoice signs for one hour: its lines, and then the carried values that it starts from.

#include "replay/billing/line_record.h"
#include "replay/billing/records.h"

namespace tieout::billing {

class HourTree {
 public:
  /// `lines` are the run's for that hour, from an evaluator with a trace::make_digest_recorder().
  HourTree(const BillingRun& run, Hour hour, std::span<const Line> lines, engine::Evaluator& evaluator);

  /// In order. None unless the run signs them.
  const std::vector<Opening>& openings() const { return openings_; }
  /// The hour's leaf in the run's tree.
  Hash hash() const { return hour_leaf(head_); }
  /// For the line of that number, or with opening_index() for an opening. `hour_hashes` are the run's.
  InvoiceProof prove(size_t index, size_t hour_index, const Hashes& hour_hashes) const;
  size_t opening_index(const Opening& opening) const {
    return leaves_.size() - openings_.size() + static_cast<size_t>(&opening - openings_.data());
  }

 private:
  std::vector<Opening> openings_;
  std::vector<LineSalt> salts_;
  Hashes leaves_;
  TreeHead head_;
};

}  // namespace tieout::billing
