#pragma once
// A row of the transactions file: made from a sale, and read for its figures.

#include "replay/core/calendar.h"
#include "replay/ferc/contracts.h"
#include "replay/ferc/sales.h"

namespace tieout::ferc {

/// The row for a sale's delivery number `index`, without its ID. It is not checked.
Strings transaction_values(const Sale& sale, size_t index, const Contract& contract,
                           const std::string& balancing_authority, const Calendar& calendar);

/// The number in a transaction_unique_identifier of our making, which stays the same through resettlements;
/// else 0.
uint64_t our_identifier(std::string_view text);

struct Transaction {
  ClockTime begin;
  ClockTime end;
  bool is_day_ahead = false;  ///< it was traded before its day
  Decimal quantity;
  Decimal price;
  Decimal total;

  /// Empty if one of these values is unreadable.
  static std::optional<Transaction> of(const Strings& values);
};

}  // namespace tieout::ferc
