#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "replay/catalog/bundled.h"

namespace tieout::cli {
namespace {

struct Described {
  Table table;
  std::string about;
  std::map<std::string, std::string> columns;
  lang::Completeness completeness = lang::Completeness::unstated;
};

/// The ledger's tables, or with no ledger those of the bundled rules.
std::map<std::string, Described> known_tables(const Args& args) {
  std::map<std::string, Described> tables;
  RuleTexts rules = bundled_rules();
  if (has_ledger(args)) {
    const OpenBooks open(args);
    rules.clear();
    for (const RuleVersion& version : open.books().catalog().versions()) {
      if (version.approved) rules.push_back(version.syntax);
    }
    for (const auto& [name, table] : open.books().catalog().tables()) tables[name].table = *table;
  }
  for (const auto& rule : rules) {
    for (const lang::TableSyntax& declared : rule->tables) {
      Described& described =
          tables.try_emplace(declared.table.name, Described{declared.table, "", {}}).first->second;
      if (!declared.about.empty()) described.about = declared.about;
      if (declared.completeness != lang::Completeness::unstated)
        described.completeness = declared.completeness;
      for (size_t i = 0; i < declared.about_columns.size(); ++i)
        described.columns[declared.table.columns[i].name] = declared.about_columns[i];
    }
  }
  return tables;
}

std::string header_of(const Table& table) {
  return join(time_columns(table.grain), ",") + "," + join(table.column_names(), ",");
}

void list_columns(const std::string& name, Described& described, Listing& listing) {
  const Grain grain = described.table.grain;
  for (const std::string& time : time_columns(grain))
    listing.add(
        {name, time, is_hourly(grain) ? "time" : "date", grain == Grain::hour ? "the hour's beginning" : ""});
  for (const Column& column : described.table.columns)
    listing.add(
        {name, column.name, (column.key ? "key: " : "") + column.describe(), described.columns[column.name]});
}

void print_overview(const std::map<std::string, Described>& tables) {
  for (const auto& [name, described] : tables) {
    Strings units;
    for (const Column& column : described.table.columns)
      units.push_back(fmt::format("{} ({})", column.name, column.key ? "key" : column.describe()));
    say(fmt::format(
        "{}{}: {}", name,
        std::array{"", " (complete)", " (sparse)"}.at(static_cast<size_t>(described.completeness)),
        described.about));
    say("  columns:  " + join(units));
    say("  template: " + header_of(described.table));
  }
  say("\n`tieout tables NAME --template > NAME.csv` writes an empty file to fill in.");
}

Exit run_tables(const Args& args) {
  auto tables = known_tables(args);
  if (args.has("NAME")) {
    if (!tables.contains(args.get("NAME")))
      refuse("there is no table {}.{} `tieout tables` lists them.", args.get("NAME"),
             did_you_mean(args.get("NAME"), keys_of(tables)));
    std::erase_if(tables, [&](const auto& entry) { return entry.first != args.get("NAME"); });
  }
  if (args.has("--template")) {
    if (!args.has("NAME")) refuse("say which table's template, as in `tieout tables loads --template`.");
    print(header_of(tables.begin()->second.table) + "\n");
  } else if (format_of(args) == Format::table && !args.has("NAME")) {
    print_overview(tables);
  } else {
    Listing listing(format_of(args), {"table", "column", "type", "about"});
    for (auto& [name, described] : tables) list_columns(name, described, listing);
    listing.finish();
  }
  return Exit::done;
}

}  // namespace

Command tables_command() {
  return {
      "tables",
      "List the input tables with their columns and units",
      "tables loads --template",
      {{"NAME", "", "Only this table"}, {"--template", "", "Print an empty CSV file for it"}, as_of_option()},
      run_tables};
}

}  // namespace tieout::cli
