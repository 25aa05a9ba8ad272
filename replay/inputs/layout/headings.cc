#include "replay/inputs/layout/headings.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/layout/layout_file.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

// What a time's columns may be called, with | between the names.
constexpr std::string_view kDates = "date|day|operating day|operating date|trade date";
constexpr std::string_view kOtherDates =
    "read date|reading date|usage date|delivery date|market day|flow date|service date";
constexpr std::string_view kStarts = "start|interval start|start time|from|begin";
constexpr std::string_view kOtherStarts =
    "interval beginning|interval begin|interval start time|period start|period beginning|start date "
    "time|start timestamp|time start";
constexpr std::string_view kEnds = "end|interval end|end time|to";
constexpr std::string_view kOtherEnds =
    "interval ending|interval end time|period end|period ending|end date time|end timestamp|time end|time "
    "ending|datetime ending|timestamp he";
constexpr std::string_view kBeginningHours = "hour beginning|hour start|hour starting|hb";
constexpr std::string_view kEndingHours = "hour ending|hour end|he|hr ending";
constexpr std::string_view kStamps = "timestamp|datetime|datetime beginning|time";
constexpr std::string_view kZoneLabels = "time zone|tz|utc offset";
constexpr std::string_view kEffectiveDates = "effective|effective date|effective from";
constexpr std::string_view kTotalStarts = "start date|start time|period start|interval start|from date|from";
constexpr std::string_view kTotalEnds =
    "end|end date|end time|period end|interval end|to date|to|through|week ending|month ending|period "
    "ending|interval ending";
/// Those that match_time() and the publishers' layouts take singly.
constexpr std::string_view kOtherTimes = "hour|month|quarter|period|stamp|stamp utc|zone label|current";
constexpr std::array kClockSuffixes{"", "utc", "gmt", "et", "ept", "eastern", "local", "est"};
constexpr std::array kClockPrefixes{"ept", "et", "eastern", "local", "utc", "gmt"};

bool names_time(std::string_view name) {
  for (const std::string_view names :
       {kDates, kStarts, kOtherStarts, kEnds, kOtherEnds, kBeginningHours, kEndingHours, kStamps, kZoneLabels,
        kEffectiveDates, kTotalStarts, kTotalEnds, kOtherTimes}) {
    for (const std::string_view known : split(names, '|')) {
      if (std::ranges::any_of(kClockSuffixes,
                              [&](const char* clock) { return squashed(known) + clock == squashed(name); }))
        return true;
    }
  }
  return false;
}

}  // namespace

void require_known_columns(const Options& options, std::span<const Table* const> tables) {
  Strings columns;
  for (const Table* table : tables) std::ranges::copy(table->column_names(), std::back_inserter(columns));
  for (const std::string& setting : options.settings()) {
    const auto [option, value] = sides_of(setting);
    if (!contains({"column", "constant", "unit", "across"}, option)) continue;
    Strings named{sides_of(value).first};
    if (option == "across" && !sides_of(value).second.empty()) named.push_back(sides_of(value).second);
    for (const std::string& ours : named) {
      if (std::ranges::count(columns, squashed(ours), squashed) > 0 ||
          (option.starts_with("co") && names_time(ours)))
        continue;
      const bool is_alone = tables.size() == 1 && tables[0]->is_statement();
      refuse("--{} {}: there is no column {}.{}{} {}", option, value, in_quotes(ours),
             did_you_mean(ours, columns), option == "column" ? " Our name comes first, then the file's." : "",
             is_alone ? fmt::format("A statement has start, end, {}.", join(columns))
                      : "`tieout tables` lists ours.");
    }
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
    : width_(header.size()), hours_given_(options.has("hours")) {
  const Strings ignored = options.all("ignore");
  for (const std::string& written : header) {
    headings_.push_back({written, squashed(written), squashed(written.substr(0, written.find_first_of("(["))),
                         std::ranges::count(ignored, squashed(written), squashed) > 0});
  }
  for (const std::string& mapping : options.all("column")) {
    const auto [named, theirs] = sides_of(mapping);
    const std::string ours = squashed(named);
    const auto given = std::ranges::find(header, squashed(theirs), squashed);
    if (given == header.end()) continue;
    for (Heading& heading : headings_)
      heading.ignored = heading.ignored || heading.whole == ours || heading.base == ours;
    headings_[static_cast<size_t>(given - header.begin())] = {*given, ours, ours, false, true};
  }
  for (const std::string& constant : options.all("constant")) {
    const std::string name = sides_of(constant).first;
    headings_.push_back({name, squashed(name), squashed(name), false, true});
  }
  if (!options.has("across")) return;
  const auto [first, second] = sides_of(options.get("across"));
  has_hours_across_ = second.empty();
  supplied_ = {squashed(first), squashed(second)};
}

Field Headings::mapped(std::string_view name) const {
  const auto found = std::ranges::find_if(headings_, [&](const Heading& heading) {
    return heading.mapped && !heading.ignored && heading.whole == squashed(name);
  });
  return found == headings_.end() ? Field() : found - headings_.begin();
}

Strings Headings::kept() const {
  Strings names;
  for (const Heading& heading : std::span(headings_).first(width_))
    names.push_back(heading.ignored ? "" : heading.written);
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

Field Headings::find_column(const Table& table, const Column& column) const {
  Field field = find(column.name);
  const std::string_view others = table.is_statement() ? other_names(column.name) : "";
  for (const std::string_view name : split(others, '|')) field = field || name.empty() ? field : find(name);
  // actual_kwh, or Actual (kWh), for actual_mwh.
  const bool is_energy = column.name.ends_with("mwh");
  if (field || column.unit.dollars != 0 || column.unit.megawatts != 1 ||
      (!is_energy && !column.name.ends_with("mw")))
    return field;
  const std::string stem = column.name.substr(0, column.name.rfind("mw"));
  for (const char* unit : {"kwh", "wh", "gwh", "kw"}) {
    if (!field && !table.find(stem + unit)) field = find(stem + unit);
  }
  return field;
}

Field Headings::take(std::string_view names, Match& match) const {
  for (const std::string_view name : split(names, '|')) {
    const std::string stem = squashed(name);
    if (std::ranges::none_of(
            headings_, [&](const Heading& heading) { return heading.whole.find(stem) != std::string::npos; }))
      continue;
    Strings forms;
    for (const char* clock : kClockSuffixes) forms.push_back(stem + clock);
    for (const char* clock : kClockPrefixes) forms.push_back(clock + stem);
    for (const std::string& form : forms) {
      const Field field = find(form);
      if (field && std::ranges::count(match.used, *field) == 0) return match.used.emplace_back(*field);
    }
  }
  return std::nullopt;
}

void Headings::match_interval(Match& match) const {
  TimeFields& time = match.time;
  time.stamp = take(kStarts, match);
  time.end = take(kEnds, match);
  if (!time.stamp) time.stamp = take(kOtherStarts, match);
  if (!time.end) time.end = take(kOtherEnds, match);
  if (time.stamp && !time.end && edge_named(headings_[*time.stamp].written) == Edge::start && !hours_given_)
    time.ending = false;
  if (!time.stamp && time.end) {
    time.stamp = std::exchange(time.end, {});
    time.ending = true;
  }
  if (!time.stamp) match_hour(false, match);
}

void Headings::match_hour(bool takes_totals, Match& match) const {
  TimeFields& time = match.time;
  const auto try_names = [&](std::string_view names, std::optional<bool> ending = {}) {
    if (time.stamp) return;
    time.stamp = take(names, match);
    if (time.stamp) time.ending = ending;
  };
  if (mapped("start")) try_names("start");
  // With no date beside it, a column of hour numbers cannot stand in for the table's own time.
  if (Match spare; mapped("hour") || !take(kDates, spare)) try_names("hour");
  try_names(kBeginningHours, false);
  try_names(kEndingHours, true);
  try_names(takes_totals ? "hour|start" : "hour");
  try_names(kStamps);
  if (takes_totals) return;
  try_names("start|interval start|start time");
  try_names(kOtherStarts);
  if (time.stamp && (mapped("end") || edge_named(headings_[*time.stamp].written) == Edge::start)) {
    time.end = take(kEnds, match);
    if (!time.end) time.end = take(kOtherEnds, match);
  }
  try_names("end|interval end|end time", true);
  try_names(kOtherEnds, true);
}

void Headings::match_time(const Table& table, Match& match) const {
  const Grain grain = table.grain;
  TimeFields& time = match.time;
  if (!is_hourly(grain)) {
    time.stamp = take(grain == Grain::effective ? kEffectiveDates : name_of(grain), match);
    if (!time.stamp && !find("hour") && !find("start")) time.stamp = take(kDates, match);
  } else if (has_hours_across_) {
    for (const std::string_view names : {kDates, kOtherDates, kStamps, std::string_view("start|hour")})
      time.date = time.date ? time.date : take(names, match);
    if (!time.date) match.missing.insert(match.missing.begin(), "date");
    if (time.date) time.clock = clock_named(headings_[*time.date].written);
    time.label = take(kZoneLabels, match);
    return;
  } else {
    grain == Grain::interval ? match_interval(match) : match_hour(table.is_statement(), match);
    time.date = take(kDates, match);
    if (!time.date && time.stamp && !table.is_statement()) time.date = take(kOtherDates, match);
    time.label = take(kZoneLabels, match);
    if (!time.stamp) std::swap(time.stamp, time.date);
  }
  if (table.is_statement()) {
    for (const std::string_view names :
         {std::string_view("month|period|billing period|billing month"), kTotalStarts})
      time.stamp = time.stamp ? time.stamp : take(names, match);
    time.end = take(kTotalEnds, match);
    if (!time.stamp && time.end) time.ending = true;
    if (!time.stamp) std::swap(time.stamp, time.end);
  }
  if (!time.stamp) {
    match.missing.insert(match.missing.begin(), time_columns(grain).front());
    return;
  }
  for (const Field field : {time.stamp, time.end, time.date}) {
    if (field && time.clock.empty()) time.clock = clock_named(headings_[*field].written);
  }
  const Heading& heading = headings_[*time.stamp];
  if (is_hourly(grain) && !(heading.mapped && hours_given_) && edge_named(heading.written) == Edge::end)
    time.ending = true;
}

Headings::Match Headings::match(const Table& table) const {
  Match match;
  for (const Column& column : table.columns) {
    const bool is_supplied = contains(supplied_, squashed(column.name));
    const Field field = is_supplied ? find(column.name) : find_column(table, column);
    match.columns.push_back(field);
    if (field) match.used.push_back(*field);
    if (!field && !column.optional && !is_supplied) match.missing.push_back(column.name);
  }
  // A heading that fits two columns, as "Price (DA)" fits price and price_da, is that of the one that it
  // spells best.
  const auto likeness = [&](size_t i) {
    const Heading& heading = headings_[match.columns[i].value_or(0)];
    return std::tuple(lower_case(heading.written) == table.columns[i].name,
                      heading.whole == squashed(table.columns[i].name), i);
  };
  for (size_t i = 0; i < match.columns.size(); ++i) {
    for (size_t other = 0; other < match.columns.size() && match.columns[i]; ++other) {
      if (match.columns[other] != match.columns[i] || likeness(other) <= likeness(i)) continue;
      match.columns[i].reset();
      if (!table.columns[i].optional) match.missing.push_back(table.columns[i].name);
    }
  }
  match_time(table, match);
  return match;
}

size_t Headings::count_own(const Match& match) const {
  return static_cast<size_t>(std::ranges::count_if(match.used, [&](size_t field) { return field < width_; }));
}

std::vector<size_t> Headings::unused(const Match& match) const {
  std::vector<size_t> fields;
  for (size_t i = 0; i < width_; ++i) {
    if (!headings_[i].ignored && !headings_[i].written.empty() && std::ranges::count(match.used, i) == 0)
      fields.push_back(i);
  }
  return fields;
}

void Headings::require_no_rival(const Table& table, const Match& match, size_t spare,
                                const std::string& where) const {
  const Heading& heading = headings_[spare];
  for (const size_t used : match.used) {
    if (headings_[used].whole != heading.whole && headings_[used].whole != heading.base &&
        headings_[used].base != heading.base)
      continue;
    if (spare >= width_) {
      const std::string ignore = "ignore=" + headings_[used].written;
      ask({{ignore}},
          "{}: it has a column {}, and --constant gives that too. Leave out --constant, or give {}.", where,
          in_quotes(headings_[used].written), as_typed(ignore));
    }
    refuse("{}: columns {} and {} are both named {}. Remove one, or choose with --column or --ignore.", where,
           std::min(used, spare) + 1, std::max(used, spare) + 1, in_quotes(headings_[used].written));
  }
  for (size_t i = 0; i < table.columns.size() && spare < width_ && supplied_.empty(); ++i) {
    const std::string& name = table.columns[i].name;
    const std::string plain = squashed(name);
    const bool lacks_unit = plain == heading.base + "mw" || plain == heading.base + "mwh";
    if (table.is_statement() && i > statement_column::kAmount) break;
    if (match.columns[i] || (!lacks_unit && !near_miss(heading.whole, {plain}))) continue;
    ask({{fmt::format("column={}={}", name, heading.written)}},
        "{3}: column {0} is not in {1}. Did you mean {2}? Give --column {2}={0}, or leave it out with "
        "--ignore {0}.",
        in_quotes(heading.written), table.name, name, where);
  }
}

void Headings::require_sure(const Table& table, const Match& match, const std::string& where) const {
  const TimeFields& time = match.time;
  if (const std::string clock = time.end ? clock_named(headings_[*time.end].written) : "";
      !clock.empty() && clock != time.clock)
    refuse(
        "{}: its start and end are headed with different clocks. Choose two that agree, with --column or "
        "--ignore.",
        where);
  for (size_t spare = 0; spare < headings_.size(); ++spare) {
    if (!headings_[spare].ignored && !headings_[spare].written.empty() &&
        std::ranges::count(match.used, spare) == 0)
      require_no_rival(table, match, spare, where);
  }
}

}  // namespace tieout::inputs
