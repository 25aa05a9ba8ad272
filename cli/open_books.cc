#include "cli/open_books.h"

#include "cli/rule_choice.h"
#include "replay/evidence/imprint.h"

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

void require_covered(const OpenBooks& open, const LineId& id) {
  const billing::BillingRun& run = open.issue().run;
  const bool in_period = run.scope.period.holds(id.start);
  const auto line = in_period ? find_line(open.books(), id) : std::nullopt;
  if (!in_period || (line && !run.scope.covers(*line))) {
    refuse("invoice {} does not cover {}. Give --as-of {} to see it as it stood then.", run.id,
           id.to_string(open.calendar()), run.as_of);
  }
}

void settle_remarks(const Args& args, const Remarks& remarks, const Books& books) {
  if (!args.has("--partial"))
    require_complete(remarks.gaps, books,
                     "Ingest them, or give --partial for what can be computed without them.");
  notices(remarks.texts(books.calendar()));
  if (!remarks.gaps.empty())
    notice("this result is partial. What needs these missing inputs is left out:\n  " +
           std::string(trim(remarks.gaps.describe(books))));
}

}  // namespace tieout::cli
