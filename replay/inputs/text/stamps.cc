#include "replay/inputs/text/stamps.h"

#include <array>

#include "ledger/base/text.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::inputs {
namespace {

using Reach = WrittenTime::Reach;

struct Token {
  std::string_view text;
  int number = -1;  ///< if it is digits
};

/// Runs of digits and runs of letters. Empty if anything but a date's punctuation stands between them.
std::vector<Token> tokens_of(std::string_view text) {
  std::vector<Token> tokens;
  for (size_t i = 0; i < text.size();) {
    const auto same_kind = is_digit(text[i]) ? is_digit : is_letter;
    const size_t start = i;
    while (i < text.size() && same_kind(text[i])) ++i;
    if (i - start > 9 || (i == start && std::string_view(" /-.,").find(text[i++]) == std::string_view::npos))
      return {};
    const std::string_view word = text.substr(start, i - start);
    if (is_digit(word[0])) tokens.push_back({word, static_cast<int>(parse_count(word).value_or(0))});
    if (is_letter(word[0])) tokens.push_back({word});
  }
  return tokens;
}

/// From 1, or 0 if the word does not start any of the names.
template <size_t N>
int named(std::string_view word, const std::array<std::string_view, N>& names) {
  for (size_t i = 0; i < N && word.size() >= 3; ++i) {
    if (names[i].starts_with(word)) return static_cast<int>(i) + 1;
  }
  return 0;
}

int month_named(const Token& token) {
  return named<12>(token.text, {"january", "february", "march", "april", "may", "june", "july", "august",
                                "september", "october", "november", "december"});
}

int year_of(const Token& token) {
  if (token.number < 0 || (token.text.size() != 2 && token.text.size() != 4)) return 0;
  if (token.text.size() == 4) return token.number;
  return token.number + (token.number < kFirstShortYear % 100 ? 2000 : 1900);
}

bool set_date(WrittenTime& time, Reach reach, int year, int month, int day) {
  time.reach = reach;
  time.year = year;
  time.month = month;
  time.day = day;
  return year > 0 && month > 0 && day >= 0;
}

bool read_three(const Token& a, const Token& b, const Token& c, WrittenTime& time) {
  time.short_year = a.text.size() != 4 && c.text.size() == 2;
  if (a.text == "q") return set_date(time, Reach::quarter, year_of(c), 3 * b.number - 2, 1);
  if (b.text == "q") return set_date(time, Reach::quarter, year_of(a), 3 * c.number - 2, 1);
  if (a.number < 0) return set_date(time, Reach::day, year_of(c), month_named(a), b.number);
  const int middle = b.number < 0 ? month_named(b) : b.number;
  if (a.text.size() == 4) return set_date(time, Reach::day, a.number, middle, c.number);
  if (b.number < 0) return set_date(time, Reach::day, year_of(c), middle, a.number);
  time.swappable = true;
  time.separator = *(b.text.data() - 1);
  return set_date(time, Reach::day, year_of(c), a.number, b.number);
}

bool read_date(std::string_view text, WrittenTime& time) {
  std::vector<Token> parts = tokens_of(text);
  if (parts.size() == 4 && named<7>(parts[0].text, {"monday", "tuesday", "wednesday", "thursday", "friday",
                                                    "saturday", "sunday"}) != 0) {
    parts.erase(parts.begin());
  }
  if (parts.size() == 3) return read_three(parts[0], parts[1], parts[2], time);
  if (parts.size() == 1 && parts[0].text.size() == 8) {
    return set_date(time, Reach::day, parts[0].number / 10'000, parts[0].number / 100 % 100,
                    parts[0].number % 100);
  }
  if (parts.size() != 2 || text.find('.') != std::string_view::npos) return false;
  if (parts[0].number < 0) return set_date(time, Reach::month, year_of(parts[1]), month_named(parts[0]), 1);
  const size_t year = parts[0].text.size() == 4 ? 0 : 1;
  return parts[year].text.size() == 4 &&
         set_date(time, Reach::month, parts[year].number, parts[1 - year].number, 1);
}

/// Takes one or two digits off the front; -1 if there are none.
int take_digits(std::string_view& text) {
  int number = -1;
  for (int i = 0; i < 2 && !text.empty() && is_digit(text[0]); ++i, text.remove_prefix(1)) {
    number = std::max(number, 0) * 10 + (text[0] - '0');
  }
  return number;
}

bool take(std::string_view& text, std::string_view front) {
  if (!text.starts_with(front)) return false;
  text.remove_prefix(front.size());
  return true;
}

bool read_clock(std::string_view text, WrittenTime& time) {
  int hour = take_digits(text);
  const int minute = take(text, ":") ? take_digits(text) : 0;
  const bool has_seconds = time.has_seconds = take(text, ":");
  const int second = has_seconds ? take_digits(text) : 0;
  if (has_seconds && take(text, ".")) text.remove_prefix(std::min(text.find_first_not_of('0'), text.size()));
  text = trim(text);
  const bool morning = take(text, "am") || take(text, "a.m.");
  const bool afternoon = !morning && (take(text, "pm") || take(text, "p.m."));
  if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 59 ||
      ((morning || afternoon) && hour > 12))
    return false;
  if (morning || afternoon) hour = hour % 12 + (afternoon ? 12 : 0);
  time.second = hour * kSecondsPerHour + minute * 60 + second;
  return *time.second <= kSecondsPerDay && time.take_zone(text);
}

/// Where the time of day starts, or npos.
size_t clock_start(std::string_view text) {
  size_t at = text.find(':');
  if (at == std::string_view::npos && (text.ends_with("am") || text.ends_with("pm")))
    at = trim(text.substr(0, text.size() - 2)).size();
  while (at != std::string_view::npos && at > 0 && is_digit(text[at - 1])) --at;
  return at;
}

}  // namespace

bool WrittenTime::take_zone(std::string_view text) {
  const std::string lower = lower_case(trim(text));
  text = lower;
  if (text == "est" || text == "edt") label = text == "est" ? Label::standard : Label::daylight;
  if (text.empty() || text == "est" || text == "edt" || text == "et" || text == "ept" || text == "eastern")
    return true;
  if (take(text, "z") || take(text, "utc") || take(text, "gmt")) offset = 0;
  const bool west = take(text, "-");
  if (west || take(text, "+")) {
    const int hours = take_digits(text);
    take(text, ":");
    const int minutes = text.empty() ? 0 : take_digits(text);
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59) return false;
    offset = (hours * kSecondsPerHour + minutes * 60) * (west ? -1 : 1);
  }
  return text.empty();
}

std::optional<WrittenTime> parse_time(std::string_view text) {
  take(text, std::string_view(&kNumberCell, 1));
  const std::string lower = replace_all(replace_all(lower_case(text), "\u202F", " "), "\u00A0", " ");
  std::string_view date = lower;
  WrittenTime time;
  if (const size_t start = clock_start(lower); start != std::string_view::npos) {
    if (!read_clock(date.substr(start), time)) return std::nullopt;
    date = date.substr(0, start);
    if (date.size() > 1 && date.back() == 't' && is_digit(date[date.size() - 2])) date.remove_suffix(1);
    if (date.empty()) return time;
  }
  if (!read_date(trim(date), time) || (time.second && time.reach != Reach::day)) return std::nullopt;
  return time;
}

std::optional<HourNumber> parse_hour_number(std::string_view text) {
  const std::string lower = lower_case(text);
  text = lower;
  take(text, std::string_view(&kNumberCell, 1));
  HourNumber hour;
  hour.ending = take(text, "he");
  text = trim(text);
  // 0100 or 2400, and what a spreadsheet leaves of them.
  if ((text.size() == 3 || text.size() == 4) && text.ends_with("00") && parse_count(text))
    text.remove_suffix(2);
  hour.number = take_digits(text);
  if (take(text, ":00")) take(text, ":00");
  take(text, ".0");
  hour.starred = take(text, "*") || take(text, "x");
  return hour.number >= 0 && hour.number <= 25 && text.empty() ? std::optional(hour) : std::nullopt;
}

std::optional<TextPair> split_date_and_hour(std::string_view text) {
  if (text.find(':') != std::string_view::npos) return std::nullopt;
  for (size_t at = text.size(); at-- > 0;) {
    if (text[at] != ' ' && !(text[at] == 'T' && at > 0 && is_digit(text[at - 1]))) continue;
    const TextPair parts(trim(text.substr(0, at)), trim(text.substr(at + 1)));
    const auto date = parse_hour_number(parts.second) ? parse_time(parts.first) : std::nullopt;
    if (date && date->reach == Reach::day) return parts;
  }
  return std::nullopt;
}

std::optional<TextPair> split_range(std::string_view text) {
  for (const std::string_view link : {" to ", " - ", "\u2013", "-"}) {
    const size_t at = text.find(link, text.find(':'));
    if (at == std::string_view::npos) continue;
    const TextPair parts(trim(text.substr(0, at)), trim(text.substr(at + link.size())));
    const auto start = parse_time(parts.first);
    const auto end = parse_time(parts.second);
    if (start && end && start->second && end->second) return parts;
  }
  return std::nullopt;
}

}  // namespace tieout::inputs
