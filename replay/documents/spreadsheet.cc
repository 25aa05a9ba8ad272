#include "replay/documents/spreadsheet.h"

#include <sys/mman.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <charconv>
#include <map>
#include <numeric>

#include "ledger/base/files.h"

namespace tieout::documents {
namespace {

using Look = SheetCell::Look;

// Excel's limits.
constexpr size_t kMaxFormulaCharacters = 8192;
constexpr size_t kMaxFormulaNesting = 64;
constexpr size_t kMaxCellCharacters = 32'767;
constexpr int kMaxRowPoints = 409;
/// Of a float's 15 digits, the last may be spoilt by a few operations.
constexpr int kSoundDigits = 14;

constexpr int kOtherWidth = 12;
constexpr int kLinePoints = 15;

/// How many decimals of a number this large a float holds.
int sound_decimals(const Fraction& size) {
  const Decimal whole = size.rounded(0).abs();
  return kSoundDigits - (whole.is_zero() ? 0 : static_cast<int>(whole.to_string().size()));
}

/// As ECMA-376 stores a text: _xHHHH_ stands for a character that XML cannot hold, so text of that shape has
/// its underscore escaped in turn.
std::string stored_text(std::string_view text) {
  const std::string shown = printable(text);
  const auto is_hex = [](char c) {
    return std::string_view("0123456789abcdefABCDEF").find(c) != std::string_view::npos;
  };
  std::string stored;
  for (std::string_view rest = shown; !rest.empty(); rest.remove_prefix(1)) {
    // What follows the digits may itself become an escape, and so start with an underscore.
    const bool looks_escaped = rest.size() > 6 && lower_case(rest.substr(0, 2)) == "_x" &&
                               std::ranges::all_of(rest.substr(2, 4), is_hex) &&
                               (rest[6] == '_' || rest[6] == '\xEF');
    stored += looks_escaped ? "_x005F_" : rest.substr(0, 1);
  }
  return replace_all(replace_all(stored, "\xEF\xBF\xBE", "_xFFFE_"), "\xEF\xBF\xBF", "_xFFFF_");
}

/// Cut short, visibly, if no cell can hold it.
std::string cell_text(std::string_view text) {
  std::string stored = stored_text(text);
  if (stored.size() <= kMaxCellCharacters) return stored;
  do stored.resize(std::min(stored.size(), kMaxCellCharacters - 2) - 1);
  while (!is_utf8(stored));
  return stored + "…";
}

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

/// A heading stands over its numbers, and a text keeps clear of the number before it.
enum class Placing : uint8_t { usual, right, indented };

class Formats {
 public:
  explicit Formats(lxw_workbook* book) : book_(book) {}

  lxw_format* of(const SheetCell& cell, bool wraps, Placing placing) {
    lxw_format*& format = made_[{cell.look, cell.is_input, cell.is_bold, wraps, placing}];
    if (format != nullptr) return format;
    format = workbook_add_format(book_);
    format_set_align(format, LXW_ALIGN_VERTICAL_TOP);
    if (cell.is_bold || cell.look == Look::title || cell.look == Look::heading) format_set_bold(format);
    if (cell.look == Look::money) format_set_num_format(format, "#,##0.00");
    if (cell.look == Look::date) format_set_num_format(format, "yyyy-mm-dd");
    if (cell.look == Look::title) format_set_font_size(format, 14);
    if (cell.look == Look::note) format_set_font_color(format, 0x5B6875);
    if (placing == Placing::right) format_set_align(format, LXW_ALIGN_RIGHT);
    if (placing == Placing::indented) format_set_indent(format, 1);
    if (wraps) format_set_text_wrap(format);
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
  std::map<std::tuple<Look, bool, bool, bool, Placing>, lxw_format*> made_;
};

lxw_error write_cell(lxw_worksheet* sheet, lxw_row_t row, lxw_col_t column, const SheetCell& cell,
                     lxw_format* format) {
  switch (cell.kind) {
    case SheetCell::Kind::blank: return LXW_NO_ERROR;
    case SheetCell::Kind::text:
      return worksheet_write_string(sheet, row, column, cell_text(cell.content).c_str(), format);
    case SheetCell::Kind::number:
      return worksheet_write_number(sheet, row, column, to_double(cell.content), format);
    case SheetCell::Kind::flag:
      return worksheet_write_boolean(sheet, row, column, cell.content == "TRUE" ? 1 : 0, format);
    case SheetCell::Kind::formula: break;
  }
  if (cell.content.size() >= kMaxFormulaCharacters || nesting_of(cell.content) > kMaxFormulaNesting)
    throw std::logic_error("a formula passes Excel's limits");
  if (!cell.result) return worksheet_write_formula_str(sheet, row, column, cell.content.c_str(), format, "");
  return worksheet_write_formula_num(sheet, row, column, cell.content.c_str(), format,
                                     to_double(cell.result->to_string()));
}

/// Lays a sheet out so that no text runs past its last column, which would shrink the printed page.
class SheetWriter {
 public:
  SheetWriter(lxw_workbook* book, const Sheet& sheet, Formats& formats)
      : out_(workbook_add_worksheet(book, sheet.name.c_str())),
        sheet_(sheet),
        formats_(formats),
        widths_(sheet.widths) {
    if (out_ == nullptr) check(LXW_ERROR_MEMORY_MALLOC_FAILED);
    for (const SheetRow& row : sheet.rows) widths_.resize(std::max(widths_.size(), row.size()), kOtherWidth);
  }

  void write() {
    constexpr int kPageWidth = 260;
    worksheet_set_landscape(out_);
    worksheet_fit_to_pages(out_, static_cast<uint16_t>((width_from(0) + kPageWidth - 1) / kPageWidth), 0);
    check(worksheet_set_footer(out_, "&L&A&RPage &P of &N"));
    if (const auto frozen = static_cast<lxw_row_t>(sheet_.frozen_rows); frozen > 0) {
      worksheet_freeze_panes(out_, frozen, 1);
      check(worksheet_repeat_rows(out_, frozen - 1, frozen - 1));
    }
    for (size_t i = 0; i < widths_.size(); ++i)
      check(worksheet_set_column(out_, static_cast<lxw_col_t>(i), static_cast<lxw_col_t>(i), widths_[i],
                                 nullptr));
    for (size_t row = 0; row < sheet_.rows.size(); ++row)
      write_row(static_cast<lxw_row_t>(row), sheet_.rows[row]);
  }

 private:
  int width_from(size_t column) const {
    return std::accumulate(widths_.begin() + static_cast<ptrdiff_t>(column), widths_.end(), 0);
  }

  Placing placing_of(size_t row, size_t column) const {
    const auto is_figure = [&](size_t at, size_t in) {
      if (at >= sheet_.rows.size() || in >= sheet_.rows[at].size()) return false;
      return sheet_.rows[at][in].kind == SheetCell::Kind::number ||
             sheet_.rows[at][in].kind == SheetCell::Kind::formula;
    };
    const SheetCell& cell = sheet_.rows[row][column];
    const size_t body = cell.look == Look::heading ? row + 1 : row;
    if (cell.look == Look::heading && is_figure(body, column)) return Placing::right;
    return cell.kind == SheetCell::Kind::text && column > 0 && is_figure(body, column - 1) ? Placing::indented
                                                                                           : Placing::usual;
  }

  void write_row(lxw_row_t row, const SheetRow& cells) {
    int points = 0;
    for (size_t column = 0; column < cells.size(); ++column) {
      const SheetCell& cell = cells[column];
      const int scale = cell.look == Look::title ? 3 : 2;
      const int length =
          cell.kind == SheetCell::Kind::text ? static_cast<int>(text_width(cell.content)) * scale / 2 : 0;
      const bool is_last = column + 1 == cells.size();
      const int room = is_last ? width_from(column) : widths_[column];
      const bool wraps = length > room || cell.look == Look::paragraph;
      lxw_format* format = formats_.of(cell, wraps, placing_of(row, column));
      if (wraps && is_last && column + 1 < widths_.size())
        check(worksheet_merge_range(out_, row, static_cast<lxw_col_t>(column), row,
                                    static_cast<lxw_col_t>(widths_.size() - 1), "", format));
      // Not every spreadsheet fits a row to its wrapped text, and none does for merged cells.
      const int lines =
          length * 11 / 10 / room + 1 + static_cast<int>(std::ranges::count(cell.content, '\n'));
      if (wraps) points = std::max(points, lines * kLinePoints * scale / 2);
      check(write_cell(out_, row, static_cast<lxw_col_t>(column), cell, format));
    }
    if (points > 0) check(worksheet_set_row(out_, row, std::min(points, kMaxRowPoints), nullptr));
  }

  lxw_worksheet* out_;
  const Sheet& sheet_;
  Formats& formats_;
  std::vector<int> widths_;
};

}  // namespace

size_t Sheet::add_headings(const Strings& headings) {
  SheetRow row;
  for (const std::string& heading : headings) row.push_back(SheetCell::text(heading, Look::heading));
  return add(std::move(row));
}

std::string Sheet::sum_from(char column, size_t first) const {
  return first == next_row() ? "0" : fmt::format("SUM({0}!{1}{2}:{1}{3})", name, column, first, rows.size());
}

std::string column_name(size_t index) {
  constexpr size_t kLetters = 26;
  return (index < kLetters ? "" : column_name(index / kLetters - 1)) +
         static_cast<char>('A' + index % kLetters);
}

std::string rounded_formula(std::string_view formula, size_t decimals, const Fraction& exact,
                            std::optional<Fraction> noisy_as) {
  constexpr int kSpareDecimals = 7;
  const int wanted = static_cast<int>(decimals);
  int cleared =
      std::max(wanted + 1, std::min(wanted + kSpareDecimals, sound_decimals(noisy_as.value_or(exact))));
  // A value just short of a half must not be taken for one.
  while (cleared <= kSoundDigits && exact.rounded(cleared).rounded(wanted) != exact.rounded(wanted))
    ++cleared;
  return fmt::format("ROUND(ROUND({},{}),{})", formula, cleared, decimals);
}

std::string cleared_formula(const std::string& formula, const Fraction& exact, const Fraction& largest_term) {
  const int decimals = sound_decimals(largest_term);
  if (decimals < 0 || Fraction(exact.rounded(decimals)) != exact) return formula;
  return fmt::format("ROUND({},{})", formula, decimals);
}

size_t nesting_of(std::string_view formula) {
  size_t depth = 0;
  size_t deepest = 0;
  bool in_text = false;
  for (const char c : formula) {
    in_text = in_text != (c == '"');
    if (!in_text && c == '(') deepest = std::max(deepest, ++depth);
    if (!in_text && c == ')') --depth;
  }
  return deepest;
}

bool fits_in_formula(std::string_view text) {
  constexpr size_t kLongest = 200;
  return text.size() <= kLongest && stored_text(text) == text;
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
  std::string shown = stored_text(title);
  lxw_doc_properties properties{};
  properties.title = shown.data();
  properties.created = std::max<int64_t>(posix_seconds, 1);
  check(workbook_set_properties(book.get(), &properties));
  Formats formats(book.get());
  for (const Sheet& sheet : sheets) SheetWriter(book.get(), sheet, formats).write();
  check(workbook_close(book.release()));
  return read_file(path, SIZE_MAX / 2);
}

}  // namespace tieout::documents
