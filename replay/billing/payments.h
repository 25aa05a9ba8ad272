#pragma once
// Which recorded payment settles which amount.

#include "replay/billing/interest.h"
#include "replay/billing/register.h"
#include "replay/catalog/books.h"

namespace tieout::billing {

struct Payment {
  Day day;
  Money amount;
  bool is_offset = false;
};

struct RecordedPayment {
  std::string invoice;
  Parties parties;
  Payment payment;
  std::string origin;  ///< its file, row and signer
};

/// By day.
std::vector<RecordedPayment> payments_through(const Books& books, Day last);

/// An invoice or a statement, with the payments that count against it.
struct PaidBill {
  std::string id;
  Parties parties;               ///< of a statement, the first of its party's names, and its issuer
  Day dated;                     ///< stands in where nothing falls due
  Money amount;                  ///< whole, even of a true-up
  const Issue* issue = nullptr;  ///< this or the next is null
  const Statement* statement = nullptr;
  std::map<Day, Money> dues = {};      ///< of a later version, the differences
  std::vector<Payment> payments = {};  ///< by day; those that were returned are left out

  Money billed() const;
  Money paid() const;
};

struct AppliedPayments {
  std::vector<PaidBill> bills;  ///< invoices, then statements, each in ledger order
  Strings warnings;             ///< of payments that name no bill, and of those taken as returned
};

/// Its own due date, or else that of the version before it. Empty if none has one.
std::optional<Day> stated_due(const Statement& statement, const Statements& statements);

/// For the bills that concern `party`, with the payments through `last`. A payment settles amounts of its
/// own sign: those of the invoice that it names, then those of that invoice's earlier and later versions. So
/// a refund counts against a true-up's credit, whichever it names. Money that goes back undoes the payments
/// before it as far as it exceeds the credits and their interest; and wholly, if it equals an earlier payment
/// and exceeds the open credits. A statement's payment may have its payer and payee either way round. The
/// result points into `issued` and the books.
AppliedPayments apply_payments(const Books& books, const Register& issued, const Party& party, Day last,
                               Interest& interest);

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

/// Through `day`. Each charge and each credit bears it from its own due date until it is paid, or until what
/// is paid on the invoice equals its net amount.
Money interest_on(const PaidBill& paid, Day day, Interest& interest);

}  // namespace tieout::billing
