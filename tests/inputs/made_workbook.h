#pragma once
// Small .xlsx files, written as XML.

#include "tests/inputs/loading.h"

namespace tieout::test {

inline constexpr const char* kLoads = "hour,zone,mwh\n2024-03-14 13:00,WEST,1.5\n";
inline constexpr const char* kLoaded = "zone_loads 2024-03-14T13:00-04:00 WEST 1.5";

inline std::string text(const std::string& value) {
  return "<c t='inlineStr'><is><t>" + value + "</t></is></c>";
}
inline std::string number(const std::string& value, int style = 0) {
  return fmt::format("<c s='{}'><v>{}</v></c>", style, value);
}
/// 45365 is 2024-03-14.
inline std::string date(const std::string& serial) { return number(serial, 1); }
inline std::string row(const Strings& cells) { return "<row>" + join(cells, "") + "</row>"; }
inline std::string header() { return row({text("hour"), text("zone"), text("mwh")}); }
inline std::string at_one(const std::string& mwh) {
  return row({date("45365.541666666664"), text("WEST"), mwh});
}

struct Sheet {
  std::string name;
  std::string rows;
  std::string after = {};
  std::string state = "visible";
};

/// Styles 1 to 4 are a date, a date and time, a percentage and kWh. Shared string 0 is WEST.
inline Sample workbook(const std::vector<Sheet>& sheets, const std::string& settings = "",
                       Strings options = {}) {
  constexpr std::string_view kHost = "http://schemas.openxmlformats.org/";
  std::vector<Member> members;
  std::string types;
  std::string links;
  const auto link = [&](const std::string& type, const std::string& target) {
    return fmt::format("<Relationship Id='r{}' Type='{}officeDocument/2006/relationships/{}' Target='{}'/>",
                       members.size(), kHost, type, target);
  };
  const auto add = [&](const std::string& name, const std::string& type, const std::string& root,
                       const std::string& xml) {
    if (root != "workbook") links += link(type, name);
    types += fmt::format(
        "<Override PartName='/xl/{}' "
        "ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml'/>",
        name, type);
    members.push_back({"xl/" + name, fmt::format("<{0} xmlns='{1}spreadsheetml/2006/main' "
                                                 "xmlns:r='{1}officeDocument/2006/relationships'>{2}</{0}>",
                                                 root, kHost, xml)});
  };
  add("sharedStrings.xml", "sharedStrings", "sst", "<si><r><t>WE</t></r><r><t>ST</t></r></si>");
  add("styles.xml", "styles", "styleSheet",
      "<numFmts><numFmt numFmtId='164' formatCode='[$-409]m/d/yy\\ h:mm'/><numFmt numFmtId='165' "
      "formatCode='0.0 &quot;kWh&quot;'/></numFmts>"
      "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='10'/><xf "
      "numFmtId='165'/></cellXfs>");
  std::string list;
  for (const Sheet& sheet : sheets) {
    list += fmt::format("<sheet name='{0}' state='{1}' sheetId='{2}' r:id='r{2}'/>", sheet.name, sheet.state,
                        members.size());
    add(fmt::format("s{}.xml", members.size()), "worksheet", "worksheet",
        fmt::format("<sheetData>{}</sheetData>{}", sheet.rows, sheet.after));
  }
  add("workbook.xml", "sheet.main", "workbook", fmt::format("{}<sheets>{}</sheets>", settings, list));
  const auto relationships = [&](const std::string& xml) {
    return fmt::format("<Relationships xmlns='{}package/2006/relationships'>{}</Relationships>", kHost, xml);
  };
  members.push_back({"xl/_rels/workbook.xml.rels", relationships(links)});
  members.push_back({"_rels/.rels", relationships(link("officeDocument", "xl/workbook.xml"))});
  members.push_back(
      {"[Content_Types].xml",
       fmt::format("<Types xmlns='{}package/2006/content-types'><Default Extension='rels' "
                   "ContentType='application/vnd.openxmlformats-package.relationships+xml'/>{}</Types>",
                   kHost, types)});
  return {"book.xlsx", zip_of(members), std::move(options)};
}

}  // namespace tieout::test
