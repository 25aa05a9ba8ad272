#include "replay/ingest/lookalikes.h"

#include "replay/catalog/held.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/zones.h"

#include <utility>

namespace tieout::ingest {
namespace {

void for_each_name(const Table& table, ByteView key, ByteView values,
                   const std::function<void(size_t column, std::string_view)>& visit) {
  const auto parts = split(key, kKeySeparator);
  for (size_t i = 0; i < table.key_count(); ++i) visit(i, parts[i]);
  cells::Reader reader(values, 0);
  for (size_t i = table.key_count(); !is_hourly(table.grain) && i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    const ByteView cell = reader.cell(column.kind);
    if (const auto text = column.kind == ColumnKind::text ? cells::Reader(cell, 0).text() : std::nullopt)
      visit(i, *text);
  }
}

using HeldNames = std::map<std::pair<size_t, std::string>, std::set<std::string, std::less<>>>;

/// From the rows nearest to `time`, until `is_enough`.
HeldNames held_names(const EventSource& events, const Catalog& catalog, const Table& table, int32_t time,
                     const std::function<bool(const HeldNames&)>& is_enough) {
  std::vector<TimeRange> pieces = pieces_of(events, table, TimeRange::all());
  std::ranges::stable_sort(pieces, {}, [&](TimeRange piece) { return std::abs(int64_t{piece.from} - time); });
  HeldNames names;
  std::set<std::string, std::less<>> keys;
  size_t rows = 0;
  for (auto piece = pieces.begin();
       piece != pieces.end() && rows < inputs::kRowsComparedByName && !is_enough(names); ++piece) {
    for (const HeldInput& held : latest_versions(events, catalog, table, *piece)) {
      ++rows;
      if (held.is_retraction() ||
          (is_hourly(table.grain) && (keys.contains(held.key()) || !keys.emplace(held.key()).second)))
        continue;
      for_each_name(
          table, held.key(),
          cells::to_rows(held.cells, *held.definition, table.value_count(), held.position)[0].cells,
          [&](size_t column, std::string_view text) { names[{column, squashed(text)}].emplace(text); });
    }
  }
  return names;
}

}  // namespace

void NameFinder::find(const Table& table, std::span<const StagedRow> rows, std::vector<NewName>& names) {
  if (std::exchange(table_, &table) != &table || !is_hourly(table.grain)) last_keys_.clear();
  const size_t before = names.size();
  auto known = last_keys_.begin();
  for (size_t i = 0; i < rows.size(); ++i) {
    const StagedRow& row = rows[i];
    if (i > 0 && rows[i - 1].key == row.key) continue;
    while (known != last_keys_.end() && *known < row.key) ++known;
    if (known != last_keys_.end() && *known == row.key) continue;
    for_each_name(table, row.key, row.cells, [&](size_t column, std::string_view text) {
      names.push_back({column, std::string(text), row.source, row.line});
    });
  }
  if (names.size() == before) return;
  last_keys_.clear();
  for (const StagedRow& row : rows) {
    if (last_keys_.empty() || last_keys_.back() != row.key) last_keys_.emplace_back(row.key);
  }
}

void Lookalikes::add(const Table& table, int32_t time, const NewName& name) {
  const std::string plain = squashed(name.text);
  if (plain.empty()) return;
  std::vector<NewName>& known =
      tables_.try_emplace(table.name, Names{time, {}}).first->second.spellings[{name.column, plain}];
  if (std::ranges::count(known, name.text, &NewName::text) == 0) known.push_back(name);
}

void Lookalikes::report(const EventSource& events, const Catalog& catalog, const ReadSources& sources,
                        inputs::Diagnostics& diagnostics) const {
  const auto place = [&](const NewName& name) {
    return fmt::format("{}, row {}", sources.at(name.source).shown, name.line);
  };
  for (const auto& [table, names] : tables_) {
    const auto is_held = [](const HeldNames& held, const auto& group, const NewName& name) {
      return held.contains(group) && held.at(group).contains(name.text);
    };
    const HeldNames held =
        held_names(events, catalog, catalog.table(table), names.time, [&](const HeldNames& so_far) {
          return std::ranges::all_of(names.spellings, [&](const auto& entry) {
            return std::ranges::all_of(
                entry.second, [&](const NewName& name) { return is_held(so_far, entry.first, name); });
          });
        });
    for (const auto& [group, spellings] : names.spellings) {
      const NewName first = std::ranges::min(
          spellings, {}, [](const NewName& name) { return std::pair(name.source, name.line); });
      for (const NewName& name : spellings) {
        const bool is_zone = catalog.table(table).columns[name.column].name == "zone" &&
                             !is_held(held, group, name) &&
                             !sources.at(name.source).options.has("names-as-written");
        if (const std::string_view zone =
                is_zone && inputs::zone_named(name.text).empty() ? inputs::zone_like(name.text) : "";
            !zone.empty())
          diagnostics.notice("near zones",
                             fmt::format("{}: {} was read as a name of its own. If it is {}, write that",
                                         place(name), inputs::in_quotes(name.text), zone));
        if (is_held(held, group, name) || (!held.contains(group) && name.text == first.text)) continue;
        diagnostics.notice("lookalikes",
                           held.contains(group)
                               ? fmt::format("{}: {} is new to {}, which holds {}. If they are the same, "
                                             "retract one, or both will count",
                                             place(name), inputs::in_quotes(name.text), table,
                                             inputs::in_quotes(*held.at(group).begin()))
                               : fmt::format("{}: {} is new to {}, beside {} in {}. If they are the same, "
                                             "spell them alike, or both will count",
                                             place(name), inputs::in_quotes(name.text), table,
                                             inputs::in_quotes(first.text), place(first)));
      }
    }
  }
}

}  // namespace tieout::ingest
