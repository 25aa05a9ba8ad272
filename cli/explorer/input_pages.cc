#include "cli/explorer/held_periods.h"
#include "cli/explorer/pages.h"
#include "replay/ingest/kept_files.h"
#include "replay/ingest/source_rows.h"

namespace tieout::explorer {
namespace {

Questions inputs_questions(const View& view) {
  Questions questions{view.pinned("files", "source"), status_question(view, "table")};
  if (!view.address().has("file")) return questions;
  const std::vector<ingest::KeptFile> files = ingest::kept_files(view.ledger(), view.size());
  const ingest::KeptFile& file = ingest::find_kept_file(files, view.address().get("file"));
  questions.push_back(
      Question("file", "source")
          .argument(std::to_string(file.source->position))
          .giving(Question::Gives::printed_file, file.name.substr(file.name.find_last_of("/!") + 1)));
  return questions;
}

Page render_inputs(View& view) {
  const auto download = [&](const Row& file) {
    return view.address().with("file", file["event"]).with("download", "file");
  };
  const Html files = List{"files",
                          {link_column("File", "file", download),
                           number_column("Bytes", "bytes"),
                           text_column(numeric("Event"), "event"),
                           {"SHA-256", [](const Row& file) { return tag("code", file["sha256"]); }}},
                          "No files."}
                         .html(view);
  Page page("Inputs", "Tables and files", {});
  page.add_section("Tables", tables_section(view));
  page.add_section("Kept files",
                   tag("p class=note", "Each downloads byte for byte as it was ingested.") + files);
  return page;
}

const Table& table_in(const View& view) {
  return view.edition().catalog.table_or_statement(view.address().get("table"));
}

Questions history_questions(const View& view) {
  return {view.pinned("history", "history")
              .argument(table_in(view).name)
              .options(view.address(), {"period", "party", "subject"})
              .flag("changed", view.address().has("changed"))};
}

Page render_history(View& view) {
  const Address& address = view.address();
  const Table& table = table_in(view);

  List list{"history", {}, "No values in this period.", [&](const Row& row) {
              return row["_event"] == address.get("event");
            }};
  for (const Row& first : view.answer("history").rows(0, 1)) {
    for (const auto& [name, value] : first.cells) {
      if (name.starts_with('_')) continue;
      const std::optional<size_t> place = table.find(name);
      const bool is_number = place && table.columns[*place].kind == ColumnKind::number;
      list.columns.push_back(text_column(is_number ? numeric(name) : name, name));
    }
  }
  const auto file = [](const Row& row) {
    return row["_row"].empty() ? Html()
                               : link(Address("/source").with("input", row["_event"]),
                                      fmt::format("{}, row {}", row["_file"], row["_row"]));
  };
  list.columns.insert(
      list.columns.end(),
      {{"Version", [](const Row& row) { return Html(row["_version"] + ", " + row["_state"]); }},
       {"Row in its file", file},
       {"Signed",
        [](const Row& row) {
          return row["_signer"] +
                 tag("div class=note",
                     fmt::format("{}, event {}", replace_all(row["_recorded"].substr(0, 16), "T", " "),
                                 row["_event"]));
        }},
       text_column("Reason", "_reason")});

  Page page("History",
            address.has("subject") ? fmt::format("{}[{}]", table.name, address.get("subject")) : table.name,
            choices(view, "Which values",
                    {{"Every value", address.without("changed")},
                     {"Only those that changed", address.with("changed", "yes")}},
                    address.has("changed") ? "Only those that changed" : "Every value"));
  page.add_section(
      "Every version for " + address.get("period"),
      (address.has("event") ? tag("p class=note", "The highlighted version is the one that the line used.")
                            : Html()) +
          list.html(view));
  return page;
}

Page render_source(View& view) {
  const Address& address = view.address();
  const Answer& answer = view.answer("rows");
  const Rows rows = answer.rows();
  List list{"rows", {text_column(numeric("Row"), "row")}, "The file has no rows there.", [](const Row& row) {
              return row["is"] == "input";
            }};
  for (size_t i = 2; !rows.empty() && i < rows[0].cells.size(); ++i) {
    list.columns.push_back({rows[0].cells[i].first, [i](const Row& row) {
                              return row["is"] == "header" ? tag("b", row.cells[i].second)
                                                           : Html(row.cells[i].second);
                            }});
  }
  std::vector<std::pair<std::string, Address>> moves{{"The input's row", address.without("row")}};
  const auto marked = std::ranges::find_if(rows, list.is_marked);
  const uint64_t middle =
      parse_count(address.get("row")).value_or(marked != rows.end() ? marked->count("row") : 0);
  constexpr uint64_t kStep = 2 * ingest::kRowsAround;
  if (middle > ingest::kRowsAround + 1)
    moves.emplace_back("Earlier rows", address.with("row", std::to_string(middle - std::min(middle, kStep))));
  if (!rows.empty()) moves.emplace_back("Later rows", address.with("row", std::to_string(middle + kStep)));
  moves.emplace_back("All kept files", Address("/inputs"));
  Page page("Source", "The row behind event " + address.get("input"),
            tag("p class=verdict", sentence(answer.notices().back())));
  page.add_section(
      "As the file has it",
      choices(view, "Rows", moves) + list.html(view, rows) +
          tag("p class=note",
              "The file was checked against its signed hash. Where one input holds several rows, as an hour "
              "of intervals does, the first is highlighted.") +
          view.credit("rows"));
  return page;
}

}  // namespace

Html tables_section(View& view) {
  return answered_if_quick(view, "table", [&](const Answer& status) {
    const auto history = [&](const Row& row) {
      return view.to("/history").with("table", row["name"]).with("period", view.address().get("period"));
    };
    return List{"tables",
                {link_column("Table", "name", history), text_column("Holds", "period"),
                 text_column(numeric("Size"), "state")},
                "No inputs."}
        .html(view, status.rows());
  });
}

PageKinds input_pages() {
  return {{"/inputs", "Inputs", {}, {"as-of", "file"}, inputs_questions, render_inputs},
          {"/history",
           "Inputs",
           {"table"},
           {"party", "subject", "period", "as-of", "changed", "event"},
           history_questions,
           render_history,
           [](const View& view) { return latest_rows(view, table_in(view)); }},
          {"/source",
           "Inputs",
           {"input"},
           {"row"},
           [](const View& view) {
             return Questions{Question("rows", "source").options(view.address(), {"input", "row"})};
           },
           render_source}};
}

}  // namespace tieout::explorer
