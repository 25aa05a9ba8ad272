#include "replay/inputs/layout/find_layout.h"

#include "replay/inputs/layout/across.h"
#include "replay/inputs/layout/publishers.h"
#include "replay/inputs/layout/stated_units.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/layout/table_choice.h"
#include "replay/inputs/layout/titles.h"
#include "replay/inputs/text/stamps.h"

#include <utility>

namespace tieout::inputs {
namespace {

void add_constants(Layout& layout) {
  for (const std::string& constant : layout.options.all("constant")) {
    const auto [name, value] = sides_of(constant);
    // Whatever the file's decimal mark, a typed number has a point.
    layout.add_field(
        name, Decimal::parse(value) && value.find('.') != std::string::npos ? kNumberCell + value : value);
  }
}

/// Finds a date and an hour, or a start and an end, that share a cell.
void split_joined_time(const std::vector<Record>& first, Layout& layout) {
  TimeFields& time = layout.time;
  if (!is_hourly(layout.table->grain) || time.end || time.stamp >= layout.header.size()) return;
  size_t hours = 0;
  size_t stamps = 0;
  std::vector<std::string_view> range_ends;
  for (const Record& record : first) {
    const std::string_view text = text_at(record, time.stamp);
    if (text.empty() || !is_digit(text[0])) continue;
    ++stamps;
    if (!time.date && !parse_time(text) && split_date_and_hour(text)) ++hours;
    const auto range = split_range(text);
    const auto written = parse_time(text);
    // 03:00-04:00 is also a time with its offset, but a column of such times has few offsets.
    if (range && (!written || written->reach == WrittenTime::Reach::time_only))
      range_ends.push_back(range->second);
  }
  const auto is_offset = [](std::string_view end) { return end == "04:00" || end == "05:00"; };
  if (hours > 0) {
    time.joint = TimeFields::Joint::date_and_hour;
    time.joined = time.stamp;
    time.date = layout.add_field(layout.heading(time.joined));
    time.stamp = layout.add_field(layout.heading(time.joined));
  } else if (range_ends.size() == stamps && !std::ranges::all_of(range_ends, is_offset)) {
    time.joint = TimeFields::Joint::start_and_end;
    time.joined = time.stamp;
    time.stamp = layout.add_field(layout.heading(time.joined));
    time.end = layout.add_field(layout.heading(time.joined));
    time.ending = false;
  }
}

/// Drops a column that only seemed to hold the rows' dates or ends.
void drop_idle_times(const std::vector<Record>& first, Layout& layout) {
  TimeFields& time = layout.time;
  if (layout.table->grain != Grain::hour || is_statement(*layout.table) || !time.end) return;
  const auto has_time = [&](const Record& record) {
    return parse_time(text_at(record, time.end)).value_or(WrittenTime()).second.has_value();
  };
  const auto is_bare_hour = [&](const Record& record) {
    return !parse_time(text_at(record, time.stamp)) && parse_hour_number(text_at(record, time.stamp));
  };
  const auto is_date = [&](const Record& record) {
    return parse_time(text_at(record, time.end)).has_value();
  };
  if (std::ranges::any_of(first, is_bare_hour) ||
      (std::ranges::none_of(first, has_time) && std::ranges::none_of(first, is_date)))
    layout.unread.push_back(*std::exchange(time.end, {}));
}

/// False if the document may be something else, and is.
bool lay_out_own(const Document& document, Tables tables, const Headings& headings,
                 const StatementHints& hints, Layout& layout) {
  const std::string where = fmt::format("{}, row {}", document.shown, layout.header_row);
  layout.table = choose_table(document, tables, headings, layout.options);
  if (layout.table == nullptr) return false;
  const Headings::Match match = headings.match(*layout.table);
  if (!match.missing.empty() && !layout.options.has("across") && has_hours_across(headings.kept()))
    refuse_missing(document, layout, headings, match);
  headings.require_sure(*layout.table, match, where);
  if (!match.missing.empty()) refuse_missing(document, layout, headings, match);
  layout.columns = match.columns;
  layout.time = match.time;
  layout.unread = headings.unused(match);
  if (is_statement(*layout.table)) return choose_statement_columns(document, hints.charges, layout);
  if (layout.options.has("credits"))
    refuse("{}: --credits is for a statement. Leave it out.", document.shown);
  if (layout.options.has("across")) lay_across(layout.options.get("across"), {}, where, layout);
  for (size_t i = 0; i < layout.columns.size(); ++i) {
    const std::string& name = layout.table->columns[i].name;
    const Field field = layout.columns[i];
    if (field && *field < layout.header.size() && squashed(layout.header[*field]) != squashed(name) &&
        is_plain_line(layout.header[*field]))
      layout.note(fmt::format("column={}={}", name, layout.header[*field]));
  }
  return true;
}

}  // namespace

std::optional<Layout> find_layout(const Document& document, Tables tables, const Options& options,
                                  Diagnostics& diagnostics, const StatementHints& hints) {
  const HeaderRow found = find_header(document, tables, options);
  if (found.record.fields.empty()) {
    if (document.may_be_other) return std::nullopt;
    refuse("{}: it is empty. Check that it was saved or downloaded whole.", document.shown);
  }
  if (!found.record.fault.empty() && !document.may_be_other)
    refuse("{}, row {}: {}", document.shown, found.record.row, found.record.fault);
  Layout layout;
  layout.options = options;
  layout.delimiter = found.delimiter;
  layout.header = found.record.fields;
  layout.body = found.body;
  layout.header_row = found.record.row;
  layout.is_lenient = hints.is_lenient;
  add_constants(layout);

  const Headings headings(layout.header, options);
  if (options.has("table")) table_named(options.get("table"), tables, document);
  if (is_statement(*tables[0]) && is_published(headings.kept()))
    refuse("{}: this is a publisher's file, not a statement. Give the counterparty's lines.", document.shown);
  if (!lay_out_published(document, tables, headings, layout) &&
      !lay_out_own(document, tables, headings, hints, layout))
    return std::nullopt;

  layout.units.resize(layout.columns.size());
  const std::vector<Record> titles = titles_of(document, layout);
  if (layout.feed == Feed::own) {
    const std::vector<Record> first = first_records(document, layout);
    drop_idle_times(first, layout);
    split_joined_time(first, layout);
    check_market(document, titles, layout, diagnostics);
    settle_units(document, titles, first, layout, diagnostics);
  }
  read_titles(document, titles, layout, diagnostics);
  if (!is_statement(*layout.table)) layout.note("table=" + layout.table->name);
  Strings extra;
  for (const size_t field : layout.unread) extra.push_back(in_quotes(layout.header[field]));
  if (!extra.empty())
    diagnostics.notice("extra " + join(extra), fmt::format("{}: not read, as {} has no such column: {}",
                                                           document.shown, layout.table->name, join(extra)));
  return layout;
}

}  // namespace tieout::inputs
