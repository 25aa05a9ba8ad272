#include "replay/first_reader/moments.h"

namespace tieout::first_reader {
namespace {

/// Eats text from the front.
struct Cursor {
  std::string_view text;

  bool eat(std::string_view front) {
    const bool found = text.starts_with(front);
    text.remove_prefix(found ? front.size() : 0);
    return found;
  }
  /// One or two; -1 if there is none.
  int digits() {
    size_t size = 0;
    while (size < 2 && size < text.size() && is_digit(text[size])) ++size;
    const auto number = parse_count(text.substr(0, size));
    text.remove_prefix(size);
    return number ? static_cast<int>(*number) : -1;
  }
};

/// A run of digits, or of letters.
struct Word {
  std::string_view text;

  int number() const { return is_digit(text[0]) ? static_cast<int>(parse_count(text).value_or(0)) : -1; }
  /// From 1, or 0.
  int among(std::string_view names) const {
    int index = 0;
    for (const std::string_view name : split(names, ' ')) {
      ++index;
      if (text.size() >= 3 && name.starts_with(text)) return index;
    }
    return 0;
  }
  int month() const {
    return among("january february march april may june july august september october november december");
  }
  int year() const {
    if (number() < 0 || (text.size() != 2 && text.size() != 4)) return 0;
    return text.size() == 4 ? number() : 1940 + (number() + 60) % 100;
  }
};

std::vector<Word> words_in(std::string_view text) {
  std::vector<Word> words;
  while (!text.empty()) {
    const std::string_view run(text.begin(),
                               std::ranges::find_if_not(text, is_digit(text[0]) ? is_digit : is_letter));
    if (run.size() > 9 || (run.empty() && std::string_view(" /-.,").find(text[0]) == std::string_view::npos))
      return {};
    if (!run.empty()) words.push_back({run});
    text.remove_prefix(std::max<size_t>(run.size(), 1));
  }
  return words;
}

bool take_date(std::string_view text, Moment& moment) {
  using enum Moment::Reach;
  const auto set = [&](Moment::Reach reach, int y, int m, int d) {
    std::tie(moment.reach, moment.year, moment.month, moment.day) = std::tuple(reach, y, m, d);
    return y > 0 && m > 0 && d >= 0;
  };
  std::vector<Word> w = words_in(text);
  if (w.size() == 4 && w[0].among("monday tuesday wednesday thursday friday saturday sunday") != 0)
    w.erase(w.begin());
  if (w.size() == 1 && w[0].text.size() == 8)
    return set(day, w[0].number() / 10'000, w[0].number() / 100 % 100, w[0].number() % 100);
  if (w.size() == 2 && text.find('.') == std::string_view::npos) {
    if (w[0].number() < 0) return set(month, w[1].year(), w[0].month(), 1);
    if (w[0].text.size() != 4) std::swap(w[0], w[1]);
    return w[0].text.size() == 4 && set(month, w[0].number(), w[1].number(), 1);
  }
  if (w.size() != 3) return false;
  moment.short_year = w[0].text.size() != 4 && w[2].text.size() == 2;
  if (w[0].text == "q") return set(quarter, w[2].year(), 3 * w[1].number() - 2, 1);
  if (w[1].text == "q") return set(quarter, w[0].year(), 3 * w[2].number() - 2, 1);
  if (w[0].number() < 0) return set(day, w[2].year(), w[0].month(), w[1].number());
  const int middle = w[1].number() < 0 ? w[1].month() : w[1].number();
  if (w[0].text.size() == 4) return set(day, w[0].number(), middle, w[2].number());
  if (w[1].number() < 0) return set(day, w[2].year(), middle, w[0].number());
  moment.separator = *(w[1].text.data() - 1);
  return set(day, w[2].year(), w[0].number(), middle);
}

bool take_clock(Cursor clock, Moment& moment) {
  int hour = clock.digits();
  const int minute = clock.eat(":") ? clock.digits() : 0;
  int second = 0;
  if (clock.eat(":")) {
    second = clock.digits();
    for (bool more = clock.eat("."); more;) more = clock.eat("0");
  }
  clock.text = trim(clock.text);
  const bool am = clock.eat("am") || clock.eat("a.m.");
  const bool pm = !am && (clock.eat("pm") || clock.eat("p.m."));
  if (std::min({hour, minute, second}) < 0 || std::max(minute, second) > 59 || ((am || pm) && hour > 12))
    return false;
  if (am || pm) hour = hour % 12 + (pm ? 12 : 0);
  moment.second = (hour * 60 + minute) * 60 + second;
  return *moment.second <= kSecondsPerDay && moment.take_zone(clock.text);
}

}  // namespace

bool Moment::take_zone(std::string_view text) {
  const std::string lower = lower_case(trim(text));
  if (lower == "est" || lower == "edt") label = kEst + (lower == "edt" ? kSecondsPerHour : 0);
  if (lower.empty() || contains({"est", "edt", "et", "ept", "eastern"}, lower)) return true;
  Cursor zone{lower};
  if (zone.eat("z") || zone.eat("utc") || zone.eat("gmt")) offset = 0;
  const int sign = zone.eat("-") ? -1 : static_cast<int>(zone.eat("+"));
  if (sign == 0) return zone.text.empty();
  const int hours = zone.digits();
  zone.eat(":");
  const int minutes = zone.text.empty() ? 0 : zone.digits();
  offset = sign * (hours * 60 + minutes) * 60;
  return hours >= 0 && hours <= 14 && minutes >= 0 && minutes <= 59 && zone.text.empty();
}

std::optional<Moment> moment_in(std::string_view text) {
  const std::string lower =
      replace_all(replace_all(lower_case(unmarked(text)), "\u202F", " "), "\u00A0", " ");
  std::string_view date = lower;
  Moment moment;
  size_t clock = date.find(':');
  if (clock == std::string_view::npos && (date.ends_with("am") || date.ends_with("pm")))
    clock = trim(date.substr(0, date.size() - 2)).size();
  if (clock != std::string_view::npos) {
    while (clock > 0 && is_digit(date[clock - 1])) --clock;
    if (!take_clock({date.substr(clock)}, moment)) return std::nullopt;
    if (clock == 0) return moment;
    date =
        date.substr(0, clock > 1 && date[clock - 1] == 't' && is_digit(date[clock - 2]) ? clock - 1 : clock);
  }
  if (!take_date(trim(date), moment) || (moment.second && moment.reach != Moment::Reach::day))
    return std::nullopt;
  return moment;
}

std::optional<NumberedHour> hour_in(std::string_view text) {
  const std::string lower = lower_case(unmarked(text));
  Cursor hour{lower};
  const bool ending = hour.eat("he");
  hour.text = trim(hour.text);
  const int number = hour.digits();
  if (hour.eat(":00")) hour.eat(":00");
  hour.eat(".0");
  const bool starred = hour.eat("*") || hour.eat("x");
  if (number < 0 || number > 25 || !hour.text.empty()) return std::nullopt;
  return NumberedHour{number, starred, ending};
}

std::string clock_in(std::string_view heading) {
  std::string lower = lower_case(heading);
  if (const size_t at = std::min(lower.find("utc"), lower.find("gmt")); at != std::string::npos) {
    const std::string offset =
        replace_all(lower.substr(at + 3, lower.find_first_of(")],", at) - at - 3), " ", "");
    const bool is_signed = offset.starts_with('-') || offset.starts_with('+');
    return "utc" + (is_signed && is_digit(offset[1]) ? offset : "");
  }
  for (char& c : lower) c = is_letter(c) ? c : ' ';
  const auto words = split(lower, ' ');
  const auto has = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
  if (has("et") || has("ept") || has("eastern") || has("local") || (has("est") && has("edt"))) return "et";
  const auto clock = std::ranges::find_first_of(
      words, split("est edt ct cpt cst cdt central mst mdt pt ppt pst pdt pacific cet cest bst", ' '));
  return clock == words.end() ? "" : std::string(*clock);
}

}  // namespace tieout::first_reader
