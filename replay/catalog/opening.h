#pragma once

#include "ledger/proof/hash.h"
#include "replay/core/time.h"

namespace tieout {

/// A carried value as an invoice signed it, which can stand in for all the periods before. docs/formats.md
/// specifies it.
struct Opening {
  Hour start;         ///< of the period that has this value
  std::string value;  ///< RULE.NAME
  std::string key;
  std::string text = {};
  Hash uses = {};

  /// The order of openings.
  auto place() const { return std::tie(start, value, key); }
};

}  // namespace tieout
