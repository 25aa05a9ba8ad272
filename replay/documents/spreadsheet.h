#pragma once
// A workbook as rows of cells. The only place where a number becomes a binary float, and only to be written.

#include <deque>

#include "ledger/base/bytes.h"
#include "ledger/base/text.h"
#include "replay/core/decimal.h"
#include "replay/core/time.h"

namespace tieout::documents {

struct SheetCell {
  enum class Kind : uint8_t { blank, text, number, flag, formula };
  enum class Look : uint8_t { plain, money, date, title, heading, note, paragraph };

  Kind kind = Kind::blank;
  std::string content = {};  ///< a text, a number's digits, TRUE or FALSE, or a formula without its =
  Look look = Look::plain;
  /// A formula's result, for viewers that do not calculate. With none, the cell is empty until one does.
  std::optional<Decimal> result = {};
  bool is_input = false;
  bool is_bold = false;

  static SheetCell text(std::string content, Look look = Look::plain) {
    return {Kind::text, std::move(content), look};
  }
  static SheetCell number(const Decimal& value, Look look = Look::plain) {
    return {Kind::number, value.to_string(), look};
  }
  static SheetCell money(Money amount) { return number(amount.dollars(), Look::money); }
  static SheetCell date(Day day) { return number(serial_of(day), Look::date); }
  static SheetCell formula(std::string content, Look look = Look::plain, std::optional<Decimal> result = {}) {
    return {Kind::formula, std::move(content), look, result};
  }
  static SheetCell money_formula(std::string content, const Decimal& ours) {
    return formula(std::move(content), Look::money, ours);
  }
  static SheetCell money_formula(std::string content, Money ours) {
    return money_formula(std::move(content), ours.dollars());
  }
  static Decimal serial_of(Day day) { return Decimal(day.number + 25'569); }

  SheetCell as_input() const { return {kind, content, look, result, true, is_bold}; }
  SheetCell bold() const { return {kind, content, look, result, is_input, true}; }
};
using SheetRow = std::vector<SheetCell>;

struct Sheet {
  std::string name;
  std::vector<int> widths;  ///< of the first columns, in characters
  std::vector<SheetRow> rows = {};
  size_t frozen_rows = 0;  ///< the last of them is repeated on each printed page

  /// Each returns the new row's number, from 1.
  size_t add(SheetRow row) {
    rows.push_back(std::move(row));
    return rows.size();
  }
  size_t add_headings(const Strings& headings);
  size_t next_row() const { return rows.size() + 1; }
  /// A formula, for any sheet, that adds up a column from a row to the last so far.
  std::string sum_from(char column, size_t first) const;
};

/// "A" for 0.
std::string column_name(size_t index);
/// Rounds a formula whose exact value is `exact`, clearing float noise first so that a half goes away from
/// zero.
/// `noisy_as` is given where its noise is that of a larger number.
std::string rounded_formula(std::string_view formula, size_t decimals, const Fraction& exact,
                            std::optional<Fraction> noisy_as = {});
/// A sum or a difference, cleared of the noise that its terms leave, which is large beside a small result. It
/// is left as it is if `exact` has more decimals than a float holds of `largest_term`.
std::string cleared_formula(const std::string& formula, const Fraction& exact, const Fraction& largest_term);
/// How deep a formula's brackets go.
size_t nesting_of(std::string_view formula);
/// Whether a formula can hold the text between quotes.
bool fits_in_formula(std::string_view text);

/// The bytes of an .xlsx file, which depend on nothing else. Refuses what exceeds Excel's limits.
Bytes save_workbook(const std::deque<Sheet>& sheets, const std::string& title, int64_t posix_seconds);

}  // namespace tieout::documents
