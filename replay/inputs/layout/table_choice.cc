#include "replay/inputs/layout/table_choice.h"

#include <algorithm>

#include "replay/inputs/layout/across.h"
#include "replay/inputs/layout/layout_file.h"
#include "replay/inputs/layout/publishers.h"
#include "replay/inputs/text/zones.h"

namespace tieout::inputs {
namespace {

/// Whether `table` is a run of the words in `name`.
bool is_named_in(std::string_view name, const std::string& table) {
  const std::string wanted = squashed(table);
  const auto kind = [&](size_t i) {
    return i >= name.size() ? 0
                            : static_cast<int>(is_letter(name[i])) + 2 * static_cast<int>(is_digit(name[i]));
  };
  const auto is_edge = [&](size_t i) { return i == 0 || kind(i - 1) != kind(i); };
  for (size_t from = 0; from < name.size(); ++from) {
    for (size_t to = from + wanted.size(); is_edge(from) && to <= name.size(); ++to) {
      if (is_edge(to) && squashed(name.substr(from, to - from)) == wanted) return true;
    }
  }
  return false;
}

/// Of the tables named, one whose columns are there; of those, the one with the longest name.
const Table* named_in(std::string_view name, Tables tables, const Headings& headings) {
  const auto rank = [&](const Table* table) {
    return std::pair(headings.match(*table).missing.empty(), table->name.size());
  };
  const Table* best = nullptr;
  for (const Table* table : tables) {
    if (is_named_in(name, table->name) && (best == nullptr || rank(table) > rank(best))) best = table;
  }
  return best;
}

Strings names_of(Tables tables) {
  Strings names;
  for (const Table* table : tables) names.push_back(table->name);
  return names;
}

bool resembles(const Headings& headings, const Table& table, const Options& options) {
  const Headings::Match match = headings.match(table);
  const size_t own = headings.count_own(match);
  if (options.has("across")) return own > 0 && match.missing.empty();
  return own >= 2 && match.used.size() > match.missing.size();
}

/// Those that lack nothing, and use the most of the header and the options.
std::vector<const Table*> best_fits(Tables tables, const Headings& headings, const Options& options) {
  const auto [first, second] = sides_of(options.get("across"));
  std::vector<const Table*> fits;
  size_t most = 0;
  for (const Table* table : tables) {
    const Headings::Match match = headings.match(*table);
    // A table of intervals that was not named needs both ends, unless --minutes gives one.
    const bool lacks_end = table->grain == Grain::interval && !match.time.end && !options.has("minutes");
    const size_t used =
        match.used.size() +
        (table->grain == Grain::interval && (match.time.end || !options.has("add-up")) ? 1 : 0);
    if (!match.missing.empty() || lacks_end || used < most ||
        (!first.empty() && !table->find(lower_case(second.empty() ? first : second))))
      continue;
    if (used > most) fits.clear();
    most = used;
    fits.push_back(table);
  }
  return fits;
}

/// A table is close only if most of its columns are there, and not merely a time and a name.
std::string describe_closest(Tables tables, const Headings& headings) {
  std::string hint;
  std::pair<size_t, size_t> best;
  for (const Table* table : tables) {
    const Headings::Match match = headings.match(*table);
    const auto found = static_cast<size_t>(
        std::ranges::count_if(match.columns, [](Field field) { return field.has_value(); }));
    const std::pair score(found, SIZE_MAX - match.missing.size());
    if (found == 0 || match.missing.empty() || match.used.size() <= match.missing.size() ||
        found < match.missing.size() || score <= best)
      continue;
    best = score;
    hint = fmt::format(" The closest is {}, for which it lacks {}.", table->name, join(match.missing));
  }
  return hint;
}

/// What would supply the missing columns, where the header shows it. VALUE and NAME are left for the user.
Strings supply_missing(const Layout& layout, const Headings& headings, const Headings::Match& match) {
  const Table& table = *layout.table;
  Strings keys;
  Strings values;
  for (const std::string& name : match.missing) {
    const auto column = table.find(name);
    if (column) (table.columns[*column].key ? keys : values).push_back(name);
  }
  const std::vector<size_t> spare = headings.unused(match);
  const auto zones = std::ranges::count_if(
      spare, [&](size_t field) { return !zone_named(name_in_heading(layout.header[field])).empty(); });
  const auto place =
      std::ranges::find_if(keys, [&](const std::string& key) { return holds_zones(table.name, key); });
  Strings settings;
  if (!values.empty() && !layout.options.has("across") && is_hourly(table.grain) &&
      has_hours_across(headings.kept())) {
    settings.push_back("across=" + values.back());
    values.pop_back();
  } else if (!values.empty() && !layout.options.has("across") && zones >= 2 && place != keys.end()) {
    settings.push_back(fmt::format("across={}={}", *place, values.back()));
    values.pop_back();
    keys.erase(place);
  } else if (keys.size() + values.size() < match.missing.size()) {
    return {};
  } else if (!values.empty()) {
    std::vector<size_t> measured;
    std::ranges::copy_if(spare, std::back_inserter(measured), [&](size_t field) {
      const auto unit = FileUnit::within(layout.header[field]);
      return spare.size() == 1 || contains({"usage", "consumption"}, squashed(layout.header[field])) ||
             (unit && unit->is_kind_of(table.columns[table.find(values.back()).value_or(0)].unit));
    });
    if (measured.size() != 1) return {};
    settings.push_back(fmt::format("column={}={}", values.back(), layout.header[measured[0]]));
    values.pop_back();
  }
  for (const Strings* names : {&keys, &values}) {
    for (const std::string& name : *names) settings.push_back(fmt::format("constant={}=VALUE", name));
  }
  return settings;
}

}  // namespace

const Table& table_named(std::string_view name, Tables tables, const Document& document) {
  const auto found = std::ranges::find(tables, name, &Table::name);
  if (found == tables.end())
    throw Unplaced(fmt::format("{}: the ledger has no table {}.{} `tieout tables` lists them.",
                               document.shown, name, did_you_mean(name, names_of(tables))));
  return **found;
}

const Table* table_mentioned(std::string_view name, Tables tables) {
  return named_in(name, tables, Headings({}, {}));
}

const Table* choose_table(const Document& document, Tables tables, const Headings& headings,
                          const Options& options, bool& is_guess) {
  const auto is_like = [&](const Table* table) {
    return resembles(headings, *table, options) || squashed(table->name) == squashed(document.sheet);
  };
  if (document.may_be_other && std::ranges::none_of(tables, is_like)) return nullptr;
  if (options.has("table")) return &table_named(options.get("table"), tables, document);
  if (tables.size() == 1) return tables[0];
  if (const Table* table = named_in(document.sheet, tables, headings)) return table;
  const Table* named = named_in(document.file_name, tables, headings);
  if (named != nullptr && (document.sheet.empty() || headings.match(*named).missing.empty())) return named;
  const std::vector<const Table*> fits = best_fits(tables, headings, options);
  is_guess = true;
  if (fits.size() == 1) return fits[0];
  Remedies remedies;
  for (const Table* table : fits) remedies.push_back({"table=" + table->name});
  if (fits.size() > 1)
    ask(remedies, "{}: its columns fit {}. Say which with --table, or name the file after the table.",
        document.shown, join(names_of(fits), " and "));
  if (named != nullptr) return named;
  refuse_if_like_published(headings.kept(), document);
  throw Unplaced(
      fmt::format("{}: neither its name nor its header fits a table.{}{} Give --table{}; `tieout tables` "
                  "lists each table's columns.",
                  document.shown, describe_closest(tables, headings),
                  did_you_mean(Path(document.file_name).stem().string(), names_of(tables)),
                  has_hours_across(headings.kept()) && !options.has("across")
                      ? ", and --across with the column that its hours hold"
                      : ""));
}

void refuse_missing(const Document& document, const Layout& layout, const Headings& headings,
                    const Headings::Match& match) {
  const std::string where = fmt::format("{}, row {}", document.shown, layout.header_row);
  const bool is_wide = has_hours_across(headings.kept()) && !layout.options.has("across");
  if (layout.table->is_statement()) {
    refuse("{0}: a statement needs the column {1}. Add it, or map another with --column {1}=NAME.{2}", where,
           match.missing[0] == "date" ? "date" : "start",
           document.may_be_other ? " If this sheet is only a summary, name the others with --sheet." : "");
  }
  const Strings settings = supply_missing(layout, headings, match);
  Strings typed;
  std::ranges::transform(settings, std::back_inserter(typed), as_typed);
  const bool is_one = match.missing.size() == 1;
  const std::string remedy =
      is_wide || (!settings.empty() && settings[0].starts_with("across"))
          ? fmt::format("If its values run across the page, give {}.",
                        typed.empty() ? "--across" : join(typed, " "))
          : fmt::format("Add {0}, map another with --column {1}=NAME, or give --constant {1}=VALUE.",
                        is_one ? "it" : "them", match.missing[0]);
  const std::string text = fmt::format("{}: {} needs the column{} {}. {}", where, layout.table->name,
                                       is_one ? "" : "s", join(match.missing), remedy);
  throw Unplaced(text, settings.empty() ? Remedies() : Remedies{settings});
}

}  // namespace tieout::inputs
