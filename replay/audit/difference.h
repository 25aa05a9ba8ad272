#pragma once

#include "replay/audit/pairing.h"

namespace tieout::audit {

/// A difference has the first that fits. docs/statements.md defines them.
enum class Cause : uint8_t {
  unchecked,
  missing,
  unexpected,
  duplicate,
  sign,
  rounding,
  superseded,
  shifted,
  quantity,
  rate,
  unknown
};
/// In that order.
const Strings& cause_words();
inline const std::string& word_of(Cause cause) { return cause_words()[static_cast<size_t>(cause)]; }

struct Difference {
  Pairing pairing;
  Cause cause = Cause::unknown;
  std::string detail = {};
  /// What it has in common with those most like it, and with those a little less like it; or empty.
  std::string pattern = {};
  std::string likeness = {};
  std::vector<uint64_t> changed_by = {};  ///< as in OtherFigures
  bool has_no_line = false;               ///< it is unexpected, and our inputs give no line, not even of zero

  /// "rate: billed at 35.00, and ours is 30.00"
  std::string describe() const { return fmt::format("{}: {}", word_of(cause), detail); }
};

/// A difference's columns in CSV and JSON, and its values for them.
const Strings& difference_columns();
Strings difference_values(const Difference& difference, const Calendar& calendar);

}  // namespace tieout::audit
