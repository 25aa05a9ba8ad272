#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/output/statement_listing.h"

namespace tieout::cli {
namespace {

std::string day_or_nothing(std::optional<Day> day) { return day ? day->to_string() : ""; }

Exit list_statements(const Args& args) {
  const OpenBooks open(args);
  const Party party = party_of(args);
  const std::optional<Period> period = period_of(args, open.calendar());
  const bool is_table = format_of(args) == Format::table;
  Headings columns{"statement",          "from",   "party", "period", "issued", numeric("rows"),
                   in_dollars("amount"), "follows"};
  if (!is_table) columns.insert(columns.end(), {"how", "due", "as_of"});
  Listing listing(format_of(args), columns);
  for (const Statement& statement : open.books().catalog().statements().all()) {
    if (statement.withdrawn || !party.shared_with(statement.party) ||
        !statement.period.overlaps(period.value_or(statement.period)))
      continue;
    const std::string how = statement.follows.empty() ? "" : statement.adjusts ? "adjusts" : "replaces";
    Strings row{statement.id,
                statement.issuer,
                is_table ? statement.party.to_string() : join(statement.party.names(), "; "),
                statement.period.to_string(open.calendar()),
                day_or_nothing(statement.issued),
                std::to_string(statement.rows()),
                statement.amount().to_string(2),
                is_table && !how.empty() ? fmt::format("{} {}", how, statement.follows) : statement.follows};
    if (!is_table)
      row.insert(row.end(), {how, day_or_nothing(statement.due),
                             std::to_string(open.ledger().commit_of(statement.position).end())});
    listing.add(row);
  }
  listing.finish("No statements. `tieout statement add FILE` records one.");
  return Exit::done;
}

Exit show_statement(const Args& args) {
  const OpenBooks open(args);
  const Format format = format_of(args);
  const Statement& statement = open.statement(args.get("ID"));
  conclude(format, describe_statement(statement, open.calendar()));
  for (const uint64_t event : {statement.position, statement.amended}) {
    if (event == 0) continue;
    const Provenance from = provenance_of(open.ledger(), event);
    conclude(format,
             fmt::format("{} by {} as of {}{}.", event == statement.position ? "Recorded" : "Last amended",
                         from.signer, from.commit_end, from.reason.empty() ? "" : ": " + from.reason));
  }
  if (statement.due) conclude(format, fmt::format("It falls due on {}.", statement.due->to_string()));
  if (statement.negated) conclude(format, "Its file's signs are turned.");
  print_codes(statement, open.books(), format);
  if (const Strings lines = statement.mapping.lines(); !lines.empty())
    conclude(format, "Its mapping:\n  " + join(lines, "\n  "));
  conclude(format, fmt::format("`tieout history 'statement:{}' --period {}` lists its rows.", statement.id,
                               statement.period.to_string(open.calendar())));
  return Exit::done;
}

Exit diff_statements(const Args& args) {
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const Format format = format_of(args);
  const uint64_t limit = format == Format::table ? limit_of(args) : UINT64_MAX;
  Listing listing(format, format == Format::table
                              ? Headings{"line", in_dollars("before"), in_dollars("after"),
                                         in_dollars("change"), in_dollars("computed"), "moved"}
                              : Headings{"line", "start", "charge", "subject", "before", "after", "change",
                                         "end", "computed", "moved"});
  std::map<std::string_view, std::pair<uint64_t, Decimal>> movements;
  uint64_t count = 0;
  Decimal total;
  const audit::Compared compared = compare(
      open.books(),
      audit::terms_of_change(open.books(), open.statement(args.get("BEFORE")),
                             open.statement(args.get("AFTER")), threads_of(args)),
      [&](const audit::Pairing& pairing) {
        const Decimal change = pairing.billed.amount - pairing.before.amount;
        const std::string_view moved = movement_of(pairing);
        movements[moved] = {movements[moved].first + 1, movements[moved].second + change};
        total = total + change;
        if (++count > limit) return;
        Strings row{pairing.name(calendar)};
        if (format != Format::table)
          row.insert(row.end(),
                     {calendar.format(pairing.span.start), pairing.group->name, pairing.shown_subject()});
        row.insert(row.end(), {pairing.before.amount.to_string(2), pairing.billed.amount.to_string(2),
                               change.to_string(2)});
        if (format != Format::table) row.push_back(calendar.format(pairing.span.end));
        row.insert(row.end(),
                   {pairing.is_unchecked ? "" : pairing.computed().to_string(2), std::string(moved)});
        listing.add(row);
      });
  notices(compared.remarks.texts(calendar));
  if (!compared.remarks.gaps.empty())
    notice("inputs are missing, so some changes are unchecked. `tieout status --period P` lists them");
  listing.finish();
  if (count > limit) say_how_many_more(count - limit, "more change");
  Strings parts;
  for (const auto& [moved, words] : {std::pair{"to ours", "to our figure"},
                                     {"toward", "toward it"},
                                     {"away", "away from it"},
                                     {"as far", "to as far from it"},
                                     {"unchecked", "where we have none"}}) {
    if (const auto found = movements.find(moved); found != movements.end())
      parts.push_back(fmt::format("{} ({}) {}", grouped(found->second.first),
                                  pretty_dollars(found->second.second),
                                  parts.empty() ? replace_all(words, " it", " our figure") : words));
  }
  conclude(format, count == 0 ? "The issuer changed no amount."
                              : fmt::format("The issuer changed {} by {}, net: {}.",
                                            count_of(count, "amount"), pretty_dollars(total), join(parts)));
  return Exit::done;
}

}  // namespace

Commands statement_read_commands() {
  return {{"statement list",
           "List the statements, with their amounts and versions",
           "statement list",
           {party_option("Only those that bill this party"), period_option(Option::optional), as_of_option()},
           list_statements},
          {"statement show",
           "Show a statement's terms, codes and mapping",
           "statement show NOV-2010",
           {{"ID", "", "The statement", Option::required}, as_of_option()},
           show_statement},
          {"statement diff",
           "Show what the issuer changed, and whether toward our figure",
           "statement diff NOV-2010 NOV-2010.2",
           {{"BEFORE", "", "A statement", Option::required},
            {"AFTER", "", "Another version of it", Option::required},
            {"--limit", "N", "How many changes a table shows; 40 by default"},
            as_of_option()},
           diff_statements}};
}

}  // namespace tieout::cli
