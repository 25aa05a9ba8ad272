#include "replay/first_reader/sheets.h"

#include <pugixml.hpp>

#include "replay/first_reader/values.h"

namespace tieout::first_reader {
namespace {

constexpr uint64_t kSheetBytes = uint64_t{512} << 20;

template <typename Named>
bool is_called(Named named, std::string_view wanted) {
  const std::string_view name = named.name();
  return name.substr(name.find(':') + 1) == wanted;
}

pugi::xml_node operator/(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is_called(node, name); });
}

struct Xml {
  Bytes text;
  pugi::xml_document document;

  Xml(const Zip& zip, const std::string& member) {
    if (!zip.has(member)) return;
    require(zip.size_of(member) <= kSheetBytes);
    zip.extract(member, [&](ByteView piece) { text += piece; });
    require(document.load_buffer_inplace(text.data(), text.size(),
                                         pugi::parse_default | pugi::parse_ws_pcdata_single));
  }
  pugi::xml_node root() const { return document.document_element(); }
};

std::string text_with_runs(pugi::xml_node item) {
  std::string text = (item / "t").child_value();
  for (const pugi::xml_node run : item) text += is_called(run, "r") ? (run / "t").child_value() : "";
  return replace_all(text, "_x000D_", "");
}

/// The row from 1 and the column from 0.
std::pair<uint64_t, size_t> place_of(std::string_view cell) {
  size_t column = 0;
  for (const char c : cell.substr(0, 4)) {
    if (!is_letter(c)) break;
    column = column * 26 + static_cast<size_t>(c & 31);
  }
  return {parse_count({std::ranges::find_if(cell, is_digit), cell.end()}).value_or(0), column - 1};
}

Sheets::Format format_of(unsigned id, std::string_view code) {
  using enum Sheets::Format;
  std::string marks;
  if (code.empty() && (id == 9 || id == 10)) return percent;
  if (code.empty() && id >= 14 && id <= 17) return date;
  if (code.empty() && ((id >= 18 && id <= 22) || (id >= 45 && id <= 47))) return timed;
  for (size_t i = 0; i < code.size(); ++i) {
    const char c = code[i];
    const bool opens = c == '"' || (c == '[' && !lower_case(code.substr(i, 2)).ends_with('h'));
    const bool escapes = c == '\\' || c == '_' || c == '*';
    if (opens) i = std::min(code.find(c == '"' ? c : ']', i + 1), code.size());
    if (escapes) ++i;
    if (!opens && !escapes) marks += c;
  }
  for (const auto& [letters, format] :
       {std::pair("hH", timed), std::pair("yYdD", date), std::pair("%", percent)}) {
    if (marks.find_first_of(letters) != std::string::npos) return format;
  }
  return plain;
}

std::string csv_line(const std::map<size_t, std::string>& cells) {
  std::string line;
  size_t at = 0;
  for (const auto& [column, cell] : cells) {
    const std::string text = replace_all(replace_all(cell, "\n", " "), "\r", " ");
    line.append(column - std::exchange(at, column), ',');
    line += text.find_first_of("\",") == std::string::npos
                ? text
                : fmt::format("\"{}\"", replace_all(text, "\"", "\"\""));
  }
  return line;
}

}  // namespace

Sheets::Sheets(const Zip& zip) : zip_(zip) {
  const Xml book(zip, "xl/workbook.xml");
  const Xml links(zip, "xl/_rels/workbook.xml.rels");
  epoch_ = {(book.root() / "workbookPr").attribute("date1904").as_bool() ? -24'107 : -25'569};
  is_uncalculated_ = (book.root() / "calcPr").attribute("fullCalcOnLoad").as_bool();
  for (const pugi::xml_node sheet : book.root() / "sheets") {
    const auto id = sheet.find_attribute([](pugi::xml_attribute one) { return is_called(one, "id"); });
    const std::string to = links.root().find_child_by_attribute("Id", id.value()).attribute("Target").value();
    const Sheet& added = sheets_.emplace_back(
        Sheet{sheet.attribute("name").value(), to.starts_with('/') ? to.substr(1) : "xl/" + to,
              std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    require(zip.has(added.part) && !added.name.empty());
  }
  const Xml strings(zip, "xl/sharedStrings.xml");
  for (const pugi::xml_node item : strings.root()) texts_.push_back(text_with_runs(item));
  const Xml styles(zip, "xl/styles.xml");
  for (const pugi::xml_node style : styles.root() / "cellXfs") {
    const pugi::xml_attribute id = style.attribute("numFmtId");
    const pugi::xml_node own = (styles.root() / "numFmts").find_child_by_attribute("numFmtId", id.value());
    formats_.push_back(format_of(id.as_uint(), own.attribute("formatCode").value()));
  }
}

std::string Sheets::shown(std::string_view stored, size_t style) const {
  const auto number = stored_number(stored);
  const Format format = style < formats_.size() ? formats_[style] : Format::plain;
  if (!number) return std::string(stored);
  if (format == Format::percent) return fmt::format("{}{}%", kMarker, (*number * Decimal(100)).to_string());
  if (format == Format::plain || *number < Decimal() || *number > Decimal(2'900'000))
    return kMarker + number->to_string();
  auto seconds = static_cast<int64_t>((number->rounded(12) * Decimal(kSecondsPerDay)).rounded(0).units());
  std::string date;
  if (seconds > int64_t{25} * kSecondsPerHour) {
    date = (epoch_ + static_cast<int>(seconds / kSecondsPerDay)).to_string();
    seconds %= kSecondsPerDay;
    if (format == Format::date && seconds == 0) return date;
    date += ' ';
  }
  return fmt::format("{}{:02}:{:02}:{:02}", date, seconds / 3600, seconds / 60 % 60, seconds % 60);
}

Content Sheets::as_csv(const Sheet& sheet) const {
  const auto text_in = [&](pugi::xml_node cell) -> std::string {
    const std::string type = cell.attribute("t").value();
    std::string value = (cell / "v").child_value();
    if (type == "inlineStr") return text_with_runs(cell / "is");
    if (!(cell / "f").empty() && (value.empty() ? type != "str" : is_uncalculated_ && value == "0"))
      return "#FORMULA!";
    if (value.empty()) return value;
    if (type == "b") return value == "1" ? "true" : "false";
    if (type != "s") return type.empty() || type == "n" ? shown(value, cell.attribute("s").as_uint()) : value;
    const uint64_t index = parse_count(value).value_or(UINT64_MAX);
    return index < texts_.size() ? texts_[index] : "#REF!";
  };
  const Xml part(zip_, sheet.part);
  std::map<std::pair<uint64_t, size_t>, uint64_t> merged_until;
  for (const pugi::xml_node merged : part.root() / "mergeCells") {
    const auto ends = split(merged.attribute("ref").value(), ':');
    if (const uint64_t last = place_of(ends.back()).first; last > place_of(ends[0]).first)
      merged_until[place_of(ends[0])] = last;
  }
  std::map<size_t, std::pair<uint64_t, std::string>> carried;
  Content csv;
  uint64_t done = 0;
  for (const pugi::xml_node row : part.root() / "sheetData") {
    const uint64_t number = row.attribute("r").as_ullong(done + 1);
    require(number > done && number <= 1'048'576);
    std::map<size_t, std::string> cells;
    size_t next = 0;
    size_t bytes = 0;
    for (const pugi::xml_node cell : row) {
      const size_t column = cell.attribute("r").empty() ? next : place_of(cell.attribute("r").value()).second;
      require(column >= std::exchange(next, column + 1) && column < 16'384 && bytes <= kRowBytes);
      if (std::string text = text_in(cell); !text.empty()) bytes += (cells[column] = std::move(text)).size();
    }
    for (const auto& [column, merged] : carried) {
      if (merged.first >= number && !cells.empty()) cells.try_emplace(column, merged.second);
    }
    for (const auto& [column, text] : cells) {
      if (merged_until.contains({number, column}))
        carried[column] = {merged_until[{number, column}], text.starts_with(kMarker) ? "#MERGED!" : text};
    }
    const std::string line = std::string(number - std::exchange(done, number) - 1, '\n') + csv_line(cells);
    require(csv.size() + line.size() <= kSheetBytes);
    csv.append(line + '\n');
  }
  return csv;
}

}  // namespace tieout::first_reader
