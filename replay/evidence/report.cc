#include "replay/evidence/report.h"

#include "ledger/base/largest.h"
#include "replay/billing/disputes.h"
#include "replay/billing/invoicing.h"
#include "replay/billing/true_up.h"
#include "replay/billing/warnings.h"
#include "replay/documents/charts.h"
#include "replay/engine/selector.h"
#include "replay/evidence/report_invoices.h"
#include "replay/evidence/report_rules.h"

namespace tieout::evidence {
namespace {

using documents::figure;
using documents::Headings;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::tag;

constexpr size_t kChangesListed = 25;
constexpr size_t kFindingsListed = 10;

/// The name that is on every invoice, as a market's operator is; of two, the payee. Empty if there is none.
std::string party_to_all(const billing::Issue& issue) {
  for (const std::string& name :
       issue.invoices.empty() ? Strings() : Strings{issue.invoices[0].payee, issue.invoices[0].payer}) {
    if (std::ranges::all_of(issue.invoices,
                            [&](const auto& invoice) { return invoice.concerns(Party(name)); }))
      return name;
  }
  return "";
}

class Report {
 public:
  Report(const Ledger& ledger, const billing::Issue& issue, const Party& party,
         const Reproduction& reproduction, unsigned threads)
      : ledger_(ledger),
        issue_(issue),
        run_(issue.run),
        reproduction_(reproduction),
        threads_(threads),
        past_(ledger, run_.as_of),
        calendar_(past_.books.calendar()),
        head_(ledger, reproduction.size),
        scope_(run_.scope),
        party_(party),
        issued_(head_),
        dues_(ledger, issued_, run_, issue.position),
        section_(issue, past_.books, dues_, party) {
    Strings parties;
    for (const billing::Invoice& invoice : issue.invoices)
      parties.insert(parties.end(), {invoice.payer, invoice.payee});
    for (const std::string& name : party.names()) {
      if (contains(parties, name)) continue;
      refuse("{} is no party to invoice {}.{} `tieout invoice --show {}` lists them.", name, run_.id,
             did_you_mean(name, parties), run_.id);
    }
    if (!party.empty()) scope_.party = party;
    const std::string hub = scope_.party.empty() ? party_to_all(issue) : "";
    const Party viewer = hub.empty() ? scope_.party : Party(hub);
    chart_note_ = viewer.empty()
                      ? ""
                      : fmt::format("Net: above the line is what {}, and below it what goes the other way.",
                                    hub.empty() ? viewer.with_verb("pays", "pay") : hub + " is paid");
    const Remarks remarks =
        billing::replay_invoices(ledger, issue, threads, [&](Hour hour, std::span<const OwnedLine> lines) {
          const Day day = calendar_.day_of(hour);
          for (const OwnedLine& line : lines) {
            if (!line.concerns(party)) continue;
            section_.add(line);
            amounts_[line.id.charge][day] += hub.empty() ? line.net(viewer) : -line.net(viewer);
            charged_[line.rule].insert(hour);
            ++lines_;
            if (!party.empty()) other_rows_.add_own(line, party);
          }
        });
    warnings_ = warnings_of(ledger, issue, remarks, party, reproduction.size, threads);
  }

  WrittenDocument write() {
    // These come first, since the lead says whose rows they show.
    const Html true_up = run_.supersedes.empty() ? Html() : changes();
    const Html invoices = section_.html(other_rows_);
    std::ranges::move(other_rows_.notices(party_), std::back_inserter(warnings_));
    documents::Page page("Settlement report",
                         "Invoice " + run_.id + (party_.empty() ? "" : " for " + party_.to_string()), lead());
    page.add_section("Summary", summary());
    for (const auto& [rule, hours] : charged_) {
      if (const auto band = band_section(past_.books, rule, scope_.period, hours))
        page.add_section(band->first, band->second);
    }
    if (!run_.supersedes.empty()) page.add_section("Changes by cause", true_up);
    page.add_section("Invoices", invoices);
    page.add_section("Findings", findings());
    page.add_section("Disputes", disputes());
    page.add_section(
        "Rules and readings",
        rules_section(past_.books, party_.empty() ? run_.settled : keys_of(charged_), scope_.period));
    page.add_section("What was verified", verified());
    return {page.text(), warnings_};
  }

 private:
  std::string own_command(Strings words) const {
    std::ranges::move(scope_.party.options(), std::back_inserter(words));
    return command_line(words);
  }

  Html lead() const {
    const Provenance signature = provenance_of(ledger_, issue_.position);
    const Period period = scope_.period;
    const std::string days = period.end - period.start == 1
                                 ? calendar_.format(period.start)
                                 : fmt::format("{} to {}", period.first_day(calendar_).to_string(),
                                               period.last_day(calendar_).to_string());
    Html html = documents::facts(
        {{"Period", days + ", Eastern time"},
         {"Issued", fmt::format("{} by {}{}", run_.issued.to_string(), signature.signer,
                                run_.supersedes.empty() ? "" : ", as a true-up of " + join(run_.supersedes))},
         {"Ledger", fmt::format("{}, as of {}", ledger_.origin(), count_of(run_.as_of, "event"))},
         {"Covers", fmt::format("{}; {}{}", run_.settled.empty() ? "no rules" : join(run_.settled),
                                scope_.party.empty() ? "all parties" : scope_.party.to_string(),
                                scope_.subject.empty() ? "" : "; " + scope_.subject)}});
    if (const billing::Issue* later = issued_.replacement(issue_))
      html += tag("p class=warning", fmt::format("Invoice {} has superseded this one.", later->run.id));
    return html + documents::warning_boxes(reproduction_.warnings) + documents::warning_boxes(warnings_);
  }

  Html summary() const {
    constexpr size_t kListed = 25;
    const bool true_up = !run_.supersedes.empty();
    HtmlTable table(true_up ? Headings{"Payer", "Payee", "Due", numeric("Amount, $"),
                                       numeric("Billed before"), numeric("Difference")}
                            : Headings{"Payer", "Payee", "Due", numeric("Amount, $")});
    std::vector<const billing::Invoice*> invoices = section_.invoices();
    std::ranges::stable_sort(invoices, std::greater<>(),
                             [](const billing::Invoice* invoice) { return invoice->amount().abs(); });
    for (const billing::Invoice* invoice : std::span(invoices).first(std::min(kListed, invoices.size()))) {
      std::set<std::string> dues;
      for (const billing::Total& total : invoice->totals) dues.insert(total.due.to_string());
      std::vector<Html> row{invoice->payer, invoice->payee, join({dues.begin(), dues.end()}),
                            figure(invoice->amount())};
      if (true_up)
        row.insert(row.end(),
                   {figure(invoice->billed_before()), figure(invoice->amount() - invoice->billed_before())});
      table.add(row);
    }
    if (!scope_.party.empty() && invoices.size() > 1) {
      Money net;
      Money before;
      for (const billing::Invoice* invoice : invoices) {
        net += scope_.party.net(invoice->amount(), invoice->payer, invoice->payee);
        before += scope_.party.net(invoice->billed_before(), invoice->payer, invoice->payee);
      }
      std::vector<Html> row{scope_.party.to_string() + ", net", "", "", figure(net)};
      if (true_up) row.insert(row.end(), {figure(before), figure(net - before)});
      table.add(row, true);
    }
    const std::string rest = invoices.size() > kListed
                                 ? fmt::format("These are the largest {} of {}; all are under Invoices. ",
                                               kListed, count_of(invoices.size(), "invoice"))
                                 : "";
    return table.html() + tag("p class=note", rest + "A negative amount is owed to the payer.") +
           tag("h3", "Amounts by day and charge") +
           (chart_note_.empty() ? Html() : tag("p class=note", chart_note_)) +
           documents::amounts_chart(amounts_, scope_.period.first_day(calendar_),
                                    scope_.period.last_day(calendar_));
  }

  Html changes() {
    std::map<std::tuple<uint64_t, std::string, std::string>, std::pair<uint64_t, Money>> causes;
    Largest<Money, std::pair<std::vector<Html>, OtherRows>> largest;
    Money difference;
    true_up_changes(ledger_, issue_, party_, threads_, [&](const billing::LineChange& change) {
      const OwnedLine& line = change.latest();
      for (const billing::Part& part : change.parts) {
        auto& [count, amount] = causes[{part.order(), part.label(), line.id.charge}];
        ++count;
        amount += part.change(party_);
      }
      difference += change.change(party_);
      largest.offer(change.change().abs(), kChangesListed, [&] {
        OtherRows rows;
        rows.add_own(line, party_);
        for (const billing::Part& part : change.parts) {
          for (const billing::ChangedInput& input : part.inputs) {
            rows.add_shown(input.table, input.key);
            if (change.was_anothers) rows.add_anothers(input.table, input.key);
          }
        }
        return std::pair(
            std::vector<Html>{
                tag("code", line.id.to_string(calendar_)) + tag("div class=note", change.describe_causes()),
                figure(change.amount_before()), figure(change.amount_after()), figure(change.change())},
            rows);
      });
    });
    HtmlTable by_cause({"Cause", "Charge", numeric("Lines"),
                        party_.empty() ? numeric("Change, $") : numeric("Change in what it pays, $")});
    for (const auto& [key, total] : causes)
      by_cause.add({std::get<1>(key), std::get<2>(key), grouped(total.first), figure(total.second)});
    by_cause.add({"Difference from what was billed before", "", "", figure(difference)}, true);
    HtmlTable lines({"Line and cause", numeric("Before"), numeric("After"), numeric("Change, $")});
    for (const auto& [size, entry] : largest) {
      lines.add(entry.first);
      other_rows_.merge(entry.second);
    }
    Html html = tag("p class=note",
                    "Where causes meet in one line, they are applied in the order of their recording, so the "
                    "parts add up exactly.") +
                by_cause.html();
    if (largest.empty()) return html;
    return html + tag("h3", "The largest changes") + lines.html() +
           tag("p class=note", tag("code", own_command({"diff", run_.id, "--true-up", "--format", "csv"})) +
                                   " lists them all.");
  }

  Html findings() const {
    Settlement settlement(past_.books, scope_.query(threads_));
    std::map<std::string, std::pair<uint64_t, std::vector<std::vector<Html>>>> by_name;
    const Remarks remarks = settlement.run<std::vector<Finding>>(
        [&](Worker& worker, Hour hour, std::vector<Finding>& found, Remarks& said) {
          found = settlement.findings(worker, hour, said);
        },
        [&](Hour hour, std::vector<Finding>& found) {
          for (const Finding& finding : found) {
            auto& [count, rows] = by_name[finding.name];
            if (++count <= kFindingsListed)
              rows.push_back({calendar_.format(hour), finding.subject, finding.message});
          }
        });
    Html html =
        tag("p", by_name.empty() ? "The rules flag nothing in this period."
                                 : "What the rules flag for attention. A finding does not change a charge.");
    if (!remarks.gaps.empty())
      html += tag("p class=warning",
                  "Some findings could not be tested, because inputs that no charge needs are missing.");
    for (const auto& [name, found] : by_name) {
      HtmlTable table({"Hour", "Subject", "Message"});
      for (const auto& row : found.second) table.add(row);
      html += tag("h3", fmt::format("{}: {}{}", name, grouped(found.first),
                                    found.first > kFindingsListed
                                        ? fmt::format(", of which the first {}", kFindingsListed)
                                        : "")) +
              table.html();
    }
    Strings words{"findings", "--period", scope_.period.to_string(calendar_), "--as-of",
                  std::to_string(run_.as_of)};
    if (!scope_.rules.empty()) words.insert(words.end(), {"--rule", join(scope_.rules, ",")});
    if (!scope_.subject.empty()) words.insert(words.end(), {"--subject", scope_.subject});
    if (!remarks.gaps.empty()) words.emplace_back("--partial");
    return html + tag("p class=note", tag("code", own_command(words)) + " lists them all.");
  }

  bool is_partys(const Selector& selector) const {
    try {
      if (const auto id = selector.line()) {
        const auto line = find_line(past_.books, *id);
        return line && line->concerns(party_);
      }
      std::set<bool> concerns;
      for_each_selected(past_.books, selector, {selector.period, run_.scope.rules, run_.scope.party},
                        [&](const OwnedLine& line) { concerns.insert(line.concerns(party_)); });
      return concerns == std::set{true};
    } catch (const Refusal&) {
      return false;  // a line of the other side's, under a charge that the ledger lacks
    }
  }

  Html disputes() const {
    HtmlTable table({numeric("No."), "State", "Lines and reasons", numeric("Amount, $")});
    bool any = false;
    for (const billing::DisputeFile& file : billing::list_disputes(head_)) {
      if (!file.dispute.statement.empty()) continue;
      std::vector<Selector> selectors;
      for (const std::string& line : file.dispute.lines)
        selectors.push_back(Selector::parse(line, calendar_));
      if (std::ranges::none_of(selectors,
                               [&](const Selector& one) { return scope_.period.overlaps(one.period); }))
        continue;
      if (!party_.empty() &&
          !std::ranges::all_of(selectors, [&](const Selector& one) { return is_partys(one); }))
        continue;
      Html what = tag("code", join(file.dispute.lines)) +
                  tag("div", fmt::format("Opened by {}: {}", file.opened.signer, file.dispute.reason));
      if (file.resolution)
        what += tag("div", fmt::format("Resolved by {} at {}: {}", file.resolved.signer,
                                       file.resolution->amount.pretty(), file.resolution->reason));
      table.add({std::to_string(file.number), file.state(), what, figure(file.dispute.amount)});
      any = true;
    }
    return any ? table.html()
               : tag("p", party_.empty()
                              ? "No dispute is recorded for this period."
                              : "No dispute over this party's lines alone is recorded for this period.");
  }

  Html verified() const {
    return documents::bullets(
               {fmt::format("All {} were computed again from the inputs and rule texts of the invoice's "
                            "time. Every total and the hash of every line equal what was signed.",
                            count_of(lines_, "line")),
                "Each input and rule that was read was hashed again, and found under a valid signature by a "
                "key with the right to it.",
                "Not checked here: the rest of the ledger, the kept source files, and whose the root key is. "
                "`tieout verify --deep --trust ROOT.pub` checks those.",
                "A signature shows who stands behind an input, not that the input is true."}) +
           reproduction_.html();
  }

  const Ledger& ledger_;
  const billing::Issue& issue_;
  const billing::BillingRun& run_;
  const Reproduction& reproduction_;
  unsigned threads_;
  billing::PastBooks past_;
  const Calendar& calendar_;
  Snapshot head_;
  billing::Scope scope_;
  Party party_;
  billing::Register issued_;
  billing::DueDates dues_;
  InvoiceSection section_;
  std::map<std::string, std::map<Day, Money>> amounts_;
  std::map<std::string, std::set<Hour>> charged_;  ///< by rule
  std::string chart_note_;
  uint64_t lines_ = 0;
  OtherRows other_rows_;
  Strings warnings_;
};

}  // namespace

WrittenDocument make_report(const Ledger& ledger, const billing::Issue& issue, const Party& party,
                            const Reproduction& reproduction, unsigned threads) {
  return Report(ledger, issue, party, reproduction, threads).write();
}

}  // namespace tieout::evidence
