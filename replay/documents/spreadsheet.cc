#include "replay/documents/spreadsheet.h"

#include <sys/mman.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <charconv>
#include <map>

#include "ledger/base/files.h"

namespace tieout::documents {
namespace {

using Look = SheetCell::Look;

double to_double(std::string_view digits) {
  double value = 0;
  std::from_chars(digits.begin(), digits.end(), value);
  return value;
}

void check(lxw_error error) {
  if (error != LXW_NO_ERROR)
    refuse("the workbook cannot be written: {} Choose fewer lines, or check the disk that holds TMPDIR.",
           lxw_strerror(error));
}

class Formats {
 public:
  explicit Formats(lxw_workbook* book) : book_(book) {}

  lxw_format* of(const SheetCell& cell) {
    lxw_format*& format = made_[{cell.look, cell.is_input, cell.is_bold}];
    if (format != nullptr) return format;
    format = workbook_add_format(book_);
    format_set_align(format, LXW_ALIGN_VERTICAL_TOP);
    if (cell.is_bold || cell.look == Look::title || cell.look == Look::heading) format_set_bold(format);
    if (cell.look == Look::money) format_set_num_format(format, "#,##0.00");
    if (cell.look == Look::date) format_set_num_format(format, "yyyy-mm-dd");
    if (cell.look == Look::title) format_set_font_size(format, 14);
    if (cell.look == Look::note) format_set_font_color(format, 0x5B6875);
    if (cell.look == Look::paragraph) format_set_text_wrap(format);
    if (cell.look == Look::heading) {
      format_set_bottom(format, LXW_BORDER_THIN);
      format_set_bg_color(format, 0xE3EAF1);
    }
    if (cell.is_input) {
      format_set_font_color(format, 0x0000C0);
      format_set_bg_color(format, 0xFFF8DC);
    }
    return format;
  }

 private:
  lxw_workbook* book_;
  std::map<std::tuple<Look, bool, bool>, lxw_format*> made_;
};

lxw_error write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, const SheetCell& cell,
                     lxw_format* format) {
  switch (cell.kind) {
    case SheetCell::Kind::blank: return LXW_NO_ERROR;
    case SheetCell::Kind::text:
      return worksheet_write_string(sheet, row, column, printable(cell.content).c_str(), format);
    case SheetCell::Kind::number:
      return worksheet_write_number(sheet, row, column, to_double(cell.content), format);
    case SheetCell::Kind::flag:
      return worksheet_write_boolean(sheet, row, column, cell.content == "TRUE" ? 1 : 0, format);
    case SheetCell::Kind::formula: break;
  }
  if (!cell.result) return worksheet_write_formula_str(sheet, row, column, cell.content.c_str(), format, "");
  return worksheet_write_formula_num(sheet, row, column, cell.content.c_str(), format,
                                     to_double(cell.result->to_string()));
}

void write_sheet(lxw_workbook* book, const Sheet& sheet, Formats& formats) {
  constexpr int kOtherWidth = 12;
  lxw_worksheet* out = workbook_add_worksheet(book, sheet.name.c_str());
  if (out == nullptr) check(LXW_ERROR_MEMORY_MALLOC_FAILED);
  worksheet_set_landscape(out);
  worksheet_fit_to_pages(out, 1, 0);
  if (sheet.frozen_rows > 0) worksheet_freeze_panes(out, static_cast<lxw_row_t>(sheet.frozen_rows), 1);
  size_t columns = 0;
  for (size_t row = 0; row < sheet.rows.size(); ++row) {
    columns = std::max(columns, sheet.rows[row].size());
    for (size_t column = 0; column < sheet.rows[row].size(); ++column) {
      const SheetCell& cell = sheet.rows[row][column];
      check(write_cell(out, static_cast<lxw_row_t>(row), static_cast<lxw_col_t>(column), cell,
                       formats.of(cell)));
    }
  }
  for (size_t i = 0; i < columns; ++i) {
    check(worksheet_set_column(out, static_cast<lxw_col_t>(i), static_cast<lxw_col_t>(i),
                               i < sheet.widths.size() ? sheet.widths[i] : kOtherWidth, nullptr));
  }
}

}  // namespace

size_t Sheet::add_headings(const Strings& headings) {
  SheetRow row;
  for (const std::string& heading : headings) row.push_back(SheetCell::text(heading, Look::heading));
  return add(std::move(row));
}

std::string column_name(size_t index) {
  constexpr size_t kLetters = 26;
  return (index < kLetters ? "" : column_name(index / kLetters - 1)) +
         static_cast<char>('A' + index % kLetters);
}

std::string rounded_formula(std::string_view formula, size_t decimals) {
  constexpr size_t kSpareDecimals = 7;
  return fmt::format("ROUND(ROUND({},{}),{})", formula, decimals + kSpareDecimals, decimals);
}

Bytes save_workbook(const std::deque<Sheet>& sheets, const std::string& title, int64_t posix_seconds) {
  // The library writes only to a path, so it is given that of a file in memory.
  const int descriptor = ::memfd_create("workbook", MFD_CLOEXEC);
  if (descriptor < 0) check(LXW_ERROR_CREATING_TMPFILE);
  const std::shared_ptr<void> closer(nullptr, [descriptor](void*) { ::close(descriptor); });
  const std::string path = fmt::format("/proc/self/fd/{}", descriptor);
  std::string scratch = std::filesystem::temp_directory_path().string();
  lxw_workbook_options options{};
  options.tmpdir = scratch.data();
  std::unique_ptr<lxw_workbook, decltype(&lxw_workbook_free)> book(workbook_new_opt(path.c_str(), &options),
                                                                   lxw_workbook_free);
  if (!book) check(LXW_ERROR_MEMORY_MALLOC_FAILED);
  std::string shown = printable(title);
  lxw_doc_properties properties{};
  properties.title = shown.data();
  properties.created = std::max<int64_t>(posix_seconds, 1);
  check(workbook_set_properties(book.get(), &properties));
  Formats formats(book.get());
  for (const Sheet& sheet : sheets) write_sheet(book.get(), sheet, formats);
  check(workbook_close(book.release()));
  return read_file(path, SIZE_MAX / 2);
}

}  // namespace tieout::documents
