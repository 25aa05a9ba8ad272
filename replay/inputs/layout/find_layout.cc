#include "replay/inputs/layout/find_layout.h"

#include "replay/inputs/layout/across.h"
#include "replay/inputs/layout/publishers.h"
#include "replay/inputs/layout/stated_units.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/layout/table_choice.h"
#include "replay/inputs/layout/time_fields.h"
#include "replay/inputs/layout/titles.h"

#include <algorithm>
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

/// False if the document may be something else, and is.
bool lay_out_own(const Document& document, Tables tables, const Headings& headings,
                 const StatementHints& hints, Layout& layout) {
  const std::string where = fmt::format("{}, row {}", document.shown, layout.header_row);
  layout.table = choose_table(document, tables, headings, layout.options, layout.is_table_guessed);
  if (layout.table == nullptr) return false;
  const Headings::Match match = headings.match(*layout.table);
  if (!match.missing.empty() && !layout.options.has("across") && has_hours_across(headings.kept()))
    refuse_missing(document, layout, headings, match);
  headings.require_sure(*layout.table, match, where);
  if (!match.missing.empty()) refuse_missing(document, layout, headings, match);
  layout.columns = match.columns;
  layout.time = match.time;
  layout.unread = headings.unused(match);
  if (layout.table->is_statement()) return choose_statement_columns(document, hints.charges, layout);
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
  if (tables[0]->is_statement() && is_published(headings.kept()))
    refuse("{}: this is a publisher's file, not a statement. Give the counterparty's lines.", document.shown);
  const bool is_publishers = lay_out_published(document, tables, headings, layout);
  if (!is_publishers && !lay_out_own(document, tables, headings, hints, layout)) return std::nullopt;
  for (size_t field = 0; is_publishers && field < layout.header.size(); ++field) {
    if (!headings.kept()[field].empty() && std::ranges::count(layout.columns, field) == 0)
      layout.unread.push_back(field);
  }

  layout.units.resize(layout.columns.size());
  const std::vector<Record> titles = titles_of(document, layout);
  const std::vector<Record> first = first_records(document, layout);
  if (layout.feed == Feed::own) settle_time_fields(first, layout);
  if (!is_publishers) check_market(document, titles, first, layout, diagnostics);
  settle_units(document, titles, first, layout, diagnostics);
  read_titles(document, titles, first, layout, diagnostics);
  if (!layout.table->is_statement()) layout.note("table=" + layout.table->name);
  for (const char* option : {"timezone", "hours", "unit", "add-up", "minutes", "across", "congestion"}) {
    if (!layout.is_users() && options.has(option))
      diagnostics.notice(option,
                         fmt::format("warning: {}: --{} was not applied, as this is a publisher's file",
                                     document.shown, option));
  }
  if (is_publishers) layout.unread.clear();
  Strings extra;
  for (const size_t field : layout.unread) extra.push_back(in_quotes(layout.header[field]));
  if (!extra.empty())
    diagnostics.notice("extra " + join(extra), fmt::format("{}: not read, as {} has no such column: {}",
                                                           document.shown, layout.table->name, join(extra)));
  return layout;
}

}  // namespace tieout::inputs
