#include "replay/inputs/headings.h"

#include <algorithm>

namespace tieout::inputs {
namespace {

bool mentions(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Whether a heading's remark, such as "kWh", names a unit that is not the column's.
bool is_other_unit(std::string_view remark, const Column& column, Grain grain) {
  const auto plain = [&](std::string_view text) {
    std::string unit =
        replace_all(replace_all(replace_all(lower_case(text), " ", ""), "mwhr", "mwh"), "usd", "$");
    return grain == Grain::hour && unit == "mw" ? "mwh" : unit;
  };
  const std::string unit = plain(remark);
  if (column.kind != ColumnKind::number || unit == plain(column.unit.to_string())) return false;
  if (unit == "$" && column.unit.dollars == 1) return false;
  return std::ranges::any_of(Strings{"kw", "mw", "gw", "$", "cents", "000", "thousand", "million"},
                             [&](const std::string& sign) { return mentions(unit, sign); });
}

}  // namespace

Headings::Headings(const Strings& header, const Options& options) {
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
    *given = {given->written, ours, ours, ""};
  }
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
    for (const std::string_view clock : {"", "utc", "gmt", "et", "ept", "local"}) {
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
  constexpr std::string_view kDates = "date|day|operating day|operating date|trade date";
  if (grain == Grain::interval) {
    time.stamp = take("start|interval start|start time|from|begin", match);
    time.end = take("end|interval end|end time|to", match);
    if (!time.end) match.missing.emplace_back("end");
  } else if (grain == Grain::hour) {
    time.stamp = take("hour beginning|hour start|hour starting|hb", match);
    if (time.stamp) time.ending = false;
    if (!time.stamp && (time.stamp = take("hour ending|hour end|he", match))) time.ending = true;
    if (!time.stamp) time.stamp = take("hour|timestamp|datetime|datetime beginning|time", match);
    if (!time.stamp && (takes_totals || !find("end"))) time.stamp = take("start", match);
  } else {
    time.stamp =
        take(grain == Grain::effective ? "effective|effective date|effective from" : name_of(grain), match);
  }
  if (is_hourly(grain)) {
    time.date = take(kDates, match);
    time.label = take("time zone|tz|utc offset", match);
  }
  if (!time.stamp && grain == Grain::hour) std::swap(time.stamp, time.date);
  if (!time.stamp && takes_totals) time.stamp = take("month|period", match);
  if (!time.stamp && !is_hourly(grain) && !find("hour") && !find("start")) time.stamp = take(kDates, match);
  if (!time.stamp) {
    match.missing.insert(match.missing.begin(), time_columns(grain).front());
    return;
  }
  const std::string name = squashed(headings_[*time.stamp].written);
  time.utc = mentions(name, "utc") || mentions(name, "gmt");
  if (mentions(lower_case(headings_[*time.stamp].remark), "ending")) time.ending = true;
}

Headings::Match Headings::match(const Table& table) const {
  Match match;
  for (const Column& column : table.columns) {
    const Field field = find(column.name);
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
      if (match.columns[i] || (!lacks_unit && !near_miss(heading.whole, {plain}))) continue;
      return fmt::format(
          "column {0} is not in {1}. Did you mean {2}? Give --column {2}={0}, or leave it out with --ignore "
          "{0}.",
          in_quotes(heading.written), table.name, name);
    }
  }
  for (size_t i = 0; i < table.columns.size(); ++i) {
    const Field field = match.columns[i];
    if (field && is_other_unit(headings_[*field].remark, table.columns[i], table.grain)) {
      return fmt::format("column {} is not in the unit of {}, which is {}. Convert its values.",
                         in_quotes(headings_[*field].written), table.columns[i].name,
                         table.columns[i].describe());
    }
  }
  return "";
}

}  // namespace tieout::inputs
