#include "replay/inputs/workbook.h"

#include <utility>

#include <pugixml.hpp>

#include "replay/core/time.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/numbers.h"
#include "replay/inputs/publishers.h"

namespace tieout::inputs {
namespace {

constexpr uint64_t kMaxRows = 1'048'576;
constexpr size_t kMaxSheetColumns = 16'384;

/// Some writers put a namespace prefix on every element.
bool is(const char* name, std::string_view wanted) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1) == wanted;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is(node.name(), name); });
}

/// One XML member. It is empty if there is none of that name.
class Part {
 public:
  Part(const Zip& zip, const std::string& member) {
    if (!zip.has(member)) return;
    if (zip.size_of(member) > kMaxSheetBytes) {
      refuse("{}: {} is larger than the limit of {} MiB. Save the sheet as CSV.", zip.name(), member,
             kMaxSheetBytes >> 20);
    }
    zip.extract(member, [&](ByteView piece) { text_ += piece; });
    if (!document_.load_buffer_inplace(text_.data(), text_.size(),
                                       pugi::parse_default | pugi::parse_ws_pcdata_single)) {
      refuse("{}: {} is not sound XML. Open the workbook and save it again.", zip.name(), member);
    }
  }
  pugi::xml_node root() const { return document_.document_element(); }

 private:
  Bytes text_;
  pugi::xml_document document_;
};

std::string rich_text(pugi::xml_node item) {
  std::string text = child(item, "t").child_value();
  for (const pugi::xml_node run : item.children()) {
    if (is(run.name(), "r")) text += child(run, "t").child_value();
  }
  return replace_all(text, "_x000D_", "");
}

/// From 0, for a reference such as AB12.
size_t column_of(std::string_view reference) {
  size_t column = 0;
  for (size_t i = 0; i < std::min<size_t>(reference.size(), 4) && is_letter(reference[i]); ++i) {
    column = column * 26 + static_cast<size_t>(reference[i] & 31);
  }
  return column - 1;
}

/// Cells merged down a column, whose value is stored only in the top one.
class MergedCells {
 public:
  explicit MergedCells(pugi::xml_node sheet) {
    const auto row_of = [](std::string_view cell) {
      return parse_count(cell.substr(std::min(cell.find_first_of("0123456789"), cell.size()))).value_or(0);
    };
    for (const pugi::xml_node merged : child(sheet, "mergeCells").children()) {
      const auto ends = split(merged.attribute("ref").value(), ':');
      if (row_of(ends.back()) > row_of(ends[0]))
        last_rows_[{row_of(ends[0]), column_of(ends[0])}] = row_of(ends.back());
    }
  }

  /// For each row in turn, with its cells by column. A name or date is repeated. A number could be each row's
  /// or their total.
  void fill(uint64_t row, std::map<size_t, std::string>& cells) {
    std::erase_if(open_, [&](const auto& entry) { return entry.second.first < row; });
    // A heading merged over two rows leaves the lower one empty.
    if (cells.empty()) return;
    for (const auto& [column, merged] : open_) cells.try_emplace(column, merged.second);
    for (const auto& [column, text] : cells) {
      if (const auto found = last_rows_.find({row, column}); found != last_rows_.end())
        open_[column] = {found->second, text.starts_with(kNumberCell) ? std::string(kMergedNumber) : text};
    }
  }

 private:
  std::map<std::pair<uint64_t, size_t>, uint64_t> last_rows_;  ///< by the top cell's row and column
  std::map<size_t, std::pair<uint64_t, std::string>> open_;    ///< last row and text, by column
};

void append_field(std::string& line, std::string text) {
  for (char& c : text) c = c == '\n' || c == '\r' ? ' ' : c;
  line += text.find_first_of("\",") == std::string::npos ? text : '"' + replace_all(text, "\"", "\"\"") + '"';
}

}  // namespace

Workbook::Workbook(const Zip& zip, bool is_statement) : zip_(zip), is_statement_(is_statement) {
  const Part book(zip, "xl/workbook.xml");
  const Part links(zip, "xl/_rels/workbook.xml.rels");
  from_1904_ = child(book.root(), "workbookPr").attribute("date1904").as_bool();
  uncalculated_ = child(book.root(), "calcPr").attribute("fullCalcOnLoad").as_bool();
  for (const pugi::xml_node sheet : child(book.root(), "sheets").children()) {
    const char* const id =
        sheet.find_attribute([](pugi::xml_attribute a) { return is(a.name(), "id"); }).value();
    const std::string target = links.root().find_child_by_attribute("Id", id).attribute("Target").value();
    const std::string_view state = sheet.attribute("state").as_string("visible");
    sheets_.push_back({sheet.attribute("name").value(),
                       target.starts_with('/') ? target.substr(1) : "xl/" + target, state != "visible"});
    if (!zip.has(sheets_.back().part) || sheets_.back().name.empty()) {
      refuse("{}: the sheet {} is missing from the file. Open the workbook and save it again.", zip.name(),
             sheets_.back().name);
    }
  }
  const Part strings(zip, "xl/sharedStrings.xml");
  for (const pugi::xml_node item : strings.root().children()) shared_.push_back(rich_text(item));
  read_styles();
}

Workbook::Style Workbook::style_of(unsigned id, std::string_view code) const {
  // Built-in formats: ECMA-376 part 1, section 18.8.30.
  if (code.empty()) {
    if (id == 9 || id == 10) return Style::percent;
    if (id == 17 && is_statement_) return Style::month;
    if (id >= 14 && id <= 17) return Style::date;
    if (id == 22) return Style::date_and_time;
    return (id >= 18 && id <= 21) || (id >= 45 && id <= 47) ? Style::time : Style::plain;
  }
  std::string marks;
  for (size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || (code[i] == '[' && !lower_case(code.substr(i, 2)).ends_with('h'))) {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      marks += code[i];
    }
  }
  const auto has = [&](const char* any) { return marks.find_first_of(any) != std::string::npos; };
  if (is_statement_ && has("yY") && has("mM") && !has("dDhH")) return Style::month;
  if (is_statement_ && !has("yYdDhH") && squashed(code.substr(0, code.find(';'))).ends_with("0cr"))
    return Style::credit_if_positive;
  if (has("yYdD")) return has("hH") ? Style::date_and_time : Style::date;
  if (has("hH")) return Style::time;
  return has("%") ? Style::percent : Style::plain;
}

void Workbook::read_styles() {
  const Part styles(zip_, "xl/styles.xml");
  for (const pugi::xml_node format : child(styles.root(), "cellXfs").children()) {
    const pugi::xml_attribute id = format.attribute("numFmtId");
    const pugi::xml_node custom =
        child(styles.root(), "numFmts").find_child_by_attribute("numFmtId", id.value());
    styles_.push_back(style_of(id.as_uint(), custom.attribute("formatCode").value()));
  }
}

std::string Workbook::number_text(std::string_view stored, size_t style_index) const {
  const std::optional<Decimal> number = parse_stored_number(stored);
  if (!number) return std::string(stored);
  const Style style = style_index < styles_.size() ? styles_[style_index] : Style::plain;
  if (style == Style::percent) return kNumberCell + (*number * Decimal(100)).to_string() + "%";
  if (style == Style::credit_if_positive)
    return kNumberCell + number->abs().to_string() + (*number < Decimal() ? " DR" : " CR");
  if (style == Style::plain || *number < Decimal() || *number > Decimal(2'900'000))
    return kNumberCell + number->to_string();

  const auto seconds =
      static_cast<int64_t>((number->rounded(12) * Decimal(kSecondsPerDay)).rounded(0).units());
  const auto clock = [](int64_t s) {
    return fmt::format("{:02}:{:02}:{:02}", s / kSecondsPerHour, s / 60 % 60, s % 60);
  };
  if (seconds <= kSecondsPerDay + kSecondsPerHour) return clock(seconds);
  const Day day = Day{from_1904_ ? -24'107 : -25'569} + static_cast<int>(seconds / kSecondsPerDay);
  if (style == Style::month && day == day.month_start() && seconds % kSecondsPerDay == 0)
    return day.month_name();
  if ((style == Style::date || style == Style::month) && seconds % kSecondsPerDay == 0)
    return day.to_string();
  return day.to_string() + " " + clock(seconds % kSecondsPerDay);
}

Content Workbook::as_csv(const Sheet& sheet) const {
  const auto text_of = [&](pugi::xml_node cell) -> std::string {
    const std::string_view type = cell.attribute("t").value();
    const std::string_view value = child(cell, "v").child_value();
    if (type == "inlineStr") return rich_text(child(cell, "is"));
    if (value.empty()) return child(cell, "f").empty() || type == "str" ? "" : std::string(kUnsavedFormula);
    if (uncalculated_ && value == "0" && !child(cell, "f").empty()) return std::string(kUnsavedFormula);
    if (type == "b") return value == "1" ? "true" : "false";
    if (type == "s") {
      const uint64_t index = parse_count(value).value_or(UINT64_MAX);
      return index < shared_.size() ? shared_[index] : "#REF!";
    }
    return type.empty() || type == "n" ? number_text(value, cell.attribute("s").as_uint())
                                       : std::string(value);
  };
  const Part part(zip_, sheet.part);
  MergedCells merged(part.root());
  Content csv;
  uint64_t written = 0;
  for (const pugi::xml_node row : child(part.root(), "sheetData").children()) {
    const uint64_t number = row.attribute("r").as_ullong(written + 1);
    bool sound = number > written && number <= kMaxRows;
    std::string line(sound ? number - written - 1 : 0, '\n');
    std::map<size_t, std::string> cells;
    size_t next = 0;
    size_t size = 0;
    for (const pugi::xml_node cell : row.children()) {
      const size_t column = cell.attribute("r").empty() ? next : column_of(cell.attribute("r").value());
      sound = sound && column >= next && column < kMaxSheetColumns && size <= kMaxRowBytes;
      next = column + 1;
      std::string text = sound ? text_of(cell) : "";
      size += text.size();
      if (!text.empty()) cells.emplace(column, std::move(text));
    }
    merged.fill(number, cells);
    size_t commas = 0;
    for (const auto& [column, text] : cells) {
      line.append(column - std::exchange(commas, column), ',');
      append_field(line, text);
    }
    sound = sound && csv.size() + line.size() <= kMaxSheetBytes;
    if (!sound)
      refuse("{}, sheet {}, row {}: its cells are out of order or too long. Save the sheet as CSV.",
             zip_.name(), sheet.name, number);
    csv.append(line + '\n');
    written = number;
  }
  return csv;
}

}  // namespace tieout::inputs
