#include "replay/inputs/text/words.h"

#include <algorithm>
#include <functional>

#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {
namespace {

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }

Edge edge_of_word(std::string_view word) {
  // Headings are often written without spaces.
  for (bool stripped = true; stripped;) {
    stripped = false;
    for (const std::string_view part : {"interval", "period", "hour", "hr", "stamp", "time", "date",
                                        "reading", "read", "utc", "local", "dt"}) {
      const bool leads = word.starts_with(part);
      if (!leads && !word.ends_with(part)) continue;
      word = word.substr(leads ? part.size() : 0, word.size() - part.size());
      stripped = true;
    }
  }
  if (contains({"end", "ends", "ending", "ended", "he", "ie", "stop", "finish", "until", "thru", "through"},
               word))
    return Edge::end;
  return contains({"start", "starts", "starting", "begin", "begins", "beginning", "beg", "hb", "from"}, word)
             ? Edge::start
             : Edge::unsaid;
}

}  // namespace

Strings words_of(std::string_view text) {
  Strings words;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (!is_letter(c) && !is_digit(c)) continue;
    const bool is_hump =
        i > 1 && !is_small_letter(c) && is_small_letter(text[i - 1]) && is_small_letter(text[i - 2]);
    if (i == 0 || (is_digit(c) ? !is_digit(text[i - 1]) : !is_letter(text[i - 1]) || is_hump))
      words.emplace_back();
    words.back() += c;
  }
  for (std::string& word : words) word = lower_case(word);
  return words;
}

std::string clock_named(std::string_view heading) {
  std::string text = lower_case(heading);
  if (const size_t at = std::min(text.find("utc"), text.find("gmt")); at != std::string::npos) {
    const std::string rest =
        replace_all(text.substr(at + 3, text.find_first_of(")],", at) - at - 3), " ", "");
    return rest.size() > 1 && (rest[0] == '-' || rest[0] == '+') && is_digit(rest[1]) ? "utc" + rest : "utc";
  }
  std::ranges::replace_if(text, std::not_fn(is_letter), ' ');
  Strings clocks;
  for (const std::string_view word : split(text, ' ')) {
    if (contains({"et", "ept", "eastern", "local"}, word)) return "et";
    if (contains({"est", "edt", "ct", "cpt", "cst", "cdt", "central", "mst", "mdt", "pt", "ppt", "pst", "pdt",
                  "pacific", "cet", "cest", "bst"},
                 word))
      clocks.emplace_back(word);
  }
  if (contains(clocks, "est") && contains(clocks, "edt")) return "et";
  return clocks.empty() ? "" : clocks.front();
}

std::string clock_in_title(std::string_view title) {
  const Strings words = words_of(title);
  const std::string joined = squashed(title);
  if (!contains(words, "times") && !contains(words, "timestamps") && !contains(words, "tz") &&
      joined.find("timezone") == std::string::npos)
    return "";
  // Windows calls Eastern time "(UTC-05:00) Eastern Time".
  const std::string clock = contains(words, "eastern") ? "et" : clock_named(title);
  const bool is_name = contains({"central", "pacific"}, clock) &&
                       joined.find(clock + "time") == std::string::npos && words.back() != clock;
  const bool is_offset = clock.starts_with("utc-") || clock.starts_with("utc+");
  if (is_name || (!is_offset && std::ranges::any_of(title, is_digit))) return "";
  return clock == "edt" ? "et" : clock;
}

Edge edge_named(std::string_view heading) {
  const Strings words = words_of(heading);
  const auto has = [&](Edge edge) { return std::ranges::count(words, edge, edge_of_word) > 0; };
  const bool ends = has(Edge::end) || squashed(heading.substr(0, heading.find('('))) == "he" ||
                    (!words.empty() && (words.front() == "to" || words.back() == "to"));
  if (ends == has(Edge::start)) return Edge::unsaid;
  return ends ? Edge::end : Edge::start;
}

Edge edge_in_title(std::string_view title) {
  const Strings words = words_of(title);
  Edge found = Edge::unsaid;
  for (size_t i = 0; i < words.size(); ++i) {
    const auto is_span = [&](size_t at) {
      return at < words.size() && contains({"hour", "hours", "interval", "intervals"}, words[at]);
    };
    const Edge edge = words[i] == "from" || words[i] == "through" || words[i] == "thru"
                          ? Edge::unsaid
                          : edge_of_word(words[i]);
    const bool is_dated =
        i + 1 < words.size() && (is_digit(words[i + 1][0]) || parse_time(words[i + 1] + " 2000"));
    const bool is_basis =
        i + 1 == words.size() && contains({"he", "hb"}, words[i]) && words[0].starts_with("time");
    const bool is_of_span =
        i + 1 < words.size() && words[i + 1] == "of" && (is_span(i + 2) || is_span(i + 3));
    if (edge == Edge::unsaid || is_dated || !((i > 0 && is_span(i - 1)) || is_of_span || is_basis)) continue;
    if (found != Edge::unsaid && found != edge) return Edge::unsaid;
    found = edge;
  }
  return found;
}

Market market_named(std::string_view text) {
  const Strings words = words_of(text);
  const std::string joined = squashed(text);
  const auto has = [&](const Strings& any) { return std::ranges::find_first_of(words, any) != words.end(); };
  const bool day_ahead = joined.find("dayahead") != std::string::npos || has({"da", "dam"});
  const bool advisory = joined.starts_with("realtime15min") || has({"rtc", "advisory"});
  const bool real_time = joined.find("realtime") != std::string::npos || has({"rt", "rtd", "rtm"});
  if (day_ahead == (advisory || real_time)) return Market::unsaid;
  if (day_ahead) return Market::day_ahead;
  return advisory && !has({"rtd"}) ? Market::advisory : Market::real_time;
}

Market market_of(std::string_view table) {
  if (table == "da_prices") return Market::day_ahead;
  return table == "rt_prices" || table == "rt_hourly_prices" || table == "pjm_prices" ? Market::real_time
                                                                                      : Market::unsaid;
}

std::string_view describe(Market market) {
  if (market == Market::day_ahead) return "day-ahead";
  return market == Market::real_time ? "real-time" : "advisory";
}

bool is_total_word(std::string_view text) {
  static const Strings totals{"total", "totals", "grandtotal", "subtotal", "sum"};
  return contains(totals, squashed(text));
}

}  // namespace tieout::inputs
