#include "replay/inputs/grid/file_kinds.h"

#include <algorithm>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout::inputs {

void require_table_text(const Content& content, const std::string& shown) {
  using namespace std::literals;
  constexpr size_t kTarMark = 257;
  Bytes buffer;
  const ByteView start = content.read(0, 512, buffer);
  const bool is_binary = start.find('\0') != ByteView::npos;
  for (const auto& [mark, kind] : {std::pair("PAR1"sv, "Parquet"), std::pair("ARROW1"sv, "Arrow or Feather"),
                                   std::pair("SQLite format"sv, "SQLite"), std::pair("\x89HDF"sv, "HDF5")}) {
    if (start.starts_with(mark) && is_binary)
      refuse("{}: it is a {} file, which cannot be read. Save its table as CSV.", shown, kind);
  }
  for (const auto& [mark, kind] : {std::pair("7z\xBC\xAF"sv, "7-Zip"), std::pair("Rar!\x1A"sv, "RAR"),
                                   std::pair("\xFD"
                                             "7zXZ"sv,
                                             "xz"),
                                   std::pair("\x28\xB5\x2F\xFD"sv, "Zstandard")}) {
    if (start.starts_with(mark))
      refuse("{}: it is compressed with {}. Unpack it, or make it a zip.", shown, kind);
  }
  if (start.starts_with("BZh") && start.find("1AY&SY") == 4)
    refuse("{}: it is compressed with bzip2. Unpack it, or make it a zip.", shown);
  if (is_binary && start.find("ustar") == kTarMark)
    refuse("{}: it is a tar archive. Unpack it, or make it a zip.", shown);
  if (start.starts_with("%PDF"))
    refuse("{}: it is a PDF, and not CSV, a workbook or a zip. Ask for its table as one.", shown);
  if (is_binary) refuse("{}: it is not CSV, a workbook or a zip. Save it as one.", shown);

  std::string text = lower_case(start.substr(start.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  std::erase_if(text, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const auto starts_with_any = [&](std::initializer_list<std::string_view> marks) {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return text.starts_with(mark); });
  };
  if (starts_with_any({"<!doctypehtml", "<html", "<table", "<meta", "<head"}))
    refuse("{}: it is a web page, as a failed download leaves. Download it again, or save its table as CSV.",
           shown);
  if (starts_with_any({"{\"", "[{", "[[", "[\""}) || text == "[]" || text == "{}")
    refuse("{}: it is JSON, which cannot be read. Download or save its table as CSV.", shown);
  if (starts_with_any({"<?xml", "<!--"}) ||
      (text.starts_with('<') &&
       (text.find("</") != std::string::npos || text.find("xmlns") != std::string::npos)))
    refuse("{}: it is XML, which cannot be read. {}", shown,
           text.find("espi") != std::string::npos ? "Download Green Button data as CSV instead."
                                                  : "Save its table as .xlsx or CSV.");
}

}  // namespace tieout::inputs
