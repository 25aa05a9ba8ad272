#include "replay/core/cells.h"
#include "replay/evidence/audit_content.h"
#include "replay/evidence/sheet_layout.h"
#include "replay/evidence/workpaper.h"
#include "replay/trace/explanation.h"

namespace tieout::evidence {
namespace {

using documents::Sheet;
using documents::SheetCell;

/// A line that carries a value may rest on years of rows.
constexpr size_t kRowsToVouch = 50;

/// "da_mwh 10; actual_mwh 12". An hour's intervals have commas between them.
std::string values_of(const trace::Input& input, const Books& books) {
  constexpr size_t kIntervalsShown = 15;
  Block block;
  for (const BlockRef& ref : books.events().find(input.table->name, {input.time, input.time})) {
    if (ref.first <= input.event && input.event < ref.first + ref.count) books.events().read(ref, block);
  }
  const EventView& event = *std::ranges::find(block.events.list(), input.event, &EventView::position);
  const InputEvent held = decode_input(event);
  const Table& table = books.catalog().definition(held.definition, event.position);
  const cells::TextRows text = cells::to_text(held.cells, table, table.value_count(), event.position);
  Strings columns;
  for (size_t i = 0; i < table.value_count(); ++i) {
    Strings values;
    for (const cells::TextRow& row : text.rows) values.push_back(row.values[i]);
    if (!std::ranges::all_of(values, &std::string::empty))
      columns.push_back(fmt::format("{} {}", table.columns[table.key_count() + i].name,
                                    join_first(values, kIntervalsShown)));
  }
  return text.rows.empty() ? "retracted" : join(columns, "; ");
}

void add_row_to_vouch(Sheet& sheet, const std::string& line, const Strings& what, const Provenance& from,
                      uint32_t row) {
  documents::SheetRow cells{SheetCell::text(line)};
  for (const std::string& text : what) cells.push_back(SheetCell::text(text));
  cells.insert(
      cells.end(),
      {SheetCell::text(from.file + (from.sheet.empty() ? "" : ", sheet " + from.sheet) + from.derived()),
       row == 0 ? SheetCell() : SheetCell::number(Decimal(row)),
       SheetCell::text(AuditContent::signer_of(from)), SheetCell::text(" ").as_input()});
  sheet.add(std::move(cells));
}

}  // namespace

AuditWorkpapers make_workpapers(const AuditContent& content, OtherRows& other_rows) {
  const Books& books = content.books;
  AuditWorkpapers made{{{"Vouch", {8, 14, 22, 23, 34, 32, 8, 11, 12}}}, {}};
  Sheet& vouch = made.sheets[0];
  vouch.frozen_rows = vouch.add_headings(
      {"Sheet", "Table", "Key", "Time", "Values", "File", "Row", "Signed by", "Vouched by"});
  for (const audit::SampledLine& sampled : content.audit.sample.lines) {
    trace::Tracer tracer(books, kPeriodsTraced, engine::Recorder::Detail::every_branch);
    const trace::TracedLine traced = tracer.trace(sampled.line.id);
    other_rows.add_own(traced.line, content.audit.party);
    other_rows.add_shown(traced, tracer);
    made.amounts.push_back(add_line_sheet(traced, tracer, made.amounts.size() + 1, made.sheets));
    const std::string name = line_sheet_name(made.amounts.size());
    vouch.add(
        {SheetCell::text(name).bold(), SheetCell::text(sampled.line.id.to_string(books.calendar())).bold()});

    const std::vector<audit::PairedRow>& theirs = content.audit.examined(sampled).pairing.billed.rows;
    size_t listed = 0;
    for (const audit::PairedRow& row : theirs) {
      if ((theirs.size() > kRowsToVouch && !row.span.holds(sampled.line.id.start)) || ++listed > kRowsToVouch)
        continue;
      const std::string factors =
          fmt::format("{}{}", row.quantity ? "quantity " + row.quantity->to_string() + "; " : "",
                      row.rate ? "rate " + row.rate->to_string(2) + "; " : "");
      add_row_to_vouch(vouch, name,
                       {"statement " + row.statement->id, row.code + "/" + row.subject,
                        row.span.to_string(books.calendar()),
                        factors + "amount " + row.statement->as_billed(row.amount).to_string(2)},
                       RecordedRows(books.events(), *row.statement).provenance(row.place), row.place.row);
    }
    // Only the branches that were taken bear on the amount.
    trace::Tracer plain(books);
    std::vector<const trace::Input*> inputs = plain.trace(sampled.line.id).inputs();
    const auto is_of_another_hour = [&](const trace::Input* input) {
      return is_hourly(input->table->grain) && input->time != sampled.line.id.start.number;
    };
    std::ranges::stable_sort(inputs, {}, is_of_another_hour);
    for (const trace::Input* input : std::span(inputs).first(std::min(kRowsToVouch, inputs.size()))) {
      const trace::UsedInput used = describe(*input, plain);
      add_row_to_vouch(vouch, name, {used.table, used.key, used.time, values_of(*input, books)},
                       used.provenance, used.row);
    }
    if (inputs.size() > kRowsToVouch)
      vouch.add({SheetCell::text(name),
                 SheetCell::text(fmt::format("and {}, which `tieout explain --format csv` lists",
                                             count_of(inputs.size() - kRowsToVouch, "more row")),
                                 SheetCell::Look::note)});
  }
  return made;
}

}  // namespace tieout::evidence
