#pragma once
// Which recorded payment settles which amount.

#include "replay/billing/register.h"
#include "replay/catalog/books.h"

namespace tieout::billing {

struct Payment {
  Day day;
  Money amount;
  bool is_offset = false;
};

/// An invoice with the payments that count against it.
struct PaidInvoice {
  const Issue* issue = nullptr;
  const Invoice* invoice = nullptr;
  std::map<Day, Money> dues = {};      ///< of a true-up, the differences
  std::vector<Payment> payments = {};  ///< by day; those that were returned are left out
};

struct AppliedPayments {
  std::vector<PaidInvoice> invoices;  ///< in ledger order
  Strings warnings;                   ///< of payments that name no invoice, and of those taken as returned
};

/// For the invoices that concern `party`, with the payments through `last`. A payment settles amounts of its
/// own sign: those of the invoice that it names, then those of that invoice's earlier and later versions. So
/// a refund counts against a true-up's credit, whichever it names. It is a returned payment only if there is
/// no such amount, or if it equals an earlier payment and exceeds what is open. The result points into
/// `issued`.
AppliedPayments apply_payments(const Books& books, const Register& issued, std::string_view party, Day last);

/// A part of an invoice that fell due on one day and was paid on one day, or not yet.
struct Portion {
  Money amount;
  Day due;
  std::optional<Day> paid;
  bool is_offset = false;  ///< it was set against another due amount, and no money moved
};

/// Payments settle the earliest dues first. The portions add up to `dues`; what is paid beyond them is left
/// out.
std::vector<Portion> allocate(const std::map<Day, Money>& dues, const std::vector<Payment>& payments);

}  // namespace tieout::billing
