// ECMA-376: part 2 for finding the parts, and part 1, section 18 for what they hold.

#include <algorithm>
#include <charconv>
#include <pugixml.hpp>

#include "replay/inputs/grid/cell_formats.h"
#include "replay/inputs/grid/sheet_text.h"
#include "replay/inputs/grid/workbook.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::inputs {
namespace {

/// Some writers put a namespace prefix on every element.
bool is(const char* name, std::string_view wanted) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1) == wanted;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is(node.name(), name); });
}

template <typename Visit>
void for_each_child(pugi::xml_node parent, std::string_view name, Visit visit) {
  for (const pugi::xml_node node : parent.children()) {
    if (is(node.name(), name)) visit(node);
  }
}

/// Its text and CDATA, joined.
std::string content_of(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node part : element.children()) text += part.value();
  return text;
}

bool is_true(std::string_view text) { return text == "1" || lower_case(trim(text)) == "true"; }

std::optional<uint32_t> hex_in(std::string_view digits) {
  uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  return error == std::errc() && end == digits.data() + digits.size() ? std::optional(value) : std::nullopt;
}

/// _x0020_ stands for a space, and so on.
std::string unescaped(std::string_view text) {
  std::string plain;
  uint32_t high = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const bool may_be = text[i] == '_' && i + 6 < text.size() && text[i + 1] == 'x' && text[i + 6] == '_';
    const auto unit = may_be ? hex_in(text.substr(i + 2, 4)) : std::nullopt;
    if (unit && *unit != '\r') append_utf16(plain, *unit, high);
    if (!unit) plain += text[i];
    i += unit ? 6U : 0U;
  }
  return plain;
}

std::string rich_text(pugi::xml_node item) {
  std::string text = unescaped(content_of(child(item, "t")));
  for_each_child(item, "r", [&](pugi::xml_node run) { text += unescaped(content_of(child(run, "t"))); });
  return text;
}

struct CellPlace {
  uint64_t row = 0;   ///< from 1
  size_t column = 0;  ///< from 0

  /// Of a reference such as AB12.
  explicit CellPlace(std::string_view reference) {
    size_t letters = 0;
    for (; letters < std::min<size_t>(reference.size(), 4) && is_letter(reference[letters]); ++letters)
      column = column * 26 + static_cast<size_t>(reference[letters] & 31);
    --column;
    row = parse_count(reference.substr(letters)).value_or(0);
  }
};

/// A zip's members as parts, whose names are the same in any case and with any %20.
class Package {
 public:
  /// One XML part. It is empty if there is none of that name.
  class Part {
   public:
    Part(const Package& package, const std::string& name) {
      const auto found = package.members_.find(name);
      if (found == package.members_.end()) return;
      const Zip& zip = package.zip_;
      if (zip.size_of(found->second) > kMaxSheetBytes)
        refuse("{}: {} is larger than the limit of {} MiB. Save the sheet as CSV.", zip.name(), found->second,
               kMaxSheetBytes >> 20);
      zip.extract(found->second, [&](ByteView piece) { text_ += piece; });
      if (!document_.load_buffer_inplace(text_.data(), text_.size(),
                                         pugi::parse_default | pugi::parse_ws_pcdata))
        refuse("{}: {} is not sound XML. Open the workbook and save it again.", zip.name(), found->second);
    }
    pugi::xml_node root() const { return document_.document_element(); }

   private:
    Bytes text_;
    pugi::xml_document document_;
  };

  struct Link {
    std::string id;
    std::string type;  ///< the last part of its address, in lower case
    std::string target;
  };

  explicit Package(const Zip& zip) : zip_(zip) {
    for (const std::string& member : zip.members()) members_[resolve("", member)] = member;
  }

  const std::string& name() const { return zip_.name(); }
  bool has(const std::string& part) const { return members_.contains(part); }

  /// Of a part; or, if that is empty, of the package.
  std::vector<Link> links_of(const std::string& part) const {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    const Part list(*this, folder + "_rels/" + part.substr(folder.size()) + ".rels");
    std::vector<Link> links;
    for_each_child(list.root(), "Relationship", [&](pugi::xml_node link) {
      const std::string type = lower_case(link.attribute("Type").value());
      links.push_back({link.attribute("Id").value(), type.substr(type.rfind('/') + 1),
                       resolve(folder, link.attribute("Target").value())});
    });
    return links;
  }

  static std::string target_of(const std::vector<Link>& links, std::string_view type,
                               const std::string& usual) {
    const auto link = std::ranges::find(links, type, &Link::type);
    return link == links.end() ? usual : link->target;
  }

 private:
  static std::string resolve(const std::string& folder, std::string_view target) {
    std::string path;
    for (size_t i = 0; i < target.size(); ++i) {
      const auto byte =
          target[i] == '%' && i + 2 < target.size() ? hex_in(target.substr(i + 1, 2)) : std::nullopt;
      path += byte ? static_cast<char>(*byte) : target[i] == '\\' ? '/' : target[i];
      i += byte ? 2U : 0U;
    }
    return lower_case((Path("/") / folder / path).lexically_normal().relative_path().string());
  }

  const Zip& zip_;
  std::map<std::string, std::string> members_;
};

class Xlsx final : public Workbook {
 public:
  Xlsx(Package package, const std::string& main, bool is_statement)
      : package_(std::move(package)), formats_(is_statement) {
    const Package::Part book(package_, main);
    const std::vector<Package::Link> links = package_.links_of(main);
    if (is_true(child(book.root(), "workbookPr").attribute("date1904").value()))
      formats_.count_days_from_1904();
    const pugi::xml_node calculation = child(book.root(), "calcPr");
    const auto is_off = [&](const char* name) {
      return !is_true(calculation.attribute(name).as_string("1"));
    };
    is_uncalculated_ =
        is_true(calculation.attribute("fullCalcOnLoad").value()) || is_off("calcCompleted") ||
        (std::string_view(calculation.attribute("calcMode").value()) == "manual" && is_off("calcOnSave"));
    for_each_child(child(book.root(), "sheets"), "sheet", [&](pugi::xml_node sheet) {
      const pugi::xml_attribute id =
          sheet.find_attribute([](pugi::xml_attribute one) { return is(one.name(), "id"); });
      const auto link = std::ranges::find(links, id.value(), &Package::Link::id);
      const std::string name = unescaped(sheet.attribute("name").value());
      if (link == links.end() || !package_.has(link->target) || name.empty())
        refuse("{}: the sheet {} is missing from the file. Open the workbook and save it again.",
               package_.name(), name);
      parts_.push_back(link->target);
      add_sheet({name, std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    });
    const Package::Part strings(package_, Package::target_of(links, "sharedstrings", "xl/sharedstrings.xml"));
    for_each_child(strings.root(), "si", [&](pugi::xml_node item) { shared_.push_back(rich_text(item)); });
    const Package::Part styles(package_, Package::target_of(links, "styles", "xl/styles.xml"));
    std::map<unsigned, std::string> codes;
    for_each_child(child(styles.root(), "numFmts"), "numFmt", [&](pugi::xml_node format) {
      codes.emplace(format.attribute("numFmtId").as_uint(),
                    unescaped(format.attribute("formatCode").value()));
    });
    for_each_child(child(styles.root(), "cellXfs"), "xf", [&](pugi::xml_node style) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      formats_.add(id, codes[id]);
    });
  }

  Content as_csv(size_t sheet) const override {
    const Package::Part part(package_, parts_[sheet]);
    const std::string shown = fmt::format("{}, sheet {}", package_.name(), sheets()[sheet].name);
    SheetText text(shown);
    for_each_child(child(part.root(), "mergeCells"), "mergeCell", [&](pugi::xml_node merged) {
      const auto corners = split(merged.attribute("ref").value(), ':');
      const CellPlace first(corners[0]);
      const CellPlace last(corners.back());
      text.merge(first.row, first.column, last.row, last.column);
    });
    const bool is_uncalculated =
        is_uncalculated_ || is_true(child(part.root(), "sheetCalcPr").attribute("fullCalcOnLoad").value());
    std::map<size_t, uint64_t> spills;  // the last row that an array formula fills, by column
    uint64_t row = 0;
    for_each_child(child(part.root(), "sheetData"), "row", [&](pugi::xml_node cells) {
      row = cells.attribute("r").as_ullong(row + 1);
      size_t column = SIZE_MAX;
      for_each_child(cells, "c", [&](pugi::xml_node cell) {
        const CellPlace place(cell.attribute("r").value());
        column = cell.attribute("r").empty() ? column + 1 : place.column;
        if (cells.attribute("r").empty() && place.row != 0) row = place.row;
        if (!formats_.has(cell.attribute("s").as_uint()))
          refuse(
              "{}, row {}, column {}: its format is missing from the file. Open the workbook and save it "
              "again.",
              shown, row, column + 1);
        const pugi::xml_node formula = child(cell, "f");
        if (is_uncalculated && !formula.attribute("ref").empty() &&
            std::string_view(formula.attribute("t").value()) != "shared") {
          const CellPlace last(split(formula.attribute("ref").value(), ':').back());
          for (size_t i = column; i <= std::min(last.column, column + kMaxColumnsAcross); ++i)
            spills[i] = last.row;
        }
        const bool is_formula = !formula.empty() || (spills.contains(column) && spills[column] >= row);
        text.add_cell(
            row, column,
            is_formula && is_uncalculated ? std::string(kUnsavedFormula) : text_of(cell, is_formula));
      });
    });
    return text.finish();
  }

 private:
  static constexpr size_t kMaxColumnsAcross = 1000;

  std::string text_of(pugi::xml_node cell, bool is_formula) const {
    const std::string_view type = cell.attribute("t").value();
    const std::string stored = content_of(child(cell, "v"));
    const std::string_view value = trim(stored);
    if (type == "inlineStr")
      return child(cell, "is").empty() ? unescaped(stored) : rich_text(child(cell, "is"));
    if (is_formula && (type == "str" ? child(cell, "v").empty() : value.empty()))
      return std::string(kUnsavedFormula);
    if (type == "e") return is_error_value(value) ? std::string(value) : "#ERROR!";
    if (type == "str" || value.empty()) return unescaped(stored);
    if (type == "b")
      return is_true(value) ? "true" : value == "0" || lower_case(value) == "false" ? "false" : "#VALUE!";
    if (type == "s") {
      const uint64_t index = parse_count(value).value_or(UINT64_MAX);
      return index < shared_.size() ? shared_[index] : "#REF!";
    }
    const size_t style = cell.attribute("s").as_uint();
    if (type == "d") return formats_.text_of_date(value, style);
    return type.empty() || type == "n" ? formats_.text_of(value, style) : "#VALUE!";
  }

  Package package_;
  Strings parts_;  ///< of the sheets
  Strings shared_;
  CellFormats formats_;
  /// It was written by a program that does not calculate, so its formulas' saved values mean nothing.
  bool is_uncalculated_ = false;
};

}  // namespace

std::unique_ptr<Workbook> open_xlsx(const Zip& zip, bool is_statement) {
  Package package(zip);
  const std::string main = Package::target_of(package.links_of(""), "officedocument", "xl/workbook.xml");
  if (zip.has("content.xml") || (main.ends_with(".bin") && package.has(main)) ||
      package.has("xl/workbook.bin"))
    refuse("{}: it is an {} workbook, and this kind cannot be read. Save it as .xlsx or CSV.", zip.name(),
           zip.has("content.xml") ? ".ods" : ".xlsb");
  if (!package.has(main)) return nullptr;
  if (main.starts_with("word/") || main.starts_with("ppt/"))
    refuse("{}: it is a document or slides, and no workbook. Save its table as .xlsx or CSV.", zip.name());
  return std::make_unique<Xlsx>(std::move(package), main, is_statement);
}

}  // namespace tieout::inputs
