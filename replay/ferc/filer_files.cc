#include "replay/ferc/filer_files.h"

#include <algorithm>

#include "replay/documents/csv.h"

namespace tieout::ferc {
namespace {

FilerFile read_filer_file(const Path& path, const EqrTable& table, CheckLog& log) {
  constexpr size_t kMostRows = 100'000;
  FilerFile file{&table, {}};
  file.given = read_eqr_file(path, table, [&](const EqrRecord& record) {
    if (file.rows.size() == kMostRows)
      refuse("{} has more than {}, the limit. Give only this filer's.", record.file,
             count_of(kMostRows, "row"));
    const auto add = [&](size_t column, const Breach& breach) {
      log.add(fmt::format("{}, column {}", record.place(), table.columns[column].name), breach);
    };
    for (const auto& [column, fault] : record.faults)
      add(column, {fmt::format("field {}", table.columns[column].field), true, fault});
    for (size_t i = 0; i < record.values.size(); ++i) {
      std::string written;
      documents::append_csv_row({record.values[i]}, written);
      if (!record.values[i].starts_with('\'') && (written.starts_with('\'') || written.starts_with("\"'")))
        add(i, {"text", false,
                "a spreadsheet would take it for a formula, so it is written with an apostrophe before it. "
                "Start it otherwise"});
    }
    file.rows.push_back(record.values);
    file.places.push_back(record.place());
  });
  if (file.rows.empty()) refuse("{} has a header and no rows. Check that it was saved whole.", path.string());
  return file;
}

void check_contracts(const FilerFile& contracts, CheckLog& log) {
  std::map<std::string, size_t> ids;
  for (size_t i = 0; i < contracts.rows.size(); ++i) {
    if (const auto [first, is_new] = ids.emplace(contracts.value(i, "contract_unique_id"), i); !is_new)
      log.add(contracts.places[i] + ", column contract_unique_id",
              {"field 15", true,
               fmt::format("{} has this ID too. Give each row its own", contracts.places[first->second])});
    if (std::ranges::all_of(std::array{"rate", "rate_minimum", "rate_maximum", "rate_description"},
                            [&](const char* column) { return contracts.value(i, column).empty(); }))
      log.add(contracts.places[i] + ", column rate_description",
              {"fields 34 to 37", true, "it has no rate. Give a rate, its limits or a description"});
  }
}

void check_ident(const FilerFile& ident, const FilerFile& contracts, Day quarter, bool has_publishers,
                 CheckLog& log) {
  const std::string wanted = eqr_date(quarter.plus_months(2)).substr(0, 6);
  std::set<std::string> sellers;
  for (size_t i = 0; i < ident.rows.size(); ++i) {
    const auto add = [&](const char* column, const std::string& text) {
      log.add(
          fmt::format("{}, column {}", ident.places[i], column),
          {fmt::format("field {}", ident.table->columns[ident.table->index_of(column)].field), true, text});
    };
    if (ident.value(i, "filing_quarter") != wanted)
      add("filing_quarter", fmt::format("it is not this report's quarter. Write {}", wanted));
    if (ident.value(i, "transactions_reported_to_index_price_publishers") == "Y" && !has_publishers)
      add("transactions_reported_to_index_price_publishers",
          "it says Y. Give the file that names the publishers, with --index-publishers");
    if (!ident.value(i, "filer_unique_id").starts_with("FS")) continue;
    sellers.insert(lower_case(ident.value(i, "company_name")));
    if (ident.value(i, "company_identifier").starts_with('D'))
      add("company_identifier", "only an agent's starts with D. Give the seller's, which starts with C");
  }
  for (size_t i = 0; i < contracts.rows.size(); ++i) {
    const std::string& seller = contracts.value(i, "seller_company_name");
    if (sellers.insert(lower_case(seller)).second)
      log.add(contracts.places[i] + ", column seller_company_name",
              {"field 16", true,
               fmt::format("{} has no seller named {}. Spell it the same in both", ident.given.name,
                           inputs::in_quotes(seller))});
  }
}

}  // namespace

std::string FilerFile::csv() const {
  std::string text;
  const auto add = [&](const Strings& all) {
    Strings row;
    for (size_t i = 0; i < all.size(); ++i) {
      if (table->columns[i].field != 0 || given.has_column[i]) row.push_back(all[i]);
    }
    documents::append_csv_row(row, text);
  };
  add(table->headings());
  for (const Strings& row : rows) add(row);
  return text;
}

std::vector<FilerFile> read_filer_files(const FilerPaths& paths, Day quarter, CheckLog& log) {
  std::vector<FilerFile> files{read_filer_file(paths.contracts, contracts_table(), log)};
  check_contracts(files[0], log);
  if (!paths.ident.empty()) {
    files.push_back(read_filer_file(paths.ident, ident_table(), log));
    check_ident(files[1], files[0], quarter, !paths.index_publishers.empty(), log);
  }
  if (!paths.index_publishers.empty())
    files.push_back(read_filer_file(paths.index_publishers, index_publishers_table(), log));
  return files;
}

}  // namespace tieout::ferc
