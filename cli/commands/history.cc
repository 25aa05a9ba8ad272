#include "cli/books/input_rows.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"

namespace tieout::cli {
namespace {

Exit run_history(const Args& args) {
  const OpenBooks open(args);
  const EventSource& events = open.books().events();
  const Table& table = open.books().catalog().table_or_statement(args.get("TABLE"));
  RowFilter filter(args, open.books(), table);
  Headings columns = input_columns(table);
  // The leading mark keeps these apart from any table's own columns.
  for (const Heading& fact : Headings{numeric("_version"), "_state", numeric("_event"), "_signer",
                                      "_recorded", "_file", numeric("_row"), "_reason"})
    columns.emplace_back(fact);
  Listing listing(format_of(args), columns);
  for (const TimeRange piece :
       pieces_of(events, table, range_in_force(table, filter.period(), open.calendar()))) {
    const auto versions = all_versions(events, open.books().catalog(), table, piece);
    const auto same = [&](size_t a, size_t b) {
      return b < versions.size() && versions[a].time == versions[b].time &&
             versions[a].key() == versions[b].key();
    };
    for (size_t i = 0, version = 1; i < versions.size(); version = same(i, i + 1) ? version + 1 : 1, ++i) {
      const HeldInput& input = versions[i];
      if (args.has("--changed") && version == 1 && !same(i, i + 1)) continue;
      const Provenance from = provenance_of_input(events, input.position, table.name, input.source);
      for (Strings row : input_rows(table, input, open.calendar())) {
        if (!filter.admits(input.key(), row)) continue;
        row.insert(row.end(),
                   {std::to_string(version),
                    input.is_retraction() ? "retracted"
                    : same(i, i + 1)      ? "replaced"
                                          : "current",
                    std::to_string(input.position), from.signer + (from.compromised ? " (compromised)" : ""),
                    open.calendar().format(Instant{from.posix_seconds}), from.file,
                    input.source == 0 ? "" : std::to_string(input.row), from.reason});
        listing.add(row);
      }
    }
  }
  listing.finish("No values.");
  note_if_filtered_out(args, listing.size(), open.books(), filter.period(), filter.names());
  return Exit::done;
}

}  // namespace

Command history_command() {
  return {"history", "Show every version of a value: who signed it, when and why",
          "history loads lse=ACME zone=WEST --period 2010-11-07T10:00",
          OptionList{{"TABLE", "", "The table, or statement:ID for a statement's rows", Option::required},
                     {"COLUMN=VALUE", "", "Only rows with this key", Option::repeated},
                     period_option(),
                     {"--changed", "", "Only values that have more than one version"}} +
              filter_options(),
          run_history};
}

}  // namespace tieout::cli
