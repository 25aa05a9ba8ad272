#include "replay/inputs/layout/across.h"

#include <algorithm>
#include <set>
#include <utility>

#include "replay/inputs/layout/layout_file.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/total_label.h"
#include "replay/inputs/text/words.h"
#include "replay/inputs/text/zones.h"

namespace tieout::inputs {
namespace {

struct HourHeading {
  int second = 0;  ///< of the day, up to 25:00
  bool is_repeat = false;
  Edge edge = Edge::unsaid;
};

/// HE1, EPT HE 02*, Hour 7, 0, 01:00, 1:15 AM, 00:00-01:00, H24 (kWh).
std::optional<HourHeading> hour_in_heading(std::string_view heading) {
  constexpr size_t kLongest = 40;
  const std::string text = lower_case(without_marker(heading));
  const size_t digits = text.find_first_of("0123456789");
  if (digits == std::string::npos || text.size() > kLongest) return std::nullopt;
  const size_t end = std::min(text.find_first_not_of("0123456789:.", digits), text.size());
  const std::string number = text.substr(digits, end - digits);
  HourHeading hour{0, text.find('*') != std::string::npos, edge_named(text.substr(0, digits))};
  if (const auto range = split_range(std::string_view(text).substr(digits))) {
    const auto start = parse_time(range->first);
    return start && start->reach == WrittenTime::Reach::time_only
               ? std::optional(HourHeading{start->second.value_or(0), hour.is_repeat, Edge::start})
               : std::nullopt;
  }
  if (const auto next =
          end < text.size() && text[end] == '-' ? parse_count(text.substr(end + 1)) : std::nullopt;
      next && digits == 0 && parse_count(number) == *next - 1 && *next <= 25)
    return HourHeading{static_cast<int>(*next - 1) * kSecondsPerHour, false, Edge::start};
  // pandas numbers a heading that stands twice.
  if (number.ends_with(".1")) return hour_in_heading(text.substr(0, end - 2) + "*");
  std::string half;
  const Strings after = words_of(text.substr(end));
  for (const std::string& word : words_of(text.substr(0, digits) + " " + text.substr(end))) {
    const bool is_after = contains(after, word);
    if (is_after && (word == "am" || word == "pm")) {
      half = word;
    } else if (is_after && contains({"x", "b", "r", "dst", "repeat", "repeated", "extra"}, word)) {
      hour.is_repeat = true;
    } else if (edge_named(word) == Edge::unsaid && clock_named(word).empty() && !FileUnit::parse(word) &&
               !(is_after && word == "a") &&
               !contains({"h", "hr", "hour", "interval", "per", "usage", "load", "value"}, word)) {
      return std::nullopt;
    }
  }
  const auto whole = half.empty() ? parse_hour_number(number) : std::nullopt;
  const auto clock = whole ? std::nullopt : parse_time(number + half);
  if (!whole && (!clock || clock->reach != WrittenTime::Reach::time_only)) return std::nullopt;
  hour.second = whole ? whole->number * kSecondsPerHour : clock.value_or(WrittenTime()).second.value_or(0);
  return hour;
}

std::string one_line(std::string_view heading) {
  return std::string(trim(
      replace_all(replace_all(replace_all(without_marker(heading), "\r", ""), "\n", " "), "\u00A0", " ")));
}

/// Where the unit starts with which a heading ends, as in "WEST (kWh)" or "M1_kWh"; or npos.
size_t place_of_unit(std::string_view heading) {
  if (const size_t open = heading.find_last_of("(["); open != std::string_view::npos)
    return FileUnit::parse(heading.substr(open)) ? open : std::string_view::npos;
  const size_t gap = heading.find_last_of(" _-,");
  const auto unit = gap == std::string_view::npos || heading.size() - gap < 3
                        ? std::nullopt
                        : FileUnit::parse(heading.substr(gap));
  return unit && (unit->is_energy() || unit->is_power()) ? gap : std::string_view::npos;
}

std::optional<FileUnit> unit_at_end(std::string_view heading) {
  const size_t place = place_of_unit(heading);
  return place == std::string_view::npos ? std::nullopt : FileUnit::parse(heading.substr(place));
}

bool is_total_heading(const std::string& heading) {
  Strings words = words_of(name_in_heading(heading));
  std::erase_if(words, [](const std::string& word) {
    return FileUnit::parse(word) || contains({"day", "daily", "row", "usage", "load", "all"}, word);
  });
  return is_total_word(join(words, "")) || (!words.empty() && words.back() == "total");
}

void take_hours(Across& across, const std::string& where, Layout& layout) {
  std::vector<HourHeading> hours;
  std::set<std::string> clocks;
  for (const size_t field : std::exchange(layout.unread, {})) {
    const std::string& heading = layout.header[field];
    auto hour = hour_in_heading(heading);
    if (!hour && !across.total && is_total_heading(heading)) across.total = field;
    if (!hour && across.total != field) layout.unread.push_back(field);
    if (!hour) continue;
    if (hour->second == 0 && !hours.empty() && hours.back().second >= 23 * kSecondsPerHour)
      hour->second = kSecondsPerDay;
    const auto seen = std::ranges::count(hours, hour->second, &HourHeading::second);
    if (seen > 1 || (seen == 1 && (hour->second < kSecondsPerHour || hour->second > 2 * kSecondsPerHour)))
      refuse(
          "{}: two columns stand for the hour of {}. Leave one out with --ignore, or load each block by "
          "itself.",
          where, in_quotes(heading));
    hour->is_repeat = seen == 1 || (hour->is_repeat &&
                                    (hour->second <= 2 * kSecondsPerHour || hour->second > kSecondsPerDay));
    hours.push_back(*hour);
    clocks.insert(clock_named(heading));
    across.headings.push_back({field, "", FileUnit::within(heading)});
  }
  if (hours.empty())
    refuse("{}: no heading is an hour, such as HE1 or 01:00. For other headings, give --across KEY=COLUMN.",
           where);
  const bool is_hourly =
      std::ranges::all_of(hours, [](const HourHeading& hour) { return hour.second % kSecondsPerHour == 0; });
  for (size_t i = 0; i < hours.size(); ++i) {
    const int second = hours[i].second;
    across.headings[i].name =
        is_hourly ? fmt::format("{}{}", second / kSecondsPerHour, hours[i].is_repeat ? "*" : "")
                  : fmt::format("{:02}:{:02}", second / kSecondsPerHour, second / 60 % 60);
  }
  const auto [first, last] = std::ranges::minmax(hours, {}, &HourHeading::second);
  if (first.edge != Edge::unsaid) layout.time.ending = first.edge == Edge::end;
  if (!layout.time.ending && (first.second == 0 || last.second >= kSecondsPerDay) &&
      !layout.options.has("hours"))
    layout.time.ending = first.second != 0;
  if (clocks.size() == 1 && layout.time.clock.empty()) layout.time.clock = *clocks.begin();
  layout.time.stamp = across.name_field;
}

void take_names(Across& across, const Column& key, const Strings& names, const std::string& where,
                Layout& layout) {
  const bool is_bill = layout.table->is_statement();
  const auto is_zone = [&](size_t field) {
    return !zone_named(name_in_heading(layout.header[field])).empty();
  };
  const bool lists_zones = key.name == "zone" && !layout.options.has("names-as-written") &&
                           std::ranges::any_of(layout.unread, is_zone);
  for (const size_t field : std::exchange(layout.unread, {})) {
    const std::string& heading = layout.header[field];
    const std::string name = is_bill && !heading.ends_with(')') && !heading.ends_with(']')
                                 ? one_line(heading)
                                 : name_in_heading(heading);
    if (is_unit_label(heading)) {
      layout.unread.push_back(field);
      continue;
    }
    const auto label = is_bill && std::ranges::count(names, squashed(name), squashed) == 0
                           ? TotalLabel::of(name)
                           : std::nullopt;
    if (!across.total && (is_bill ? label && label->may_be_of_all()
                                  : is_total_heading(heading) || (lists_zones && squashed(name) == "nyca"))) {
      across.total = field;
      continue;
    }
    const auto unit = name == one_line(heading) ? std::nullopt : unit_at_end(heading);
    const bool is_summary =
        !is_bill && (is_total_heading(heading) || contains({"average", "avg", "mean", "max", "maximum", "min",
                                                            "minimum", "peak", "notes", "comments"},
                                                           squashed(name)));
    if (name.empty() || !is_plain_line(name) || name.size() > kMaxTextBytes || label || is_summary ||
        (lists_zones && !is_zone(field)) || (is_bill && unit && *unit != FileUnit{kDollars, 0, ""})) {
      const std::string ignore = "ignore=" + std::string(without_marker(heading));
      ask(is_plain_line(ignore) ? Remedies{{ignore}} : Remedies(),
          "{}: the column {} does not hold one {}'s {}. Give --ignore {}{}.", where, in_quotes(heading),
          key.name, is_bill ? "dollars" : "values", in_quotes(heading),
          is_bill                      ? fmt::format("; or, if it does, --charge ={}", in_quotes(heading))
          : lists_zones && !is_summary ? "; or, if it does, --names-as-written"
                                       : "");
    }
    across.headings.push_back({field, name, unit});
  }
  if (across.headings.empty())
    refuse("{}: no column is left to hold values. Check the header, or leave out --across.", where);
}

size_t column_across(const std::string& name, bool is_key, const std::string& where, const Layout& layout) {
  const std::vector<Column>& columns = layout.table->columns;
  const auto column =
      std::ranges::find(columns, squashed(name), [](const Column& one) { return squashed(one.name); });
  if (column == columns.end() || column->key != is_key)
    refuse(
        "{}: --across names {}, which is not a {} of {}. Write --across COLUMN for hours, or --across "
        "KEY=COLUMN.",
        where, name, is_key ? "key" : "column of values", layout.table->name);
  const auto index = static_cast<size_t>(column - columns.begin());
  if (const Field field = layout.columns[index])
    refuse(
        "{}: it has the column {}, so that cannot run across the page too. Leave out --across, or --ignore "
        "the column.",
        where, in_quotes(layout.heading(field)));
  return index;
}

}  // namespace

bool has_hours_across(const Strings& header) {
  constexpr int kRun = 6;
  int run = 0;
  int last = -1;
  for (size_t i = 0; i < header.size() && run < kRun; ++i) {
    const auto hour = hour_in_heading(header[i]);
    const int step = hour ? hour->second - std::exchange(last, hour->second) : -1;
    run = step >= 0 && step <= kSecondsPerHour ? run + (step > 0 ? 1 : 0) : 0;
  }
  return run == kRun;
}

std::string name_in_heading(std::string_view heading) {
  const std::string name = one_line(heading);
  return std::string(trim(std::string_view(name).substr(0, place_of_unit(name))));
}

void lay_across(std::string_view spec, const Strings& names, const std::string& where, Layout& layout) {
  const auto [first, second] = sides_of(spec);
  Across across;
  across.is_of_hours = second.empty();
  across.column = column_across(across.is_of_hours ? first : second, false, where, layout);
  across.name_field = layout.add_field(across.is_of_hours ? "hour" : first);
  layout.columns[across.column] = across.value_field =
      layout.add_field(layout.table->columns[across.column].name);
  if (across.is_of_hours && !is_hourly(layout.table->grain))
    refuse("{}: {} has no hours. Give --across KEY=COLUMN.", where, layout.table->name);
  if (across.is_of_hours) {
    take_hours(across, where, layout);
  } else {
    const size_t key = column_across(first, true, where, layout);
    layout.columns[key] = across.name_field;
    take_names(across, layout.table->columns[key], names, where, layout);
  }
  layout.across = std::move(across);
}

}  // namespace tieout::inputs
