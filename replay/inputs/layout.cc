#include "replay/inputs/layout.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/habits.h"
#include "replay/inputs/headings.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/stamps.h"
#include "replay/inputs/statement_layout.h"

namespace tieout::inputs {
namespace {

using Tables = std::span<const Table* const>;

struct FoundHeader {
  char delimiter = ',';
  Record record;
  CsvReader::Place body;
  std::pair<size_t, size_t> score;  ///< names that we know, then fields
};

/// More than kMaxColumns where no later row could be a better header.
size_t known_names(const Strings& fields, Tables tables, const Options& options) {
  constexpr size_t kCertain = kMaxColumns + 4;
  constexpr size_t kEnoughNames = 4;
  if (is_published(fields)) return kCertain;
  const Headings headings(fields, options);
  size_t best = 0;
  for (const Table* table : tables) {
    const Headings::Match match = headings.match(*table);
    if (match.missing.empty() && match.used.size() == fields.size() && fields.size() >= kEnoughNames)
      return kCertain;
    best = std::max(best, match.used.size());
  }
  return best;
}

/// Of the first rows under each delimiter, the earliest with the most names that we know.
FoundHeader find_header(const Document& document, Tables tables, const Options& options) {
  FoundHeader best;
  for (const char delimiter : std::string_view(document.sheet.empty() ? ",;\t|" : ",")) {
    CsvReader reader(document.text, delimiter, {});
    Record record;
    for (uint32_t seen = 0; seen <= kMaxTitleRows && reader.next(record);) {
      if (record.blank()) continue;
      ++seen;
      if (record.fields.size() == 1 && !best.record.fields.empty()) continue;
      const size_t known = known_names(record.fields, tables, options);
      if (known > best.score.first || (best.score.first == 0 && record.fields.size() > best.score.second)) {
        best = {delimiter, record, reader.place(), {known, record.fields.size()}};
      }
      if (known > kMaxColumns) return best;
    }
  }
  return best;
}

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

class Chooser {
 public:
  Chooser(const Document& document, Tables tables, const Headings& headings)
      : document_(document), tables_(tables), headings_(headings) {
    for (const Table* table : tables) names_.push_back(table->name);
  }

  const Table& by_name(std::string_view name) const {
    const auto found = std::ranges::find(tables_, name, &Table::name);
    if (found == tables_.end()) {
      refuse("{}: the ledger has no table {}.{} `tieout tables` lists them.", document_.shown, name,
             did_you_mean(name, names_));
    }
    return **found;
  }

  /// Null if the document is something else.
  const Table* choose(std::string_view option) const {
    const auto is_sheet_name = [&](const std::string& name) {
      return squashed(name) == squashed(document_.sheet);
    };
    if (document_.may_be_other && !resembles_any() && std::ranges::none_of(names_, is_sheet_name))
      return nullptr;
    if (!option.empty()) return &by_name(option);
    if (tables_.size() == 1) return tables_[0];
    if (const Table* table = named_in(document_.sheet, tables_, headings_)) return table;
    const Table* named = named_in(document_.file_name, tables_, headings_);
    if (named != nullptr && (document_.sheet.empty() || headings_.match(*named).missing.empty()))
      return named;
    const Strings fits = best_fits();
    if (fits.size() == 1) return &by_name(fits[0]);
    if (fits.size() > 1)
      refuse("{}: its columns fit {}. Say which with --table, or name the file after the table.",
             document_.shown, join(fits, " and "));
    if (named != nullptr) return named;
    const Table& closest = **std::ranges::max_element(
        tables_, {}, [&](const Table* table) { return headings_.match(*table).used.size(); });
    const Headings::Match match = headings_.match(closest);
    const std::string hint = match.used.size() < 2 ? ""
                                                   : fmt::format(" The closest is {}, for which it lacks {}.",
                                                                 closest.name, join(match.missing));
    refuse(
        "{}: neither its name nor its header fits a table.{}{} Give --table; `tieout tables` lists each "
        "table's columns.",
        document_.shown, hint, did_you_mean(Path(document_.file_name).stem().string(), names_));
  }

 private:
  bool resembles_any() const {
    return std::ranges::any_of(tables_, [&](const Table* table) {
      const Headings::Match match = headings_.match(*table);
      return match.used.size() >= 2 && match.used.size() > match.missing.size();
    });
  }

  Strings best_fits() const {
    Strings fits;
    size_t most = 0;
    for (const Table* table : tables_) {
      const Headings::Match match = headings_.match(*table);
      if (!match.missing.empty() || match.used.size() < most) continue;
      if (match.used.size() > most) fits.clear();
      most = match.used.size();
      fits.push_back(table->name);
    }
    return fits;
  }

  const Document& document_;
  Tables tables_;
  const Headings& headings_;
  Strings names_;
};

void apply(const Publication& publication, const Headings& headings, Layout& layout, Strings& missing) {
  const auto field = [&](const std::string& name) -> Field {
    if (const Field chosen = headings.mapped(name)) return chosen;
    const auto found = publication.fields.find(name);
    return found == publication.fields.end() ? Field() : found->second;
  };
  layout.feed = publication.feed;
  for (const Column& column : layout.table->columns) {
    layout.columns.push_back(field(column.name));
    if (!layout.columns.back() && !column.optional) missing.push_back(column.name);
  }
  layout.time.clock = field("stamp_utc") ? "utc" : "";
  layout.time.stamp = field(layout.time.clock.empty() ? "stamp" : "stamp_utc");
  layout.time.label = field("zone label");
  layout.time.ending = false;
  layout.current = field("current");
  if (!layout.time.stamp) missing.emplace_back("the time stamp");
}

/// Says what stands above the header, which is not read. Sorting a sheet can leave its rows there.
void look_above_header(const Document& document, const Layout& layout, uint32_t header_row,
                       Diagnostics& diagnostics) {
  CsvReader reader(document.text, layout.delimiter, {});
  bool noted = false;
  for (Record record; reader.next(record) && record.row < header_row;) {
    if (record.blank() || record.fields[0].starts_with("sep=")) continue;
    bool is_row =
        parse_time(text_at(record, layout.time.date ? layout.time.date : layout.time.stamp)).has_value();
    for (size_t i = 0; i < layout.columns.size(); ++i)
      is_row = is_row && (layout.table->columns[i].optional || !text_at(record, layout.columns[i]).empty());
    if (is_row) {
      refuse(
          "{}, row {}: it holds values, and stands above the header in row {}. Move the header to the top.",
          document.shown, record.row, header_row);
    }
    if (std::exchange(noted, true)) continue;
    diagnostics.notice(
        "title", fmt::format("{}: what stands above the header in row {} was not read, starting with {}",
                             document.shown, header_row,
                             in_quotes(*std::ranges::find_if_not(record.fields, &std::string::empty))));
  }
}

}  // namespace

std::optional<Layout> find_layout(const Document& document, Tables tables, const Options& options,
                                  Diagnostics& diagnostics, const StatementHints& hints) {
  const FoundHeader found = find_header(document, tables, options);
  if (found.record.fields.empty()) {
    if (document.may_be_other) return std::nullopt;
    refuse("{}: it is empty. Check that it was saved or downloaded whole.", document.shown);
  }
  const std::string where = fmt::format("{}, row {}", document.shown, found.record.row);
  if (!found.record.fault.empty() && !document.may_be_other) refuse("{}: {}", where, found.record.fault);
  Layout layout;
  layout.delimiter = found.delimiter;
  layout.header = found.record.fields;
  layout.body = found.body;
  layout.header_row = found.record.row;
  if (!is_statement(*tables[0]) && !(options.get("across").empty() && options.get("credits").empty()))
    refuse("{}: --across and --credits are for a statement. Leave them out.", document.shown);

  const Headings headings(layout.header, options);
  const Chooser chooser(document, tables, headings);
  if (!options.get("table").empty()) chooser.by_name(options.get("table"));
  Strings missing;
  if (is_statement(*tables[0]) && is_published(headings.kept()))
    refuse("{}: this is a publisher's file, not a statement. Give the counterparty's lines.", document.shown);
  if (const auto publication = recognise(headings.kept(), document, options.get("table"))) {
    layout.table = &chooser.by_name(publication->table);
    apply(*publication, headings, layout, missing);
    if (!missing.empty())
      refuse("{}: it has no column for {}. Download it again with that column.", where, join(missing));
    look_above_header(document, layout, found.record.row, diagnostics);
    return layout;
  }
  layout.table = chooser.choose(options.get("table"));
  if (layout.table == nullptr) return std::nullopt;
  const Headings::Match match = headings.match(*layout.table);
  if (const std::string objection = headings.objection(*layout.table, match); !objection.empty())
    refuse("{}: {}", where, objection);
  if (!match.missing.empty() && is_statement(*layout.table)) {
    refuse("{}: a statement needs the column start. Add it, or map another with --column start=NAME.{}",
           where,
           document.may_be_other ? " If this sheet is only a summary, name the others with --sheet." : "");
  }
  if (!match.missing.empty()) {
    refuse("{}: {} needs the column{} {}. Add {}, or map another with --column {}=NAME.", where,
           layout.table->name, match.missing.size() == 1 ? "" : "s", join(match.missing),
           match.missing.size() == 1 ? "it" : "them", match.missing[0]);
  }
  layout.columns = match.columns;
  layout.time = match.time;
  layout.unread = headings.unused(match);
  layout.is_lenient = hints.is_lenient;
  if (is_statement(*layout.table) && !choose_statement_columns(document, options, hints.charges, layout))
    return std::nullopt;
  look_above_header(document, layout, found.record.row, diagnostics);
  Strings extra;
  for (const size_t field : layout.unread) extra.push_back(in_quotes(layout.header[field]));
  if (!extra.empty())
    diagnostics.notice("extra " + join(extra), fmt::format("{}: not read, as {} has no such column: {}",
                                                           document.shown, layout.table->name, join(extra)));
  return layout;
}

}  // namespace tieout::inputs
