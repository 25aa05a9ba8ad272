#pragma once
// Some of a statement's rows, and the lines of ours that they cover.

#include "replay/catalog/statement_rows.h"
#include "replay/core/quantity_sum.h"
#include "replay/engine/selector.h"

namespace tieout::audit {

/// One statement in a comparison.
struct BilledRows {
  const Statement* statement;
  std::shared_ptr<const StatementRows> rows;
  bool is_before = false;  ///< it belongs to an earlier version, which the others are set against

  /// An adjustment of nothing must not widen what is compared.
  bool passes_over(const StatementRow& row) const {
    return statement->adjusts && row.amount.is_zero() && !row.is_hourly();
  }
};

/// The charges of ours that are compared as one, since some code stands for them all; or a code that stands
/// for none.
struct ChargeGroup {
  std::string name;  ///< "da_energy+rt_energy"
  Strings charges = {};
  std::string why_unchecked = {};  ///< empty if a rule computes it
  bool is_left_out = false;        ///< by the rules asked for
  bool is_monthly =
      false;          ///< each of its charges is, so that a row for any part of a month is for that month
  uint32_t rank = 0;  ///< by name
};

/// A row that outlives its bytes. Its amount is positive where the party pays.
struct PairedRow {
  const Statement* statement;
  std::string code;
  std::string subject;
  Period span;
  Decimal amount;
  std::optional<Decimal> quantity;
  std::optional<Decimal> rate;
  RowPlace place;
};

/// Of a pairing with more rows than this, a comparison keeps only the first, unless it is asked for all.
inline constexpr size_t kRowsKept = 100;

struct TheirSide {
  Decimal amount;
  uint64_t count = 0;
  QuantitySum quantity = {};  ///< an adjustment that gives none changes none
  std::vector<PairedRow> rows = {};
  /// The rows that have another's subject, span and amount, each with its copies.
  std::vector<std::vector<PairedRow>> copies = {};
};

struct OurSide {
  Money net;
  uint64_t lines = 0;
  bool is_only_paid = true;  ///< the party is the payee of every line
  bool lacks_input = false;
  std::optional<Decimal> quantity = {};  ///< their sum, if each has one
  std::optional<Decimal> rate = {};      ///< if they all have the same

  void add(const OurSide& more);
};

struct Pairing {
  std::shared_ptr<const ChargeGroup> group;
  std::string subject;  ///< or kAllSubjects
  Strings subjects;     ///< those of ours that it stands for; empty for all
  Period span;
  TheirSide billed = {};
  TheirSide before = {};
  OurSide ours = {};
  bool is_unchecked = false;
  /// The statement writes what the party is paid with our lines' own sign.
  bool is_turned = false;

  /// In the statement's sign, as is the next.
  Decimal computed() const { return as_stated(ours.net); }
  Decimal difference() const { return billed.amount - computed(); }
  Decimal as_stated(Money net) const { return (is_turned ? -net : net).dollars(); }
  /// As a selector.
  std::string name(const Calendar& calendar) const {
    return Selector{group->name, subject, span}.to_string(calendar);
  }
  /// The `subject` of a listing, which is empty for all.
  std::string shown_subject() const { return subject == kAllSubjects ? "" : subject; }
  bool covers(const LineId& id) const {
    return span.holds(id.start) && contains(group->charges, id.charge) &&
           (subjects.empty() || contains(subjects, id.subject));
  }
};

/// Whether the selector takes some of what a pairing of these names and this span would cover; or all of it.
bool touches(const Selector& selector, const ChargeGroup& group, std::string_view subject,
             const Strings& subjects, Period span);
bool holds(const Selector& selector, const Pairing& pairing);

}  // namespace tieout::audit
