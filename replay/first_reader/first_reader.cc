#include "replay/first_reader/header.h"
#include "replay/first_reader/rows.h"
#include "replay/first_reader/sheets.h"

namespace tieout::first_reader {
namespace {

std::string last_part(std::string_view path) {
  return std::string(path.substr(path.find_last_of("/\\") + 1));
}
std::string suffix_of(std::string_view path) {
  return lower_case(Path(last_part(path)).extension().string());
}

bool may_hold_table(const std::string& member) {
  for (const std::string_view part : split(member, '/')) {
    if ((part.starts_with('.') && part != "." && part != "..") || part.starts_with("~$") ||
        part == "__MACOSX")
      return false;
  }
  return contains({".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".zip", ".xls", ".xlsb", ".ods", ".gz"},
                  suffix_of(member));
}

struct Walk {
  const Strings& options;
  Tables tables;
  const Calendar& calendar;
  const Visitor& visitor;
  Staging& staging;
  uint64_t budget = uint64_t{16} << 30;

  bool read(const Document& document, uint32_t number) const {
    const auto layout = layout_of(document, tables);
    if (!layout || (visitor.wants_rows && !visitor.wants_rows(number, *layout))) return layout.has_value();
    RowStager stager(staging, *layout->table, number);
    read_settled(document, as_quickly_read(document, *layout), calendar,
                 [&](const ReadRow& row) { stager.add(row); });
    stager.flush();
    return true;
  }

  uint32_t admit(const Content& content, const std::string& name, uint32_t within,
                 const std::string& sheet) const {
    return visitor.admit({0, replace_all(printable(name), "\n", " "), content.sha256(), content.size(),
                          within, printable(sheet)});
  }

  void open_sheets(const Sheets& sheets, const std::string& name, uint32_t number) const {
    const Strings wanted = all_of(options, "sheet");
    bool any = false;
    for (const Sheets::Sheet& sheet : sheets.all()) {
      if (wanted.empty() ? sheet.hidden : std::ranges::count(wanted, lower_case(sheet.name), lower_case) == 0)
        continue;
      const Content text = sheets.as_csv(sheet);
      if (const uint32_t own = text.size() == 0 ? 0 : admit(text, sheet.name, number, sheet.name))
        any |= read({text, options, last_part(name), sheet.name, wanted.empty() && sheets.all().size() > 1},
                    own);
    }
    require(any);
  }

  void open(const Content& content, const std::string& name, uint32_t number, int depth) {
    if (!looks_like_zip(content)) {
      const std::optional<Content> text = narrowed(content);
      read({text ? *text : content, options, last_part(name), "", depth > 0 && suffix_of(name) == ".txt"},
           number);
      return;
    }
    require(depth < 4);
    const Zip zip(content, name, budget);
    require(!zip.has("content.xml") && !zip.has("xl/workbook.bin"));
    if (zip.has("xl/workbook.xml")) {
      open_sheets(Sheets(zip), name, number);
      return;
    }
    require(std::ranges::any_of(zip.members(), may_hold_table));
    for (const std::string& member : zip.members()) {
      if (!may_hold_table(member)) continue;
      Content inner;
      zip.extract(member, [&](ByteView piece) { inner.append(piece); });
      if (const uint32_t own = admit(inner, member, number, "")) open(inner, member, own, depth + 1);
    }
  }
};

}  // namespace

bool read_file(const Content& content, const std::string& name, uint32_t number, const Strings& options,
               Tables tables, const Calendar& calendar, const Visitor& visitor, Staging& staging) {
  try {
    require(knows_options(options));
    Walk{options, tables, calendar, visitor, staging}.open(content, name, number, 0);
    return true;
  } catch (const Rejected&) {
    return false;
  } catch (const BadZip&) {
    return false;
  }
}

}  // namespace tieout::first_reader
