#pragma once
// Monthly entries for a general ledger, and page 397 of Form 1.

#include "replay/ferc/netting.h"

namespace tieout::ferc {

/// When something is booked, and for which month's service.
struct BookedMonth {
  Day booked;
  Day service;

  auto operator<=>(const BookedMonth&) const = default;
};

struct BookedHour {
  BookedMonth month;
  Hour hour;
  std::string market;
  MarketHour netted;
  bool is_reversed;  ///< it is as an earlier version had it, and is taken back
};

struct Posting {
  enum class Kind : uint8_t { purchases, sales, other, offset };

  BookedMonth month;
  Kind kind;
  std::string what;  ///< a market or a charge
  std::string form1_line;
  std::string account;
  std::string memo;
  Money debit;  ///< negative for a credit
};

struct Form1Line {
  int number;
  std::string description;
  std::optional<Money> amount = {};  ///< empty in a heading
  std::vector<size_t> postings = {};
};

struct Journal {
  std::vector<BookedHour> hours;
  /// By month. Each month's end with its offset, unless they balance without one.
  std::vector<Posting> postings;
  Remarks remarks;
  Strings notices;
  Strings unconfirmed;

  std::vector<Form1Line> form1() const;
};

/// Refuses a charge that has no account. Lines that lack an input are left out, and the remarks say which;
/// the memos then call it a partial accrual.
Journal make_journal(const Figures& figures, FormsRule& forms);

}  // namespace tieout::ferc
