#include "cli/books/open_books.h"

#include "cli/options/rule_choice.h"
#include "replay/billing/diff.h"
#include "replay/evidence/reproduction.h"

namespace tieout::cli {
namespace {

WhatIf what_if_of(const Args& args) {
  WhatIf what_if;
  for (const std::string& path : args.all("--draft")) what_if.drafts.push_back(read_rule(path));
  for (const std::string& setting : args.all("--set"))
    what_if.settings.push_back(lang::Setting::parse(setting));
  return what_if;
}

std::optional<billing::Issue> issue_of(const Args& args, const Ledger& ledger) {
  if (!args.has("--invoice")) return std::nullopt;
  refuse_beside(args, "--invoice", {"--statement"});
  if (args.has("--as-of"))
    refuse("an invoice has its own point in the ledger. Give --invoice or --as-of, not both.");
  return billing::Register(ledger).find(args.get("--invoice"));
}

}  // namespace

OpenBooks::OpenBooks(const Args& args)
    : ledger_(args),
      issue_(issue_of(args, ledger_)),
      past_(ledger_, issue_ ? issue_->run.as_of : as_of(args, ledger_), what_if_of(args)) {
  Strings changes = args.all("--set");
  for (const std::string& draft : args.all("--draft")) changes.push_back("the draft " + draft);
  if (!changes.empty())
    notice(fmt::format("this is a what-if, not a settlement, and nothing is written. It assumes {}.",
                       join(changes)));
  notices(evidence::compromised_keys(ledger_.authority(), size(), ledger_.size()));
}

const Statement& OpenBooks::statement(const std::string& id) const {
  const Statements& held = books().catalog().statements();
  if (held.named(id) == nullptr && size() < ledger_.size()) {
    const Catalog head(ledger_);
    if (const Statement* later = head.statements().named(id))
      refuse(
          "statement {} was not yet recorded as of {} events. Give --as-of {} or later; a cause of "
          "`superseded` shows where an earlier figure of ours would agree.",
          id, size(), ledger_.commit_of(later->position).end());
  }
  return held.find(id);
}

void require_covered(const OpenBooks& open, const LineId& id) {
  const billing::BillingRun& run = open.issue().run;
  const bool in_period = run.scope.period.holds(id.start);
  const auto line = in_period ? find_line(open.books(), id) : std::nullopt;
  if (!in_period || (line && !run.scope.covers(*line))) {
    refuse("invoice {} does not cover {}. Give --as-of {} to see it as it stood then.", run.id,
           id.to_string(open.calendar()), run.as_of);
  }
}

Query selectable(const Args& args, const OpenBooks& open) {
  const Calendar& calendar = open.calendar();
  billing::Scope scope{
      Period::of_days(calendar.first_day(), calendar.last_day(), calendar), {}, party_of(args)};
  if (!args.has("--invoice")) return scope.query(threads_of(args));
  const billing::BillingRun& run = open.issue().run;
  return billing::common_scope(run, {"the options given", scope}).query(threads_of(args));
}

std::vector<LineId> lines_of(const Args& args, const OpenBooks& open, const Books& books, size_t most) {
  const std::vector<Selector> selectors = selectors_of(args, open.calendar());
  for (const Selector& selector : selectors) {
    const std::optional<LineId> id = selector.line();
    if (id && args.has("--invoice")) require_covered(open, *id);
    const Party party = party_of(args);
    if (const auto line = id && !party.empty() ? find_line(books, *id) : std::nullopt;
        line && !line->concerns(party))
      refuse("{} is not a line of {}.{} Leave it out, or drop --party.", selector.to_string(open.calendar()),
             party.to_string(), did_you_mean(party.names()[0], {line->payer, line->payee}));
  }
  return select_lines(books, selectors, selectable(args, open), most);
}

std::vector<audit::Examined> examine_or_refuse(const Args& args, const OpenBooks& open,
                                               const std::vector<Selector>& selectors, size_t most) {
  const Statement& statement = open.statement(args.get("--statement"));
  std::vector<audit::Examined> examined =
      audit::examine(open.past(), statement, selectors, most, threads_of(args));
  for (const Selector& selector : selectors) {
    if (std::ranges::any_of(examined, [&](const audit::Examined& one) {
          return touches(selector, *one.pairing.group, one.pairing.subject, one.pairing.subjects,
                         one.pairing.span);
        }))
      continue;
    refuse(
        "statement {} has no row for {}, and we have no such line with an amount between {} and {} in {}. "
        "Check it against `tieout reconcile --statement {}`.",
        statement.id, selector.to_string(open.calendar()), statement.party.to_string(), statement.issuer,
        statement.period.to_string(open.calendar()), statement.id);
  }
  return examined;
}

void settle_remarks(const Args& args, const Remarks& remarks, const Books& books) {
  if (!args.has("--partial"))
    require_complete(remarks.gaps, books,
                     "Ingest them, or give --partial for what can be computed without them.");
  notices(remarks.texts(books.calendar()));
  if (!remarks.gaps.empty())
    notice(fmt::format("{} What needs these missing inputs is left out:\n  {}", kPartialResult,
                       trim(remarks.gaps.describe(books))));
}

}  // namespace tieout::cli
