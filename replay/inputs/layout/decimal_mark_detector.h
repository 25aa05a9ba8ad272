#pragma once

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Whether a document's numbers have a decimal point or a decimal comma.
class DecimalMarkDetector {
 public:
  explicit DecimalMarkDetector(const ReadContext& context) : context_(context) {}

  /// `across` is the field that the record's value comes from, if it stands across the page.
  void see(const Record& record, Field across);
  bool has_evidence() const { return !places_.empty(); }
  void conclude(bool has_dotted_dates, Layout& layout) const;

 private:
  const ReadContext& context_;
  std::map<MarkEvidence, std::string> places_;  ///< where each was first seen
};

}  // namespace tieout::inputs
