#include "replay/inputs/headings.h"

#include <algorithm>

#include "replay/inputs/stamps.h"
#include "replay/inputs/statement_layout.h"

namespace tieout::inputs {
namespace {

bool mentions(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// What a time's columns may be called, with | between the names.
constexpr std::string_view kDates = "date|day|operating day|operating date|trade date";
constexpr std::string_view kStarts = "start|interval start|start time|from|begin";
constexpr std::string_view kEnds = "end|interval end|end time|to";
constexpr std::string_view kBeginningHours = "hour beginning|hour start|hour starting|hb";
constexpr std::string_view kEndingHours = "hour ending|hour end|he";
constexpr std::string_view kStamps = "timestamp|datetime|datetime beginning|time";
constexpr std::string_view kZoneLabels = "time zone|tz|utc offset";
constexpr std::string_view kEffectiveDates = "effective|effective date|effective from";
constexpr std::string_view kTotalStarts = "start date|start time|period start|interval start|from date|from";
constexpr std::string_view kTotalEnds = "end|end date|end time|period end|interval end|to date|to|through";
/// Those that match_time() and the publishers' layouts take singly.
constexpr std::string_view kOtherTimes = "hour|month|quarter|period|stamp|stamp utc|zone label|current";
constexpr std::array kClockSuffixes{"", "utc", "gmt", "et", "ept", "eastern", "local", "est"};

}  // namespace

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

bool is_other_unit(std::string_view remark, const Column& column, const Table& table) {
  if (is_explanatory(table, column)) return false;
  const auto plain = [&](std::string_view text) {
    std::string unit =
        replace_all(replace_all(replace_all(lower_case(text), " ", ""), "mwhr", "mwh"), "usd", "$");
    if (unit.ends_with("/mw")) unit += 'h';
    return table.grain == Grain::hour && unit == "mw" ? "mwh" : unit;
  };
  const std::string unit = plain(remark);
  if (column.kind != ColumnKind::number || unit == plain(column.unit.to_string())) return false;
  if (unit == "$" && column.unit.dollars == 1) return false;
  return std::ranges::any_of(Strings{"kw", "mw", "gw", "$", "cents", "000", "thousand", "million"},
                             [&](const std::string& sign) { return mentions(unit, sign); });
}

void require_known_columns(const Options& options, std::span<const Table* const> tables) {
  Strings columns;
  std::set<std::string> known;
  for (const Table* table : tables) {
    for (const std::string& name : table->column_names()) known.insert(squashed(columns.emplace_back(name)));
  }
  for (const std::string_view names : {kDates, kStarts, kEnds, kBeginningHours, kEndingHours, kStamps,
                                       kZoneLabels, kEffectiveDates, kTotalStarts, kTotalEnds, kOtherTimes}) {
    for (const std::string_view name : split(names, '|')) {
      for (const char* clock : kClockSuffixes) known.insert(squashed(name) + clock);
    }
  }
  for (const std::string& mapping : options.all("column")) {
    const std::string ours = mapping.substr(0, mapping.find('='));
    if (known.contains(squashed(ours))) continue;
    const bool is_alone = tables.size() == 1 && is_statement(*tables[0]);
    refuse("--column {}: there is no column {}.{} Our name comes first, then the file's. {}", mapping,
           in_quotes(ours), did_you_mean(ours, columns),
           is_alone ? fmt::format("A statement has start, end, {}.", join(columns))
                    : "`tieout tables` lists ours.");
  }
}

void note_absent_headings(const Options& options, const std::set<std::string>& headings,
                          Diagnostics& diagnostics) {
  for (const std::string& mapping : options.all("column")) {
    const std::string theirs = mapping.substr(mapping.find('=') + 1);
    if (std::ranges::count(headings, squashed(theirs), squashed) > 0) continue;
    diagnostics.notice(
        "absent " + mapping,
        fmt::format("warning: --column {} did nothing, as no file has a column {}.{}", mapping,
                    in_quotes(theirs), did_you_mean(theirs, {headings.begin(), headings.end()})));
  }
}

Headings::Headings(const Strings& header, const Options& options)
    : hours_given_(!options.get("hours").empty()) {
  for (const std::string& written : header) {
    const size_t open = written.find_first_of("([");
    Heading heading{written, squashed(written), squashed(written.substr(0, open)), ""};
    if (open != std::string::npos)
      heading.remark = written.substr(open + 1, written.find_first_of(")]", open) - open - 1);
    for (const std::string& name : options.all("ignore"))
      heading.ignored = heading.ignored || squashed(name) == heading.whole;
    headings_.push_back(std::move(heading));
  }
  for (const std::string& mapping : options.all("column")) {
    const std::string ours = squashed(mapping.substr(0, mapping.find('=')));
    const std::string theirs = squashed(mapping.substr(mapping.find('=') + 1));
    const auto given = std::ranges::find(headings_, theirs,
                                         [](const Heading& heading) { return squashed(heading.written); });
    if (given == headings_.end()) continue;
    for (Heading& heading : headings_)
      heading.ignored = heading.ignored || heading.whole == ours || heading.base == ours;
    // The user vouches for the column's meaning, but may have overlooked its scale.
    const std::string written = lower_case(given->written);
    const bool is_scaled = mentions(written, "kwh") || mentions(written, "gwh") ||
                           mentions(lower_case(given->remark), "kw") || mentions(given->remark, "000");
    *given = {given->written, ours, ours, is_scaled ? written : "", false, true};
  }
}

Field Headings::mapped(std::string_view name) const {
  const Field field = find(name);
  return field && headings_[*field].mapped ? field : std::nullopt;
}

Strings Headings::kept() const {
  Strings names;
  for (const Heading& heading : headings_) names.push_back(heading.ignored ? "" : heading.written);
  return names;
}

Field Headings::find(std::string_view name) const {
  const std::string wanted = squashed(name);
  for (const auto form : {&Heading::whole, &Heading::base}) {
    for (size_t i = 0; i < headings_.size(); ++i) {
      if (!headings_[i].ignored && headings_[i].*form == wanted) return i;
    }
  }
  return std::nullopt;
}

Field Headings::take(std::string_view names, Match& match) const {
  for (const std::string_view name : split(names, '|')) {
    const std::string stem = squashed(name);
    if (std::ranges::none_of(headings_, [&](const Heading& heading) {
          return heading.whole.starts_with(stem) || heading.base.starts_with(stem);
        }))
      continue;
    for (const std::string_view clock : kClockSuffixes) {
      const Field field = find(std::string(name).append(clock));
      if (!field || std::ranges::count(match.used, *field) > 0) continue;
      match.used.push_back(*field);
      return field;
    }
  }
  return std::nullopt;
}

void Headings::match_time(Grain grain, bool takes_totals, Match& match) const {
  TimeFields& time = match.time;
  if (grain == Grain::interval) {
    time.stamp = take(kStarts, match);
    time.end = take(kEnds, match);
    if (!time.end) match.missing.emplace_back("end");
  } else if (grain == Grain::hour) {
    if (mapped("start")) time.stamp = take("start", match);
    // With no date beside it, a column of hour numbers cannot stand in for the table's own time.
    if (Match spare; !time.stamp && (mapped("hour") || !take(kDates, spare)))
      time.stamp = take("hour", match);
    const auto take_hours = [&](std::string_view names, bool ending) {
      if (time.stamp) return;
      time.stamp = take(names, match);
      if (time.stamp) time.ending = ending;
    };
    take_hours(kBeginningHours, false);
    take_hours(kEndingHours, true);
    if (!time.stamp) time.stamp = take(takes_totals ? "hour|start" : "hour", match);
    if (!time.stamp) time.stamp = take(kStamps, match);
    if (!time.stamp && !find("end")) time.stamp = take("start", match);
  } else {
    time.stamp = take(grain == Grain::effective ? kEffectiveDates : name_of(grain), match);
  }
  if (is_hourly(grain)) {
    time.date = take(kDates, match);
    time.label = take(kZoneLabels, match);
  }
  if (!time.stamp && grain == Grain::hour) std::swap(time.stamp, time.date);
  if (!time.stamp && takes_totals) time.stamp = take("month|period|billing period|billing month", match);
  if (!time.stamp && takes_totals) time.stamp = take(kTotalStarts, match);
  if (takes_totals) time.end = take(kTotalEnds, match);
  if (!time.stamp && !is_hourly(grain) && !find("hour") && !find("start")) time.stamp = take(kDates, match);
  if (!time.stamp) {
    match.missing.insert(match.missing.begin(), time_columns(grain).front());
    return;
  }
  for (const Field field : {time.stamp, time.end, time.date}) {
    if (field && time.clock.empty()) time.clock = clock_named(headings_[*field].written);
  }
  const Heading& heading = headings_[*time.stamp];
  const std::string name = squashed(heading.written);
  const std::string remark = squashed(heading.remark);
  if (heading.mapped && hours_given_) return;
  if (mentions(name, "ending") || mentions(name, "hourend") || contains({name, remark}, "he") ||
      remark == "end")
    time.ending = true;
}

Headings::Match Headings::match(const Table& table) const {
  Match match;
  for (const Column& column : table.columns) {
    Field field = find(column.name);
    if (is_statement(table) && !other_names(column.name).empty()) {
      for (const std::string_view name : split(other_names(column.name), '|'))
        field = field ? field : find(name);
    }
    match.columns.push_back(field);
    if (field) match.used.push_back(*field);
    if (!field && !column.optional) match.missing.push_back(column.name);
  }
  match_time(table.grain, is_statement(table), match);
  return match;
}

std::vector<size_t> Headings::unused(const Match& match) const {
  std::vector<size_t> fields;
  for (size_t i = 0; i < headings_.size(); ++i) {
    if (!headings_[i].ignored && !headings_[i].written.empty() && std::ranges::count(match.used, i) == 0)
      fields.push_back(i);
  }
  return fields;
}

std::string Headings::objection(const Table& table, const Match& match) const {
  const TimeFields& time = match.time;
  if (is_hourly(table.grain) && !WrittenTime().take_zone(time.clock))
    return fmt::format("its times are headed as {}. Convert them to Eastern time or UTC.",
                       in_quotes(time.clock));
  if (const std::string clock = time.end ? clock_named(headings_[*time.end].written) : "";
      !clock.empty() && clock != time.clock) {
    return "its start and end are headed with different clocks. Choose two that agree, with --column or "
           "--ignore.";
  }
  for (const size_t spare : unused(match)) {
    const Heading& heading = headings_[spare];
    for (const size_t used : match.used) {
      if (headings_[used].whole == heading.whole || headings_[used].whole == heading.base ||
          headings_[used].base == heading.base) {
        return fmt::format(
            "columns {} and {} are both named {}. Remove one, or choose with --column or --ignore.",
            std::min(used, spare) + 1, std::max(used, spare) + 1, in_quotes(headings_[used].written));
      }
    }
    for (size_t i = 0; i < table.columns.size(); ++i) {
      const std::string& name = table.columns[i].name;
      const std::string plain = squashed(name);
      const bool lacks_unit = plain == heading.base + "mw" || plain == heading.base + "mwh";
      if (is_statement(table) && i > statement_column::kAmount) break;
      if (match.columns[i] || (!lacks_unit && !near_miss(heading.whole, {plain}))) continue;
      return fmt::format(
          "column {0} is not in {1}. Did you mean {2}? Give --column {2}={0}, or leave it out with --ignore "
          "{0}.",
          in_quotes(heading.written), table.name, name);
    }
  }
  for (size_t i = 0; i < table.columns.size(); ++i) {
    const Field field = match.columns[i];
    if (field && is_other_unit(headings_[*field].remark, table.columns[i], table)) {
      return fmt::format("column {} is not in the unit of {}, which is {}. Convert its values.",
                         in_quotes(headings_[*field].written), table.columns[i].name,
                         table.columns[i].describe());
    }
  }
  return "";
}

}  // namespace tieout::inputs
