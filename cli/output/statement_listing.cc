#include "cli/output/statement_listing.h"

#include "replay/audit/vocabulary.h"

namespace tieout::cli {

std::string describe_statement(const Statement& statement, const Calendar& calendar) {
  const std::optional<Decimal>& stated = statement.stated_total;
  const bool agrees = stated && statement.as_billed(*stated).rounded(2) == statement.amount().rounded(2);
  return fmt::format(
      "Statement {} from {} to {}, for {}{}: {} for {}{}.", statement.id, statement.issuer,
      statement.party.to_string(), statement.period.to_string(calendar),
      statement.follows.empty()
          ? ""
          : fmt::format(", {} {}", statement.adjusts ? "adjusting" : "replacing", statement.follows),
      count_of(statement.rows(), "row"), pretty_dollars(statement.amount()),
      !stated  ? ""
      : agrees ? ", which is the total that it states"
               : ", though it states " + pretty_dollars(statement.as_billed(*stated)));
}

void print_codes(const Statement& statement, const Books& books, Format format) {
  constexpr size_t kCodesNamed = 8;
  const Strings known = books.catalog().charge_names();
  Listing listing(format, {"code", numeric("rows"), in_dollars("amount"), "ours"});
  Strings unknown;
  for (const auto& [code, total] : statement.codes) {
    const Strings charges = audit::charges_of(code, statement.mapping, known);
    if (charges.empty() && !statement.mapping.charges_of(code)) unknown.push_back(code);

    listing.add({code, std::to_string(total.rows), statement.as_billed(total.amount).to_string(2),
                 charges.empty() && format == Format::table ? "none" : join(charges, "+")});
  }
  listing.finish();
  notices(audit::mapping_warnings(statement.mapping, known));
  if (!unknown.empty())
    notice(
        fmt::format("no rule computes {}. If one is ours by another name, give --charge OURS=THEIRS, here or "
                    "to `tieout statement amend`",
                    join_first(unknown, kCodesNamed)));
}

std::optional<uint64_t> agreed_as_of(const audit::Examined& examined, const EventSource& events) {
  if (!examined.difference || examined.difference->changed_by.empty() ||
      examined.pairing.group->charges.empty())
    return std::nullopt;
  return events.commit_of(examined.difference->changed_by[0] - 1).first();
}

void print_examined(const audit::Examined& examined, const billing::PastBooks& now) {
  constexpr size_t kRowsShown = 40;
  const audit::Pairing& pairing = examined.pairing;
  const Calendar& calendar = now.books.calendar();
  Listing rows(Format::table, {"statement", "code", "subject", "time", numeric("quantity"), numeric("rate"),
                               in_dollars("amount"), "source"});
  for (const audit::PairedRow& row :
       std::span(pairing.billed.rows).first(std::min(kRowsShown, pairing.billed.rows.size()))) {
    const RecordedRows held(now.snapshot, *row.statement);
    const Provenance from = held.provenance(row.place);
    rows.add({row.statement->id, row.code, row.subject, row.span.to_string(calendar),
              row.quantity ? row.quantity->to_string() : "", row.rate ? row.rate->to_string(2) : "",
              row.amount.to_string(2),
              fmt::format("{}, event {}, signed by {}{}", held.describe(row.place), row.place.event,
                          from.signer, from.compromised ? " (key compromised)" : "")});
  }
  rows.finish(fmt::format("The statement has no row for {}.", pairing.name(calendar)));
  if (pairing.billed.count > kRowsShown)
    say(fmt::format("... and {}. --format csv lists all.",
                    count_of(pairing.billed.count - kRowsShown, "more row")));
  if (!pairing.is_unchecked) {
    say(fmt::format("Billed {}, computed {} in {}, difference {}.", pretty_dollars(pairing.billed.amount),
                    pretty_dollars(pairing.computed()), count_of(pairing.ours.lines, "line"),
                    pretty_dollars(pairing.difference())));
  }
  say(examined.difference ? "Cause: " + examined.difference->describe() : "They agree.");
  if (const std::optional<uint64_t> size = agreed_as_of(examined, now.snapshot))
    say(fmt::format("--as-of {}, without --statement, shows our lines as they were then.", *size));
}

}  // namespace tieout::cli
