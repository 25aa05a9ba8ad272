#include "replay/first_reader/values.h"

namespace tieout::first_reader {
namespace {

struct Dressed {
  std::string body;
  int signs = 0;
  bool negative = false;
  bool dollars = false;
  bool percent = false;

  explicit Dressed(std::string_view text) {
    const auto strip = [&](std::string_view front, std::string_view back = "") {
      const size_t size = front.size() + back.size();
      const bool found = text.size() >= size && text.starts_with(front) && text.ends_with(back);
      if (found) text = trim(text.substr(front.size(), text.size() - size));
      return found;
    };
    for (int round = 0; round < 2 && !text.empty() && !(is_digit(text.front()) && is_digit(text.back()));
         ++round) {
      dollars = dollars || strip("$");
      if (dollars && text == "-") text = "0";
      const bool minus =
          strip("(", ")") || strip("-") || strip("\u2212") || strip("\u2013") || strip("", "-");
      negative = negative || minus;
      signs += (minus ? 1 : 0) + (strip("+") ? 1 : 0);
      percent = percent || strip("", "%");
      strip("", "$");
    }
    body = text;
    for (const std::string_view space : {"\u00A0", "\u202F", "\u2019", "'"}) {
      if (text.find(space[0]) != std::string_view::npos) body = replace_all(body, space, " ");
    }
  }
};

/// digits * 10^exponent, with no leading zero.
struct Figures {
  std::string digits;
  int exponent = 0;

  int whole() const { return static_cast<int>(digits.size()) + exponent; }
  Decimal rounded(int decimals, bool negative) const {
    const auto at = [&](int i) {
      return i < 0 || i >= std::ssize(digits) ? 0 : digits[static_cast<size_t>(i)] - '0';
    };
    Int128 units = 0;
    for (int i = 0; i < whole() + decimals; ++i) units = units * 10 + at(i);
    if (at(whole() + decimals) >= 5) ++units;
    return Decimal(negative ? -units : units, decimals).trimmed();
  }
};

std::optional<Figures> figures_of(std::string_view body, bool has_comma) {
  Figures figures;
  if (const size_t e = body.find_first_of("eE"); e != std::string_view::npos) {
    const std::string_view power = body.substr(e + 1);
    const auto size = parse_count(power.substr(power.starts_with('-') || power.starts_with('+') ? 1 : 0));
    if (!size || *size > 999) return std::nullopt;
    figures.exponent = power.starts_with('-') ? -static_cast<int>(*size) : static_cast<int>(*size);
    body = body.substr(0, e);
  }
  const std::string_view whole = body.substr(0, body.find(has_comma ? ',' : '.'));
  const std::string_view decimals = body.substr(std::min(whole.size() + 1, body.size()));
  if (std::ranges::all_of(whole, is_digit)) {
    figures.digits = whole;
  } else {
    const char between = has_comma ? '.' : ',';
    for (const std::string_view group :
         split(whole, whole.find(' ') == std::string_view::npos ? between : ' ')) {
      if (figures.digits.empty() ? group.empty() || group.size() > 3 || group[0] == '0' : group.size() != 3)
        return std::nullopt;
      figures.digits += group;
    }
  }
  figures.digits += decimals;
  if (figures.digits.empty() || !std::ranges::all_of(figures.digits, is_digit)) return std::nullopt;
  figures.digits.erase(0, figures.digits.find_first_not_of('0'));
  figures.exponent = figures.digits.empty() ? 0 : figures.exponent - static_cast<int>(decimals.size());
  return figures;
}

}  // namespace

Mark mark_shown(std::string_view text) {
  if (text.starts_with(kMarker) || text.find_first_of(".,") == std::string_view::npos) return Mark::none;
  const Dressed number(text);
  const bool by_point = figures_of(number.body, false).has_value();
  const bool by_comma = figures_of(number.body, true).has_value();
  if (!by_point) return by_comma ? Mark::comma : Mark::none;
  if (!by_comma) return Mark::point;
  const bool has_comma = number.body.find(',') != std::string::npos;
  if (number.body.find_first_of("eE") != std::string::npos) return has_comma ? Mark::comma : Mark::point;
  if (number.dollars) return Mark::point;
  return has_comma ? Mark::lone_comma : Mark::lone_point;
}

Decimal number_in(std::string_view text, bool has_comma, bool may_be_percent) {
  const Dressed number(unmarked(text));
  const Figures figures = required(figures_of(number.body, has_comma && !text.starts_with(kMarker)));
  require(number.signs <= 1 && figures.whole() <= 15 && (may_be_percent || !number.percent));
  const Decimal value = figures.rounded(9, number.negative);
  require(value.abs() < Decimal(power_of_ten(15)));
  return value;
}

std::optional<Decimal> stored_number(std::string_view text) {
  const auto figures = figures_of(text.substr(text.starts_with('-') ? 1 : 0), false);
  if (!figures || figures->whole() > 20) return std::nullopt;
  return figures->rounded(std::clamp(15 - figures->whole(), 0, 20), text.starts_with('-'));
}

bool says_absent(std::string_view text) {
  return text.empty() ||
         (!is_digit(text.back()) && contains({"n/a", "#n/a", "null", "nan"}, lower_case(text)));
}

bool flag_in(std::string_view text) {
  static const Strings yes{"true", "yes", "y", "t", "1", "1.0"};
  static const Strings no{"false", "no", "n", "f", "0", "0.0"};
  const std::string word = lower_case(unmarked(text));
  require(contains(yes, word) || contains(no, word));
  return contains(yes, word);
}

std::string_view zone_in(std::string_view text) {
  static const auto zones = [] {
    std::map<std::string, std::string_view> by_spelling;
    for (const std::string_view names :
         {"WEST,a,61752", "GENESE,b,61753,genesee", "CENTRL,c,61754,central", "NORTH,d,61755",
          "MHK VL,e,61756,mohawkvalley", "CAPITL,f,61757,capital", "HUD VL,g,61758,hudsonvalley",
          "MILLWD,h,61759,millwood", "DUNWOD,i,61760,dunwoodie", "N.Y.C.,j,61761,newyorkcity",
          "LONGIL,k,61762,longisland", "H Q,61844", "NPX,61845", "O H,61846", "PJM,61847"}) {
      for (const std::string_view name : split(names, ','))
        by_spelling[folded(name)] = names.substr(0, names.find(','));
    }
    return by_spelling;
  }();
  const auto is_wordy = [](char c) { return is_letter(c) || c == ' ' || c == '.' || c == '_' || c == '-'; };
  if (text.empty() || text.size() > 13 ||
      !(std::ranges::all_of(text, is_digit) || (is_letter(text[0]) && std::ranges::all_of(text, is_wordy))))
    return {};
  const std::string word = folded(text);
  const auto found = zones.find(word.size() == 5 && word.starts_with("zone") ? word.substr(4) : word);
  return found == zones.end() ? "" : found->second;
}

}  // namespace tieout::first_reader
