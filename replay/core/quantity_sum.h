#pragma once

#include <optional>

#include "replay/core/decimal.h"

namespace tieout {

/// The quantities of some lines or rows. It has no value once one of them lacks its own.
class QuantitySum {
 public:
  void add(const std::optional<Decimal>& quantity) {
    if (quantity) sum_ = sum_ + *quantity;
    is_whole_ = is_whole_ && quantity.has_value();
  }
  void add(const QuantitySum& more) { add(more.value()); }
  std::optional<Decimal> value() const { return is_whole_ ? std::optional(sum_) : std::nullopt; }

 private:
  Decimal sum_;
  bool is_whole_ = true;
};

}  // namespace tieout
