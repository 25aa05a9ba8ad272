#include "cli/books/committing.h"
#include "cli/books/write_target.h"
#include "cli/commands/all.h"
#include "cli/options/file_options.h"
#include "cli/options/mapping_options.h"
#include "cli/options/mistyped_names.h"
#include "cli/options/options.h"
#include "cli/output/statement_listing.h"
#include "replay/billing/register.h"
#include "replay/ingest/add_statement.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::cli {
namespace {

OptionList term_options() {
  return OptionList{{"--from", "NAME", "Who issued it, as our lines name them"},
                    party_option("Whom it bills, as our lines name them"),
                    {"--period", "P", "What it covers; by default, the span of its rows"},
                    {"--issued", "DAY", "Its date"},
                    {"--due", "DAY", "When it falls due"},
                    {"--replaces", "ID", "It is a full new version of that statement"},
                    {"--adjusts", "ID", "Its amounts add to that statement's, as on a true-up"}} +
         mapping_options();
}

/// Sets those given of the terms that a bill's versions share.
void set_shared_terms(const Args& args, const Calendar& calendar, Statement& statement) {
  if (args.has("--from")) statement.issuer = text_of_option(args, "--from");
  if (!std::ranges::all_of(args.all("--party"), is_plain_line))
    refuse("--party takes one line of plain text.");
  if (args.has("--party")) statement.party = party_of(args);
  if (args.has("--period")) statement.period = Period::parse(args.get("--period"), calendar);
  Mapping mapping = mapping_of(args);
  mapping.add_defaults(statement.mapping);
  statement.mapping = mapping;
}

void set_own_terms(const Args& args, Statement& statement) {
  if (args.has("--replaces")) refuse_beside(args, "--replaces", {"--adjusts"});
  if (args.has("--issued")) statement.issued = day_of_option(args, "--issued");
  if (args.has("--due")) statement.due = day_of_option(args, "--due");
  if (args.has("--replaces") || args.has("--adjusts")) {
    statement.adjusts = args.has("--adjusts");
    statement.follows = args.get(statement.adjusts ? "--adjusts" : "--replaces");
  }
}

Decimal stated_total_of(const Args& args) {
  try {
    return inputs::parse_amount(args.get("--total"), inputs::DecimalMark::point).value;
  } catch (const inputs::BadValue& bad) {
    refuse("--total: {}", bad.what());
  }
}

Exit add_statement(const Args& args) {
  Reason reason{"statement add", text_of_option(args, "--reason")};
  const WriteTarget target(args);
  const Calendar& calendar = target.catalog().calendar();
  ingest::StatementRequest request{{args.get("--id")},    {},
                                   file_options_of(args), args.has("--accept-total"),
                                   threads_of(args),      show_progress};
  Statement& terms = request.terms;
  set_shared_terms(args, calendar, terms);
  set_own_terms(args, terms);
  terms.negated = args.has("--negate");
  terms.firsts_are_months = args.has("--monthly");
  if (args.has("--period")) request.period = terms.period;
  if (args.has("--total")) terms.stated_total = stated_total_of(args);
  const billing::Register issued(target.ledger());
  if (std::ranges::any_of(issued.issues(),
                          [&](const billing::Issue& issue) { return issue.run.id == terms.id; }))
    refuse("{} is one of this ledger's invoices, so a payment could mean either. Give another --id.",
           terms.id);

  const ingest::AddedStatement added = ingest::add_statement(given_files(args.all("FILE"), reason.notices),
                                                             request, target.catalog(), target.writer());
  const Statement& statement = added.statement;
  save_layout(args, added.layouts);
  reason.options = added.options;
  reason.notices.insert(reason.notices.end(), added.notices.begin(), added.notices.end());
  notices(reason.notices);
  notices(added.advice);
  const Books books(target.ledger());
  note_unknown_names(args, books, statement.period);
  const uint64_t size = target.writer() != nullptr ? commit(*target.writer(), reason) : 0;
  const Format format = format_of(args);
  print_codes(statement, books, format);
  conclude(format, describe_statement(statement, calendar));
  if (size == 0) show_layouts(args, added.layouts);
  conclude(format, size == 0 ? "This was a dry run, and nothing was written."
                             : fmt::format("Signed. The ledger now has {}.", count_of(size, "event")));
  return Exit::done;
}

Exit amend_statement(const Args& args, bool withdraws) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const Statements& held = books.catalog().statements();
  const Statement& statement = held.find(args.get("ID"));
  std::vector<Statement> versions{held.original(statement)};
  for (const Statement* later : held.later_versions(held.original(statement))) versions.push_back(*later);
  for (Statement& version : versions) {
    if (args.has("--adjusts") && (version.id == statement.id || version.adjusts))
      version.period = held.find(args.get("--adjusts")).period;
    set_shared_terms(args, books.calendar(), version);
    if (version.id != statement.id) continue;
    set_own_terms(args, version);
    if (args.has("--signs")) version.negated = args.get("--signs") == "negated";
    version.withdrawn = withdraws;
  }
  ingest::amend_statements(versions, books.catalog(), writer);
  note_unknown_names(args, books, statement.period);
  return commit_and_report(args, writer, withdraws ? "statement withdraw" : "statement amend",
                           fmt::format("{} statement {}", withdraws ? "Withdrew" : "Amended", statement.id));
}

}  // namespace

Commands statement_change_commands() {
  const Option id{"ID", "", "The statement", Option::required};
  return {{"statement add", "Sign a bill that someone else made, and keep its files",
           "statement add bill.xlsx --id NOV-2010 --from NYISO --party ACME --due 2010-12-20",
           OptionList{
               {"FILE", "", "Rows with start, charge and amount, and perhaps end, subject, quantity and rate",
                Option::one_or_more},
               {"--id", "ID", "Its name here, such as the issuer's number for it", Option::required}} +
               term_options() +
               OptionList{{"--total", "X", "The total that it states, to check its rows against"},
                          {"--accept-total", "",
                           "Record it although a total that it states is not that of its rows"},
                          {"--negate", "", "Its amounts are positive where the party is paid"},
                          monthly_option(),
                          {"--dry-run", "", "Show how it is read, and write nothing"},
                          reason_option()} +
               statement_file_options() + OptionList{save_layout_option()},
           add_statement},
          {"statement amend",
           "Change a statement's dates or signs; or the mapping, names or period of all its versions",
           "statement amend NOV-2010 --charge da_energy=701 --reason \"701 is day-ahead energy\"",
           OptionList{id} + term_options() +
               OptionList{{"--signs", "as-written|negated",
                           "Whether its amounts are positive where the party pays, or is paid"},
                          reason_option(Option::required)},
           [](const Args& args) { return amend_statement(args, false); }},
          {"statement withdraw",
           "Set aside a statement that was added by mistake; it stays in the history",
           "statement withdraw NOV-2010 --reason \"wrong file\"",
           {id, reason_option(Option::required)},
           [](const Args& args) { return amend_statement(args, true); }}};
}

}  // namespace tieout::cli
