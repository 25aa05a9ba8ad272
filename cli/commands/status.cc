#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "replay/billing/diff.h"
#include "replay/billing/disputes.h"
#include "replay/catalog/held.h"

namespace tieout::cli {
namespace {

/// One section of the status. In CSV and JSON they are all rows of one listing.
class Sections {
 public:
  explicit Sections(const Args& args)
      : format_(format_of(args)),
        asked_(args.all("--section")),
        flat_(format_, {"section", "name", "period", "state"}) {}

  bool shows(std::string_view section) const { return asked_.empty() || contains(asked_, section); }

  void add(const std::string& section, const Headings& columns, const std::vector<Strings>& rows,
           std::string_view if_empty) {
    if (!shows(section)) return;

    if (format_ != Format::table) {
      for (const Strings& row : rows) flat_.add({section, row[0], row[1], row[2]});
      return;
    }
    Listing listing(format_, columns);
    for (const Strings& row : rows) listing.add(row);
    if (!rows.empty() || !if_empty.empty()) say("");
    listing.finish(if_empty);
  }
  void finish() { flat_.finish(); }

 private:
  Format format_;
  Strings asked_;

  Listing flat_;
};

std::vector<Strings> holdings(const OpenBooks& open, std::optional<Period> period) {
  std::vector<Strings> rows;
  for (const auto& [name, table] : open.books().catalog().tables()) {
    const TimeRange wanted = period ? range_in_force(*table, *period, open.calendar()) : TimeRange::all();
    const std::vector<BlockRef> blocks = open.books().events().find(name, wanted);
    if (blocks.empty()) continue;
    TimeRange span = blocks[0].range;
    uint64_t events = 0;
    for (const BlockRef& block : blocks) {
      span = span.joined(block.range);
      events += block.count;
    }
    const auto time = [&, &held = *table](int32_t at) {
      return show_time(held, std::clamp(at, wanted.from, wanted.to), open.calendar());
    };
    rows.push_back({name, time(span.from) + ".." + time(span.to), period ? "" : count_of(events, "event")});
  }
  return rows;
}

struct Completeness {
  std::vector<Strings> gaps;
  std::vector<Strings> holes;
  std::string if_neither;
};

Completeness completeness(const Args& args, const OpenBooks& open) {
  Settlement settlement(open.books(), query_of(args, open.calendar()));
  const Remarks remarks = settlement.run<int>(
      [&](Worker& worker, Hour hour, int&, Remarks& said) { settlement.lines(worker, hour, said); },
      [](Hour, int&) {});
  notices(settlement.skipped(false));
  Completeness found;
  for (const GapReport::Entry& gap : remarks.gaps.entries(open.calendar()))
    found.gaps.push_back({gap.what, gap.when, gap.first_needed_by});
  for (const Coverage::Hole& hole : remarks.coverage.holes(open.calendar()))
    found.holes.push_back({hole.what, hole.when, hole.tables});
  if (found.holes.empty()) {
    found.if_neither = settlement.charging_rules().empty()
                           ? "No rule has anything to settle in this period."
                           : fmt::format("No gaps for {}.", join(settlement.charging_rules()));
  }
  return found;
}

std::string invoice_state(const billing::Issue& issue, const billing::Scope& scope,
                          const billing::Register& issued, const OpenBooks& open, unsigned threads) {
  if (const billing::Issue* later = issued.replacement(issue)) return "superseded by " + later->run.id;
  uint64_t lines = 0;
  Money change;
  try {
    billing::Diff diff(open.ledger(), scope, issue.run.as_of, open.size(), billing::Diff::Follow::charges);
    if (diff.may_differ()) {
      diff.run(threads, false, [&](const billing::LineChange& line) {
        ++lines;
        change += line.change(scope.party);
      });
    }
  } catch (const Refusal&) {
    return fmt::format("changed: it can no longer be computed; see `tieout diff {}`", issue.run.id);
  }
  return lines == 0 ? "unchanged"
                    : fmt::format("changed: {} by {}; see `tieout diff {}`", count_of(lines, "line"),
                                  change.pretty(), issue.run.id);
}

std::vector<Strings> invoice_states(const Args& args, const OpenBooks& open) {
  const billing::Register issued(open.books().events());
  std::vector<Strings> invoices;
  for (const billing::Issue& issue : issued.issues()) {
    billing::Scope asked = scope_of(args, open.calendar(), issue.run.scope.period);
    const auto concerns = [&](const billing::Invoice& invoice) { return invoice.concerns(asked.party); };
    if (!asked.meets(issue.run.scope) || std::ranges::none_of(issue.invoices, concerns)) continue;
    // An invoice's state is that of its whole period.
    asked.period = issue.run.scope.period;
    if (!asked.party.shared_with(issue.run.scope.party)) asked.party = {};
    invoices.push_back({issue.run.id, asked.period.to_string(open.calendar()),
                        invoice_state(issue, billing::common_scope(issue.run, {"", asked}), issued, open,
                                      threads_of(args))});
  }
  return invoices;
}

std::vector<Strings> statement_states(const Args& args, const OpenBooks& open, std::optional<Period> period) {
  const Statements& held = open.books().catalog().statements();
  std::vector<Strings> rows;
  for (const Statement& statement : held.all()) {
    if (statement.withdrawn || !party_of(args).shared_with(statement.party) ||
        !statement.period.overlaps(period.value_or(statement.period)))
      continue;
    const std::vector<const Statement*> later = held.later_versions(statement);
    rows.push_back({statement.id, statement.period.to_string(open.calendar()),
                    fmt::format("{} from {}{}", pretty_dollars(statement.amount()), statement.issuer,
                                later.empty() ? "" : "; followed by " + later.back()->id)});
  }
  return rows;
}

std::vector<Strings> pending_matters(const OpenBooks& open) {
  std::vector<Strings> pending;
  for (const billing::DisputeFile& file : billing::list_disputes(open.books().events())) {
    if (!file.resolution)
      pending.push_back(
          {fmt::format("dispute {}", file.number), file.bill(),
           "open over " + file.dispute.amount.pretty() +
               (file.dispute.deadline ? "; deadline " + file.dispute.deadline->to_string() : "")});
  }
  for (const auto& [position, proposal] : open.books().catalog().proposals()) {
    if (!proposal.waiting_for.empty())
      pending.push_back({proposal.description, "", "waits for " + join(proposal.waiting_for)});
  }
  return pending;
}

Exit run_status(const Args& args) {
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const std::optional<Period> period = period_of(args, calendar);
  if (!period && (contains(args.all("--section"), "gap") || contains(args.all("--section"), "unbilled")))
    refuse("gaps are looked for in a period. Give --period too.");
  Sections sections(args);
  const std::vector<Strings> invoices =
      sections.shows("invoice") ? invoice_states(args, open) : std::vector<Strings>();
  const Completeness inputs = period && (sections.shows("gap") || sections.shows("unbilled"))
                                  ? completeness(args, open)
                                  : Completeness();

  const Commit& head = *open.ledger().commit_ending_at(open.size());
  if (format_of(args) == Format::table) {
    say(fmt::format("{}: {}, the last signed by {} at {}.", open.ledger().origin(),
                    count_of(open.size(), "event"), open.ledger().authority().signer(head).name,
                    calendar.format(Instant{head.seal.posix_seconds})));
  }

  sections.add("table", {"table", "holds", period ? " " : numeric("size")}, holdings(open, period),
               period ? "No inputs for this period." : "No inputs yet. `tieout ingest FILE` loads some.");
  sections.add("gap", {"gap", "when", "first needed by"}, inputs.gaps, inputs.if_neither);
  sections.add("unbilled", {"not charged", "when", "table"}, inputs.holes, "");
  sections.add("statement", {"statement", "period", "state"}, statement_states(args, open, period), "");
  sections.add("invoice", {"invoice", "period", "state"}, invoices, "No invoices.");
  sections.add("pending", {"pending", "bill", "state"}, pending_matters(open), "");
  sections.finish();
  if (format_of(args) != Format::table && inputs.gaps.empty() && !inputs.if_neither.empty())
    notice(inputs.if_neither);
  note_unknown_names(args, open.books(), period);
  return Exit::done;
}

}  // namespace

Command status_command() {
  return {"status", "Show what the ledger holds, its gaps, and whether its invoices still stand",
          "status --period 2010-11",
          OptionList{period_option(Option::optional),
                     {"--section", "table|gap|unbilled|statement|invoice|pending", "Only this part",
                      Option::repeated}} +
              filter_options(),
          run_status};
}

}  // namespace tieout::cli
