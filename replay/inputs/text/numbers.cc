#include "replay/inputs/text/numbers.h"

#include <algorithm>

#include "replay/inputs/text/diagnostics.h"

namespace tieout::inputs {
namespace {

/// A number without what stands around its digits.
struct Bare {
  std::string body;
  bool negative = false;
  bool dollars_first = false;
  bool percent = false;
  bool sound = true;
};

Bare undress(std::string_view text) {
  Bare bare;
  int signs = 0;
  const auto strip = [&](std::string_view front, std::string_view back) {
    if (text.size() < front.size() + back.size() || !text.starts_with(front) || !text.ends_with(back))
      return false;
    text = trim(text.substr(front.size(), text.size() - front.size() - back.size()));
    return true;
  };
  for (int round = 0; round < 2 && !text.empty() && !(is_digit(text.front()) && is_digit(text.back()));
       ++round) {
    if (!bare.dollars_first) bare.dollars_first = strip("$", "");
    if (bare.dollars_first && text == "-") text = "0";  // a spreadsheet's accounting format
    if (strip("(", ")") || strip("-", "") || strip("\u2212", "") || strip("\u2013", "") || strip("", "-")) {
      bare.negative = true;
      ++signs;
    }
    signs += strip("+", "") ? 1 : 0;
    if (!bare.percent) bare.percent = strip("", "%");
    strip("", "$");
  }
  bare.sound = signs <= 1;
  bare.body = text;
  if (std::ranges::any_of(text, [](char c) { return (c & 0x80) != 0 || c == '\''; })) {
    for (const char* space : {"\u00A0", "\u202F", "\u2019", "'"})
      bare.body = replace_all(bare.body, space, " ");
  }
  return bare;
}

bool all_digits(std::string_view text) { return std::ranges::all_of(text, is_digit); }

/// The digits of a whole part, if its separators stand between thousands.
std::optional<std::string> ungrouped(std::string_view whole, char separator) {
  if (all_digits(whole)) return std::string(whole);
  const auto groups = split(whole, whole.find(' ') == std::string_view::npos ? separator : ' ');
  std::string digits;
  for (const std::string_view group : groups) {
    const bool fits =
        digits.empty() ? !group.empty() && group.size() <= 3 && group[0] != '0' : group.size() == 3;
    if (!fits || !all_digits(group)) return std::nullopt;
    digits += group;
  }
  return digits;
}

/// digits * 10^exponent, with no leading zero.
struct Digits {
  std::string digits;
  int exponent = 0;

  int whole_digits() const { return static_cast<int>(digits.size()) + exponent; }
};

std::optional<Digits> read_digits(std::string_view body, DecimalMark mark) {
  Digits number;
  if (const size_t e = body.find_first_of("eE"); e != std::string_view::npos) {
    std::string_view power = body.substr(e + 1);
    const bool down = power.starts_with('-');
    if (down || power.starts_with('+')) power.remove_prefix(1);
    const auto size = parse_count(power);
    if (!size || *size > 999) return std::nullopt;
    number.exponent = static_cast<int>(*size) * (down ? -1 : 1);
    body = body.substr(0, e);
  }
  const size_t point = std::min(body.find(mark == DecimalMark::point ? '.' : ','), body.size());
  const std::string_view decimals = body.substr(std::min(point + 1, body.size()));
  const auto whole = ungrouped(body.substr(0, point), mark == DecimalMark::point ? ',' : '.');
  if (!whole || !all_digits(decimals) || (whole->empty() && decimals.empty())) return std::nullopt;
  number.digits = *whole + std::string(decimals);
  number.digits.erase(0, number.digits.find_first_not_of('0'));
  number.exponent = number.digits.empty() ? 0 : number.exponent - static_cast<int>(decimals.size());
  return number;
}

/// Halves go away from zero. The result must have at most kMaxDigits digits.
Number to_decimals(const Digits& number, int decimals, bool negative) {
  const int kept = number.whole_digits() + decimals;
  const auto digit = [&](int i) {
    return i >= 0 && i < static_cast<int>(number.digits.size()) ? number.digits[static_cast<size_t>(i)] - '0'
                                                                : 0;
  };
  Int128 units = 0;
  for (int i = 0; i < kept; ++i) units = units * 10 + digit(i);
  units += digit(kept) >= 5 ? 1 : 0;
  const bool lost =
      number.digits.find_first_not_of('0', static_cast<size_t>(std::max(kept, 0))) != std::string::npos;
  return {Decimal(negative ? -units : units, decimals).trimmed(), lost};
}

}  // namespace

MarkEvidence mark_evidence(std::string_view text) {
  if (text.starts_with(kNumberCell) || text.find_first_of(".,") == std::string_view::npos)
    return MarkEvidence::none;
  const Bare bare = undress(text);
  const bool as_point = read_digits(bare.body, DecimalMark::point).has_value();
  const bool as_comma = read_digits(bare.body, DecimalMark::comma).has_value();
  if (as_point != as_comma) return as_point ? MarkEvidence::point : MarkEvidence::comma;
  if (!as_point) return MarkEvidence::none;
  const bool comma = bare.body.find(',') != std::string::npos;
  if (bare.body.find_first_of("eE") != std::string::npos)
    return comma ? MarkEvidence::comma : MarkEvidence::point;
  if (bare.dollars_first) return MarkEvidence::point;
  return comma ? MarkEvidence::lone_comma : MarkEvidence::lone_point;
}

bool is_error_value(std::string_view text) {
  if (text.starts_with("Err:")) return parse_count(text.substr(4)).has_value();
  if (text.size() < 3 || text[0] != '#') return false;
  const auto is_small = [](char c) { return (c >= 'a' && c <= 'z') || c == ' '; };
  return ((text.ends_with('!') || text.ends_with('?')) && std::ranges::none_of(text, is_small)) ||
         text == "#N/A" || text == "#GETTING_DATA" || text.find_first_not_of('#') == std::string_view::npos;
}

std::optional<Decimal> try_number(std::string_view text, DecimalMark mark) {
  const Bare bare = undress(without_marker(text));
  const auto digits = bare.sound
                          ? read_digits(bare.body, text.starts_with(kNumberCell) ? DecimalMark::point : mark)
                          : std::nullopt;
  if (!digits || digits->whole_digits() > kMaxInputWholeDigits) return std::nullopt;
  return to_decimals(*digits, kMaxInputDecimals, bare.negative).value;
}

Number parse_number(std::string_view text, DecimalMark mark, int exponent) {
  if (text.starts_with(kNumberCell)) {
    text.remove_prefix(1);
    mark = DecimalMark::point;
  }
  const Bare bare = undress(text);
  auto digits = bare.sound ? read_digits(bare.body, mark) : std::nullopt;
  if (!digits) {
    bad_value("{} is not a number. Write it as {}.", in_quotes(text),
              mark == DecimalMark::point ? "-1234.5" : "-1234,5, with this file's decimal comma");
  }
  if (!digits->digits.empty()) digits->exponent += exponent;
  const bool fits = digits->whole_digits() <= kMaxInputWholeDigits;
  Number number = fits ? to_decimals(*digits, kMaxInputDecimals, bare.negative) : Number();
  if (!fits || number.value.abs() >= Decimal(power_of_ten(kMaxInputWholeDigits))) {
    bad_value("{} has more than {} digits before its point. Check its unit.", in_quotes(text),
              kMaxInputWholeDigits);
  }
  number.percent = bare.percent;
  return number;
}

std::optional<Side> side_named(std::string_view text) {
  const std::string word = lower_case(text.substr(0, text.size() - (text.ends_with('.') ? 1 : 0)));
  if (contains({"dr", "d", "debit", "db"}, word)) return Side::debit;
  if (contains({"cr", "c", "credit"}, word)) return Side::credit;
  return text.empty() ? std::optional(Side::unmarked) : std::nullopt;
}

MarkedAmount split_side(std::string_view text) {
  if (text.size() < 3 || (is_digit(text.back()) && !is_letter(text.front()))) return {text};
  const std::string lower = lower_case(text);
  for (const std::string_view word : {"cr", "cr.", "(cr)", "dr", "dr.", "(dr)"}) {
    const Side side = word.find('c') == std::string_view::npos ? Side::debit : Side::credit;
    if (lower.ends_with(word)) return {trim(text.substr(0, text.size() - word.size())), side};
    if (lower.starts_with(word)) return {trim(text.substr(word.size())), side};
  }
  return {text};
}

Number parse_amount(std::string_view text, DecimalMark mark, Side negative) {
  const auto [digits, side] = split_side(text);
  if (side == Side::unmarked || std::ranges::none_of(digits, is_digit)) return parse_number(text, mark);
  Number number = parse_number(digits, mark);
  if (number.value < Decimal())
    bad_value("{} has both a sign and a mark, so it can be read either way. Remove one.", in_quotes(text));
  if (side == negative) number.value = -number.value;
  return number;
}

std::optional<Decimal> parse_stored_number(std::string_view text) {
  constexpr int kSignificant = 15;
  constexpr int kReach = 20;
  const bool negative = text.starts_with('-');
  const auto digits = read_digits(text.substr(negative ? 1 : 0), DecimalMark::point);
  if (!digits || digits->whole_digits() > kReach) return std::nullopt;
  return to_decimals(*digits, std::clamp(kSignificant - digits->whole_digits(), 0, kReach), negative).value;
}

}  // namespace tieout::inputs
