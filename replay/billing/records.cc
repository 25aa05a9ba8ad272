#include "replay/billing/records.h"

#include "ledger/format/codec.h"

namespace tieout::billing {
namespace {

using Event = schema::Event;

Day day_of(int32_t number) {
  if (number < Day::first().number || number > Day::last().number) throw codec::Malformed();
  return {number};
}

}  // namespace

bool Scope::covers(const Line& line, Hour start, std::string_view rule) const {
  return period.holds(start) && (rules.empty() || contains(rules, rule)) &&
         party.is_between(line.payer, line.payee) && (subject.empty() || subject == line.subject);
}

bool Scope::includes(const Scope& other) const {
  const bool all_rules =
      rules.empty() || (!other.rules.empty() && std::ranges::all_of(other.rules, [&](const auto& rule) {
        return contains(rules, rule);
      }));
  return period.holds(other.period) && all_rules && party.includes(other.party) &&
         (subject.empty() || subject == other.subject);
}

bool Scope::meets(const Scope& other) const {
  const bool any_rule =
      rules.empty() || other.rules.empty() || std::ranges::find_first_of(rules, other.rules) != rules.end();
  return period.overlaps(other.period) && any_rule &&
         (subject.empty() || other.subject.empty() || subject == other.subject);
}

Money Invoice::amount() const {
  Money sum;
  for (const Total& total : totals) sum += total.amount;
  return sum;
}

Money Invoice::billed_before() const {
  Money sum;
  for (const Total& total : totals) sum += total.billed_before;
  return sum;
}

const Strings& outcomes() {
  static const Strings names{"upheld", "rejected", "settled", "withdrawn"};
  return names;
}

Bytes encode(const BillingRun& run) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initBillingRun();
    out.setId(codec::text(run.id));
    out.setStart(run.scope.period.start.number);
    out.setEnd(run.scope.period.end.number);
    out.setAsOf(run.as_of);
    out.setIssued(run.issued.number);
    codec::fill(out.initRules(codec::count(run.scope.rules)), run.scope.rules);
    const Strings& names = run.scope.party.names();
    out.setParty(codec::text(names.empty() ? "" : names[0]));
    if (names.size() > 1)
      codec::fill(out.initOtherNames(codec::count(names) - 1), {names.begin() + 1, names.end()});
    out.setSubject(codec::text(run.scope.subject));
    codec::fill(out.initSupersedes(codec::count(run.supersedes)), run.supersedes);
    out.setSecret(codec::data(run.secret.view()));
    codec::fill(out.initSubjects(codec::count(run.subjects)), run.subjects);
    codec::fill(out.initSettled(codec::count(run.settled)), run.settled);
    out.setHourHashes(codec::data(join_hashes(run.hour_hashes)));
    out.setFollowsCharges(run.follows_charges);
    out.setSignsOpenings(run.signs_openings);
    if (run.follows_charges || run.signs_openings || names.size() > 1) event.setFormat(2);
  });
}

BillingRun decode_run(const EventView& event) {
  return codec::decode(event, Kind::billing_run, [&](Event::Reader root) {
    const auto in = root.getBillingRun();
    const Hashes hours = codec::present(split_hashes(codec::view(in.getHourHashes())));
    if (hours.empty() || std::ssize(hours) != int64_t{in.getEnd()} - in.getStart() ||
        in.getAsOf() > event.position)
      throw codec::Malformed();
    Strings names = root.getFormat() >= 2 ? codec::strings(in.getOtherNames()) : Strings();
    names.push_back(codec::string(in.getParty()));
    const Scope scope{{{in.getStart()}, {in.getEnd()}},
                      codec::strings(in.getRules()),
                      Party(names),
                      codec::string(in.getSubject())};
    return BillingRun{codec::string(in.getId()),
                      scope,
                      in.getAsOf(),
                      day_of(in.getIssued()),
                      codec::strings(in.getSettled()),
                      codec::strings(in.getSupersedes()),
                      codec::fixed<Secret>(in.getSecret()),
                      codec::strings(in.getSubjects()),
                      hours,
                      root.getFormat() >= 2 && in.getFollowsCharges(),
                      root.getFormat() >= 2 && in.getSignsOpenings()};
  });
}

Bytes encode(const Invoice& invoice) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initInvoice();
    out.setId(codec::text(invoice.id));
    out.setAsOf(invoice.as_of);
    out.setPayer(codec::text(invoice.payer));
    out.setPayee(codec::text(invoice.payee));
    out.setIssued(invoice.issued.number);
    auto totals = out.initTotals(codec::count(invoice.totals));
    for (unsigned i = 0; i < totals.size(); ++i) {
      const Total& total = invoice.totals[i];
      totals[i].setCharge(codec::text(total.charge));
      totals[i].setLines(total.lines);
      totals[i].setCents(total.amount.cents());
      totals[i].setBilledBefore(total.billed_before.cents());
      totals[i].setDue(total.due.number);
    }
    out.setHours(invoice.hours.size);
    out.setRoot(codec::data(invoice.hours.root.view()));
  });
}

Invoice decode_invoice(const EventView& event) {
  return codec::decode(event, Kind::invoice, [&](Event::Reader root) {
    const auto in = root.getInvoice();
    if (in.getAsOf() > event.position) throw codec::Malformed();
    Invoice invoice{codec::string(in.getId()), in.getAsOf(), codec::string(in.getPayer()),
                    codec::string(in.getPayee()), day_of(in.getIssued())};
    for (const auto total : in.getTotals()) {
      invoice.totals.push_back({codec::string(total.getCharge()), day_of(total.getDue()), total.getLines(),
                                Money::from_cents(total.getCents()),
                                Money::from_cents(total.getBilledBefore())});
    }
    invoice.hours = {in.getHours(), codec::fixed<Hash>(in.getRoot())};
    return invoice;
  });
}

Bytes encode(const Dispute& dispute) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initDispute();
    out.setInvoice(codec::text(dispute.invoice));
    codec::fill(out.initLines(codec::count(dispute.lines)), dispute.lines);
    out.setCents(dispute.amount.cents());
    out.setReason(codec::text(dispute.reason));
    if (!dispute.has_selectors && dispute.statement.empty() && !dispute.deadline) return;
    event.setFormat(2);
    out.setStatement(codec::text(dispute.statement));
    out.setCause(codec::text(dispute.cause));
    out.setDeadline(dispute.deadline.value_or(Day()).number);
  });
}

Dispute decode_dispute(const EventView& event) {
  return codec::decode(event, Kind::dispute, [](Event::Reader root) {
    const auto in = root.getDispute();
    Dispute dispute{codec::string(in.getInvoice()), codec::strings(in.getLines()),
                    Money::from_cents(in.getCents()), codec::string(in.getReason())};
    if (root.getFormat() < 2) return dispute;
    dispute.statement = codec::string(in.getStatement());
    dispute.cause = codec::string(in.getCause());
    if (in.getDeadline() != 0) dispute.deadline = day_of(in.getDeadline());
    return dispute;
  });
}

Bytes encode(const Resolution& resolution) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initResolution();
    out.setDispute(resolution.dispute);
    out.setOutcome(static_cast<schema::Resolution::Outcome>(
        std::ranges::find(outcomes(), resolution.outcome) - outcomes().begin()));
    out.setCents(resolution.amount.cents());
    out.setReason(codec::text(resolution.reason));
  });
}

Resolution decode_resolution(const EventView& event) {
  return codec::decode(event, Kind::resolution, [](Event::Reader root) {
    const auto in = root.getResolution();
    const auto outcome = static_cast<size_t>(in.getOutcome());
    if (outcome >= outcomes().size()) written_by_newer_version("the outcome of a dispute");
    return Resolution{in.getDispute(), outcomes()[outcome], Money::from_cents(in.getCents()),
                      codec::string(in.getReason())};
  });
}

}  // namespace tieout::billing
