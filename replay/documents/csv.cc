#include "replay/documents/csv.h"

#include <algorithm>

#include "replay/core/decimal.h"

namespace tieout::documents {
namespace {

void append_csv(std::string& out, std::string_view text) {
  const size_t first = text.find_first_not_of("' ");
  const bool is_formula = first != std::string_view::npos &&
                          std::string_view("=+-@").find(text[first]) != std::string_view::npos &&
                          !Decimal::parse(text);
  if (!is_formula &&
      std::ranges::all_of(text, [](char c) { return c >= ' ' && c < 0x7F && c != '"' && c != ','; })) {
    out += text;
    return;
  }
  const std::string safe = fmt::format("{}{}", is_formula ? "'" : "", printable(text));
  out +=
      safe.find_first_of(",\"\n") == std::string::npos ? safe : '"' + replace_all(safe, "\"", "\"\"") + '"';
}

}  // namespace

void append_csv_row(const Strings& row, std::string& out) {
  for (size_t i = 0; i < row.size(); ++i) append_csv(out.append(i == 0 ? "" : ","), row[i]);
  out += '\n';
}

void append_csv_row(const Strings& row, Spool& out) {
  std::string text;
  append_csv_row(row, text);
  out.append(text);
}

}  // namespace tieout::documents
