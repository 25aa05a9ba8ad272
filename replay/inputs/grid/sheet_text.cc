#include "replay/inputs/grid/sheet_text.h"

#include <utility>

#include "ledger/base/text.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/numbers.h"
#include "replay/inputs/text/units.h"

namespace tieout::inputs {

void SheetText::merge(uint64_t top, size_t left, uint64_t bottom, size_t right) {
  constexpr size_t kWidest = 1000;
  if (bottom > top) bottoms_[{top, left}] = bottom;
  if (right > left && right - left < kWidest) rights_[{top, left}] = right;
}

void SheetText::refuse_row(uint64_t row) const {
  refuse("{}, row {}: its cells are out of order or too long. Save the sheet as CSV.", shown_, row);
}

void SheetText::add_cell(uint64_t row, size_t column, std::string text) {
  constexpr uint64_t kMaxRows = 1'048'576;
  constexpr size_t kMaxSheetColumns = 16'384;
  if (row > row_) {
    write_row();
    row_ = row;
    next_column_ = row_bytes_ = 0;
  }
  row_bytes_ += text.size();
  if (row < row_ || row == 0 || row > kMaxRows || column < next_column_ || column >= kMaxSheetColumns ||
      row_bytes_ > 2 * kMaxRowBytes)
    refuse_row(row);
  next_column_ = column + 1;
  if (!text.empty()) cells_.emplace(column, std::move(text));
}

void SheetText::write_row() {
  // A heading merged over two rows leaves the lower one empty.
  if (cells_.empty()) return;
  std::erase_if(merged_, [&](const auto& entry) { return entry.second.first < row_; });
  for (const auto& [column, merged] : merged_) cells_.try_emplace(column, merged.second);
  // A unit that is merged across columns is said of each.
  for (auto wide = rights_.lower_bound({row_, 0}); wide != rights_.end() && wide->first.first == row_;
       ++wide) {
    const auto first = cells_.find(wide->first.second);
    if (first == cells_.end() || !FileUnit::parse(first->second)) continue;
    for (size_t column = first->first + 1; column <= wide->second; ++column)
      cells_.try_emplace(column, first->second);
  }
  std::string line(row_ - std::exchange(written_, row_) - 1, '\n');
  size_t commas = 0;
  for (auto& [column, text] : cells_) {
    // A name or date is repeated. A number could be each row's or their total.
    if (const auto bottom = bottoms_.find({row_, column}); bottom != bottoms_.end())
      merged_[column] = {bottom->second, text.starts_with(kNumberCell) ? std::string(kMergedNumber) : text};
    for (char& c : text) c = c == '\n' || c == '\r' ? ' ' : c;
    line.append(column - std::exchange(commas, column), ',');
    line +=
        text.find_first_of("\",") == std::string::npos ? text : '"' + replace_all(text, "\"", "\"\"") + '"';
  }
  if (csv_.size() + line.size() > kMaxSheetBytes) refuse_row(row_);
  csv_.append(line + '\n');
  cells_.clear();
}

Content SheetText::finish() {
  write_row();
  return std::move(csv_);
}

void append_utf16(std::string& out, uint32_t unit, uint32_t& high) {
  constexpr uint32_t kUnknown = 0xFFFD;
  const bool is_low = unit >> 10 == 0x37;
  if (high != 0 && !is_low) out += "\uFFFD";
  const uint32_t first = std::exchange(high, unit >> 10 == 0x36 ? unit : 0);
  if (high != 0) return;
  const uint32_t code = !is_low      ? unit
                        : first == 0 ? kUnknown
                                     : 0x10000 + ((first & 0x3FF) << 10 | (unit & 0x3FF));
  // The mark of a number cell cannot come from a text.
  if (code == kNumberCell) {
    out += '\x02';
    return;
  }
  const unsigned more = static_cast<unsigned>(code >= 0x80) + static_cast<unsigned>(code >= 0x800) +
                        static_cast<unsigned>(code >= 0x10000);
  out += static_cast<char>(more == 0 ? code : (0xFF80U >> more) | code >> (6 * more));
  for (unsigned i = more; i-- > 0;) out += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

}  // namespace tieout::inputs
