#include "replay/evidence/workpaper.h"

#include "replay/evidence/line_sheet.h"
#include "replay/evidence/other_rows.h"
#include "replay/evidence/sheet_layout.h"

namespace tieout::evidence {

using documents::Sheet;
using documents::SheetCell;

std::string line_sheet_name(size_t number) { return fmt::format("Line{}", number); }

std::string add_line_sheet(const trace::TracedLine& traced, const trace::Tracer& tracer, size_t number,
                           std::deque<Sheet>& sheets) {
  const Books& books = tracer.books();
  const OwnedLine& line = traced.line;
  Sheet& sheet = sheets.emplace_back(Sheet{line_sheet_name(number), {46, 16, 8, 16, 80}});
  sheet.add({SheetCell::text(line.id.to_string(books.calendar()), SheetCell::Look::title)});
  sheet.add({SheetCell::text(
      fmt::format("{} pays {}, under {}", line.payer, line.payee, books.label(*traced.charge->block->rule)),
      SheetCell::Look::note)});
  const size_t live = sheet.add({SheetCell::text("Workbook amount").bold(), {}, SheetCell::text("$")});
  const size_t exact =
      sheet.add({SheetCell::text("Tieout amount"), SheetCell::money(line.amount), SheetCell::text("$")});
  sheet.add({SheetCell::text("Difference"),
             SheetCell::formula(fmt::format("ROUND(B{}-B{},2)", live, exact), SheetCell::Look::money),
             SheetCell::text("$")});
  sheet.frozen_rows = sheet.add_headings(
      {"Input or step", "Value", "Unit", "Tieout's value", "Source, or the rule's formula"});
  const std::string amount = add_calculation(traced, tracer, sheets);
  sheet.rows[live - 1][1] = SheetCell::formula(amount, SheetCell::Look::money, line.amount.dollars()).bold();
  return fmt::format("{}!B{}", sheet.name, live);
}

void add_workpaper_notes(Sheet& sheet) {
  for (const char* note :
       {"Shaded cells are inputs and parameters. Change one, and the workbook's amount follows; Tieout's "
        "stays.",
        "A spreadsheet computes in binary floats, and Tieout exactly. The difference shows where that "
        "matters.",
        "#N/A is a value that the ledger lacks and that the amount did not need. It is never taken as zero.",
        "Rows were looked up once: changing a name, such as a location, does not fetch another row, and a "
        "peak that moves gives #N/A."}) {
    sheet.add({SheetCell::text(note, SheetCell::Look::note)});
  }
}

WrittenDocument make_workpaper(const Books& books, const std::vector<LineId>& lines, const Party& party,
                               const std::string& basis, const Reproduction& reproduction) {
  if (lines.size() > kMaxWorkpaperLines)
    refuse("a workpaper holds at most {} lines. Make several.", kMaxWorkpaperLines);
  std::deque<Sheet> sheets{{"Summary", {58, 16, 16, 18, 18, 12, 10}}};
  Sheet& summary = sheets[0];
  summary.add({SheetCell::text("Workpaper: " + basis, SheetCell::Look::title)});
  summary.add({});
  summary.add_headings({"Line", "Payer", "Payee", "Workbook amount", "Tieout amount", "Difference", "Sheet"});
  trace::Tracer tracer(books, kPeriodsTraced, engine::Recorder::Detail::every_branch);
  OtherRows other_rows;
  size_t number = 0;
  for (const LineId& id : lines) {
    const trace::TracedLine traced = tracer.trace(id);
    const OwnedLine& line = traced.line;
    const std::string name = id.to_string(books.calendar());

    other_rows.add_own(line, party);
    other_rows.add_shown(traced, tracer);
    const std::string amount = add_line_sheet(traced, tracer, ++number, sheets);

    const size_t row = summary.next_row();
    summary.add({SheetCell::text(name), SheetCell::text(line.payer), SheetCell::text(line.payee),
                 SheetCell::formula(amount, SheetCell::Look::money, line.amount.dollars()),
                 SheetCell::money(line.amount),
                 SheetCell::formula(fmt::format("ROUND(D{0}-E{0},2)", row), SheetCell::Look::money),
                 SheetCell::text(line_sheet_name(number))});
  }
  summary.add({});
  const Strings warnings = other_rows.notices(party);
  for (const Strings* list : {&reproduction.warnings, &warnings}) {
    for (const std::string& warning : *list) summary.add({SheetCell::text(warning).bold()});
  }
  add_workpaper_notes(summary);
  summary.add({});
  reproduction.add_to(summary);
  return {save_workbook(sheets, "Workpaper", reproduction.posix_seconds), warnings};
}

}  // namespace tieout::evidence
