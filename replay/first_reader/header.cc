#include "replay/first_reader/header.h"

#include "replay/first_reader/moments.h"

namespace tieout::first_reader {
namespace {

struct Candidate {
  Record record;
  char delimiter = ',';
  uint64_t body_offset = 0;
  uint32_t body_row = 1;
  size_t known = 0;
};

size_t count_known(const Strings& fields, const Document& document, Tables tables) {
  if (looks_published(fields)) return SIZE_MAX;
  const Names names(fields, document);
  size_t most = 0;
  for (const Table* table : tables) {
    const Names::Fit fit = names.fit(*table);
    const bool is_certain = fit.missing == 0 && fit.used.size() == fields.size() && fields.size() >= 4;
    most = std::max(most, is_certain ? SIZE_MAX : fit.used.size());
  }
  return most;
}

Candidate best_header(const Document& document, Tables tables) {
  Candidate best;
  for (const char delimiter : std::string_view(document.sheet.empty() ? ",;\t|" : ",")) {
    Records records(document.text, delimiter);
    Record record;
    for (int seen = 0; seen <= 50 && best.known <= 200 && records.next(record);) {
      if (record.blank()) continue;
      ++seen;
      if (record.fields.size() == 1 && !best.record.fields.empty()) continue;
      const size_t known = count_known(record.fields, document, tables);
      if (known > best.known || (best.known == 0 && record.fields.size() > best.record.fields.size()))
        best = {record, delimiter, records.offset(), records.row(), known};
    }
  }
  return best;
}

bool is_run_of_words(std::string_view name, const std::string& wanted) {
  const auto kind = [&](size_t i) {
    return i < name.size() ? std::pair(is_letter(name[i]), is_digit(name[i])) : std::pair(false, false);
  };
  std::vector<size_t> edges{0};
  for (size_t i = 1; i <= name.size(); ++i) {
    if (kind(i - 1) != kind(i)) edges.push_back(i);
  }
  return std::ranges::any_of(edges, [&](size_t from) {
    return std::ranges::any_of(
        edges, [&](size_t to) { return to > from && folded(name.substr(from, to - from)) == wanted; });
  });
}

const Table* table_named(std::string_view name, Tables tables) {
  const auto found = std::ranges::find(tables, name, &Table::name);
  require(found != tables.end());
  return *found;
}

/// Null if the document is something else.
const Table* choose_table(const Document& document, Tables tables, const Names& names) {
  std::map<const Table*, Names::Fit> fits;
  bool is_like_one = false;
  for (const Table* table : tables) {
    const Names::Fit& fit = fits[table] = names.fit(*table);
    is_like_one = is_like_one || fit.used.size() > std::max<size_t>(fit.missing, 1) ||
                  folded(table->name) == folded(document.sheet);
  }
  if (document.may_be_other && !is_like_one) return nullptr;
  if (!document.option("table").empty()) return table_named(document.option("table"), tables);
  if (tables.size() == 1) return tables[0];
  const auto is_whole = [&](const Table* table) { return fits[table].missing == 0; };
  const auto named_in = [&](std::string_view name) {
    const Table* best = nullptr;
    for (const Table* table : tables) {
      if (is_run_of_words(name, folded(table->name)) &&
          (best == nullptr ||
           std::pair(is_whole(table), table->name.size()) > std::pair(is_whole(best), best->name.size())))
        best = table;
    }
    return best;
  };
  if (const Table* table = named_in(document.sheet)) return table;
  if (const Table* table = named_in(document.file_name);
      table != nullptr && (document.sheet.empty() || is_whole(table)))
    return table;
  std::map<size_t, std::vector<const Table*>> by_names_used;
  for (const Table* table : tables) {
    if (is_whole(table)) by_names_used[fits[table].used.size()].push_back(table);
  }
  require(!by_names_used.empty() && by_names_used.rbegin()->second.size() == 1);
  return by_names_used.rbegin()->second[0];
}

Layout published_layout(const Published& found, const Names& names, Tables tables) {
  const auto field = [&](const std::string& name) {
    return names.mapped(name) || !found.fields.contains(name) ? names.mapped(name)
                                                              : Field(found.fields.at(name));
  };
  Layout layout;
  layout.table = table_named(found.table, tables);
  layout.feed = found.feed;
  for (const Column& column : layout.table->columns)
    require(layout.columns.emplace_back(field(column.name)) || column.optional);
  layout.clock = field("stamp_utc") ? "utc" : "";
  layout.stamp = required(field("stamp_utc") ? field("stamp_utc") : field("stamp"));
  layout.label = field("zonelabel");
  layout.current = field("current");
  layout.ending = false;
  return layout;
}

void require_no_row_above(const Document& document, const Layout& layout, uint32_t header_row) {
  Records records(document.text, layout.delimiter);
  for (Record record; records.next(record) && record.row < header_row;) {
    bool is_row = !record.fields[0].starts_with("sep=") &&
                  moment_in(record.at(layout.date ? layout.date : layout.stamp));
    for (size_t i = 0; i < layout.columns.size(); ++i)
      is_row = is_row && (layout.table->columns[i].optional || !record.at(layout.columns[i]).empty());
    require(!is_row);
  }
}

}  // namespace

std::optional<Layout> layout_of(const Document& document, Tables tables) {
  const Candidate header = best_header(document, tables);
  require(document.may_be_other || (!header.record.fields.empty() && !header.record.is_faulty));
  if (header.record.fields.empty()) return std::nullopt;
  if (!document.option("table").empty()) table_named(document.option("table"), tables);
  const Names names(header.record.fields, document);
  Layout layout;
  if (const auto found = published(names.kept(), document)) {
    layout = published_layout(*found, names, tables);
  } else if (const Table* table = choose_table(document, tables, names)) {
    const Names::Fit fit = names.fit(*table);
    names.require_sure(fit);
    layout = fit.layout;
  } else {
    return std::nullopt;
  }
  layout.delimiter = header.delimiter;
  layout.header = header.record.fields;
  layout.body_offset = header.body_offset;
  layout.body_row = header.body_row;
  require_no_row_above(document, layout, header.record.row);
  return layout;
}

}  // namespace tieout::first_reader
