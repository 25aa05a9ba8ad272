#pragma once
// Invoices and disputes as events. schemas/event.capnp describes each field.

#include "ledger/trust/event_source.h"
#include "replay/engine/settlement.h"

namespace tieout::billing {

/// Which lines something covers.
struct Scope {
  Period period;
  Strings rules = {};  ///< these three are empty for all
  Party party = {};
  std::string subject = {};

  bool covers(const Line& line, Hour start, std::string_view rule) const;
  bool covers(const Line& line, Hour start) const {
    return covers(line, start, line.charge->block->rule->name());
  }
  bool covers(const OwnedLine& line) const { return covers(line.view(), line.id.start, line.rule); }
  /// Whether it covers every line that `other` does.
  bool includes(const Scope& other) const;
  /// False if no line can be in both.
  bool meets(const Scope& other) const;
  Query query(unsigned threads) const { return {period, rules, party, subject, false, true, threads}; }
  Scope with_any_rule() const { return {period, {}, party, subject}; }
  bool operator==(const Scope&) const = default;
};

struct BillingRun {
  std::string id;
  Scope scope;
  uint64_t as_of = 0;
  Day issued = {};
  Strings settled = {};  ///< the rules that had anything to settle
  Strings supersedes = {};
  Secret secret = {};
  Strings subjects = {};
  Hashes hour_hashes = {};
  /// Whether it also answers for the lines that other rules billed under what are now its own charges.
  bool follows_charges = false;
  /// Whether each hour's tree has the carried values that the hour starts from.
  bool signs_openings = false;
  bool operator==(const BillingRun&) const = default;
};

struct Total {
  std::string charge;
  Day due;
  uint64_t lines = 0;
  Money amount = {};
  Money billed_before = {};
  bool operator==(const Total&) const = default;
};

/// The payer, then the payee.
using Parties = std::pair<std::string, std::string>;

struct Invoice {
  std::string id;
  uint64_t as_of = 0;
  std::string payer;
  std::string payee;
  Day issued;
  std::vector<Total> totals = {};
  TreeHead hours = {};

  Money amount() const;
  Money billed_before() const;
  bool concerns(const Party& party) const { return party.is_between(payer, payee); }
  bool operator==(const Invoice&) const = default;
};

struct Dispute {
  std::string invoice;
  Strings lines;
  Money amount;
  std::string reason;
  std::string statement = {};
  std::string cause = {};
  std::optional<Day> deadline = {};
  bool has_selectors = false;  ///< only for encoding, as they need format 2
};

struct Resolution {
  uint64_t dispute = 0;
  std::string outcome;  ///< one of outcomes()
  Money amount;
  std::string reason;
};
const Strings& outcomes();

Bytes encode(const BillingRun& run);
Bytes encode(const Invoice& invoice);
Bytes encode(const Dispute& dispute);
Bytes encode(const Resolution& resolution);

BillingRun decode_run(const EventView& event);
Invoice decode_invoice(const EventView& event);
Dispute decode_dispute(const EventView& event);
Resolution decode_resolution(const EventView& event);

}  // namespace tieout::billing
