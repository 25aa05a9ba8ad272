#pragma once
// Numbers as people write them.

#include "replay/core/decimal.h"

namespace tieout::inputs {

/// Starts the text of a workbook's number cell, whose point is a decimal point whatever the text cells use.
inline constexpr char kNumberCell = '\x01';
inline std::string_view without_marker(std::string_view text) {
  return text.substr(text.starts_with(kNumberCell) ? 1 : 0);
}
/// What a workbook's cell reads as if its formula has no saved value, or a number is merged down into it.
inline constexpr std::string_view kUnsavedFormula = "#FORMULA!";
inline constexpr std::string_view kMergedNumber = "#MERGED!";
/// Whether a text is how a spreadsheet shows an error: #N/A, #DIV/0!, #NAME?, Err:502.
bool is_error_value(std::string_view text);

enum class DecimalMark : uint8_t { point, comma };

/// What one number shows about its file.
enum class MarkEvidence : uint8_t {
  none,
  point,
  comma,
  lone_point,  ///< 1.234
  lone_comma,  ///< 1,234
};
MarkEvidence mark_evidence(std::string_view text);

struct Number {
  Decimal value;
  bool rounded = false;  ///< it had more than kMaxInputDecimals
  bool percent = false;
};
/// Takes $1,234.50, (12.00), 12.00-, 1e2 and the like, and multiplies by 10^exponent. Throws BadValue.
Number parse_number(std::string_view text, DecimalMark mark, int exponent = 0);
/// Empty if it is no number.
std::optional<Decimal> try_number(std::string_view text, DecimalMark mark);

enum class Side : uint8_t { unmarked, debit, credit };
/// From DR, CR and the like, or an empty text. Empty for any other.
std::optional<Side> side_named(std::string_view text);

/// An amount as an accountant marks it: 1.87 CR, or 1.87 DR.
struct MarkedAmount {
  std::string_view number;
  Side side = Side::unmarked;
};
MarkedAmount split_side(std::string_view text);
/// As parse_number(), with any mark. That of `negative` makes it negative.
Number parse_amount(std::string_view text, DecimalMark mark, Side negative = Side::credit);

/// A workbook's stored number, to the 15 significant digits that a spreadsheet shows.
std::optional<Decimal> parse_stored_number(std::string_view text);

}  // namespace tieout::inputs
