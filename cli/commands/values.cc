#include "cli/books/input_rows.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"

namespace tieout::cli {
namespace {

void list_table(const Args& args, const OpenBooks& open, const Table& table) {
  refuse_beside(args, "a table, which no rule changes", {"--set", "--draft"});
  RowFilter filter(args, open.books(), table);
  Listing listing(format_of(args), input_columns(table));
  for_each_in_force(open.books().events(), open.books().catalog(), table, filter.period(),
                    [&](const HeldInput& input) {
                      for (const Strings& row : input_rows(table, input, open.calendar())) {
                        if (filter.admits(input.key(), row)) listing.add(row);
                      }
                    });
  listing.finish("No rows.");
  note_if_filtered_out(args, listing.size(), open.books(), filter.period(), filter.names());
}

std::pair<std::string, std::string> value_named(const std::string& name, const Books& books,
                                                const Query& query) {
  for (const std::string& rule : query.rules) {
    if (const auto found = find_value(books, fmt::format("{}.{}", rule, name), query.period)) return *found;
  }
  if (const auto found = find_value(books, name, query.period)) return *found;
  Strings names = books.catalog().table_names();
  const lang::Program& program = books.rules().program(query.period.first_day(books.calendar()));
  for (const auto& member : program.members()) {
    for (const auto& value : program.rule(member.first)->named) names.push_back(value.first);
  }
  refuse(
      "{} is neither a table nor a value of a rule in force then.{} See `tieout tables` and `tieout rules "
      "show`.",
      name, did_you_mean(name, names));
}

/// In the period's first day.
Names subjects_of(const std::pair<std::string, std::string>& value, const Books& books, Query query) {
  query.subject.clear();
  Settlement settlement(books, query);
  Names names;
  Remarks ignored;
  for (Hour hour = query.period.start; hour < std::min(query.period.end, query.period.start + 24); ++hour) {
    const auto worker = settlement.borrow_worker(hour);
    for (const ValueRow& row : settlement.values(*worker, value.first, value.second, hour, ignored))
      names.subjects.emplace(row.subject);
  }
  return names;
}

void list_value(const Args& args, const OpenBooks& open) {
  if (args.has("COLUMN=VALUE")) refuse("COLUMN=VALUE goes with a table. For a rule's value, give --subject.");
  const Calendar& calendar = open.calendar();
  const Query query = query_of(args, calendar);
  const auto value = value_named(args.get("NAME"), open.books(), query);
  Settlement settlement(open.books(), query);
  Listing listing(format_of(args), {"start", "end", "subject", numeric("value")});
  const auto work = [&](Worker& worker, Hour hour, std::vector<Strings>& rows, Remarks& said) {
    rows.clear();
    const auto concerned =
        query.party.empty() ? std::nullopt : std::optional(settlement.subjects_of_party(worker, hour));
    for (const ValueRow& row : settlement.values(worker, value.first, value.second, hour, said)) {
      const bool whole_hours =
          row.start.seconds % kSecondsPerHour == 0 && row.end.seconds % kSecondsPerHour == 0 && !row.varies;
      const auto time = [&](Instant at) {
        return whole_hours ? calendar.format(Hour::holding(at)) : calendar.format(at);
      };
      if (!concerned || concerned->contains(row.subject))
        rows.push_back({time(row.start), time(row.end), std::string(row.subject), row.value});
    }
  };
  const Remarks remarks = settlement.run<std::vector<Strings>>(work, [&](Hour, std::vector<Strings>& rows) {
    for (const Strings& row : rows) listing.add(row);
  });
  settle_remarks(args, remarks, open.books());
  listing.finish("No values.");
  if (listing.size() == 0)
    note_if_filtered_out(args, 0, open.books(), query.period, subjects_of(value, open.books(), query));
}

Exit run_values(const Args& args) {
  const OpenBooks open(args);
  const Catalog& catalog = open.books().catalog();
  if (const std::string name = args.get("NAME");
      catalog.tables().contains(name) || stream::is_statement_rows(name)) {
    list_table(args, open, catalog.table_or_statement(name));
  } else {
    list_value(args, open);
  }
  return Exit::done;
}

}  // namespace

Command values_command() {
  return {"values", "Print an input table, or any value that a rule computes",
          "values rt_hourly_lbmp --period 2010-11-07 --subject WEST",
          OptionList{{"NAME", "", "A table, a value, RULE.VALUE, or statement:ID for a statement's rows",
                      Option::required},
                     {"COLUMN=VALUE", "", "Of a table, only rows with this key", Option::repeated},
                     period_option(),
                     {"--partial", "", "Show what can be computed despite missing inputs"}} +
              filter_options() + what_if_options(),
          run_values};
}

}  // namespace tieout::cli
