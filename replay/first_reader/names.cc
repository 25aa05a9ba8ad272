#include "replay/first_reader/header.h"
#include "replay/first_reader/moments.h"

namespace tieout::first_reader {
namespace {

constexpr std::string_view kDateNames = "date|day|operating day|operating date|trade date";

bool holds_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(
      parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

}  // namespace

bool names_other_unit(std::string_view remark, const Column& column, Grain grain) {
  const auto spelled = [&](std::string_view text) {
    const std::string unit =
        replace_all(replace_all(replace_all(lower_case(text), " ", ""), "mwhr", "mwh"), "usd", "$");
    return unit.ends_with("/mw") || (grain == Grain::hour && unit == "mw") ? unit + 'h' : unit;
  };
  const std::string unit = spelled(remark);
  return column.kind == ColumnKind::number && unit != spelled(column.unit.to_string()) &&
         (unit != "$" || column.unit.dollars != 1) &&
         holds_any(unit, {"kw", "mw", "gw", "$", "cents", "000", "thousand", "million"});
}

Names::Names(const Strings& header, const Document& document)
    : hours_given_(!document.option("hours").empty()) {
  const Strings ignored = all_of(document.options, "ignore");
  for (const std::string& written : header) {
    const size_t open = written.find_first_of("([");
    const std::string rest = open == std::string::npos ? "" : written.substr(open + 1);
    names_.push_back({written, folded(written), folded(written.substr(0, open)),
                      rest.substr(0, rest.find_first_of(")]")),
                      std::ranges::count(ignored, folded(written), folded) > 0});
  }
  for (const std::string& mapping : all_of(document.options, "column")) {
    const std::string ours = folded(mapping.substr(0, mapping.find('=')));
    const auto theirs = std::ranges::find(header, folded(mapping.substr(mapping.find('=') + 1)), folded);
    if (theirs == header.end()) continue;
    for (Name& name : names_) name.ignored = name.ignored || name.whole == ours || name.base == ours;
    Name& given = names_[static_cast<size_t>(theirs - header.begin())];
    const std::string lower = lower_case(*theirs);
    const bool is_scaled =
        holds_any(lower, {"kwh", "gwh"}) || holds_any(lower_case(given.remark), {"kw", "000"});
    given = {*theirs, ours, ours, is_scaled ? lower : "", false, true};
  }
}

Field Names::find(std::string_view name) const {
  const std::string wanted = folded(name);
  for (const bool by_base : {false, true}) {
    const auto found = std::ranges::find_if(
        names_, [&](const Name& one) { return !one.ignored && (by_base ? one.base : one.whole) == wanted; });
    if (found != names_.end()) return found - names_.begin();
  }
  return {};
}

Field Names::mapped(std::string_view name) const {
  const Field field = find(name);
  return field && names_[*field].mapped ? field : Field();
}

Strings Names::kept() const {
  Strings header;
  for (const Name& name : names_) header.push_back(name.ignored ? "" : name.written);
  return header;
}

Field Names::take(std::string_view names, Fit& fit) const {
  for (const std::string_view name : split(names, '|')) {
    const std::string stem = folded(name);
    if (std::ranges::none_of(names_, [&](const Name& one) { return one.whole.starts_with(stem); })) continue;
    for (const char* clock : {"", "utc", "gmt", "et", "ept", "eastern", "local", "est"}) {
      if (const Field field = find(stem + clock); field && std::ranges::count(fit.used, *field) == 0)
        return fit.used.emplace_back(*field);
    }
  }
  return {};
}

void Names::fit_hour(Fit& fit) const {
  Field& stamp = fit.layout.stamp;
  const auto try_names = [&](std::string_view names, std::optional<bool> ending = {}) {
    if (stamp) return;
    stamp = take(names, fit);
    if (stamp) fit.layout.ending = ending;
  };
  if (mapped("start")) try_names("start");
  if (Fit spare; mapped("hour") || !take(kDateNames, spare)) try_names("hour");
  try_names("hour beginning|hour start|hour starting|hb", false);
  try_names("hour ending|hour end|he", true);
  try_names("hour|timestamp|datetime|datetime beginning|time");
  if (!find("end")) try_names("start");
}

void Names::fit_time(Fit& fit) const {
  Layout& layout = fit.layout;
  const Grain grain = layout.table->grain;
  if (grain == Grain::interval) {
    layout.stamp = take("start|interval start|start time|from|begin", fit);
    layout.end = take("end|interval end|end time|to", fit);
    fit.missing += layout.end ? 0 : 1;
  } else if (grain == Grain::hour) {
    fit_hour(fit);
  } else {
    layout.stamp =
        take(grain == Grain::effective ? "effective|effective date|effective from" : name_of(grain), fit);
    if (!layout.stamp && !find("hour") && !find("start")) layout.stamp = take(kDateNames, fit);
  }
  if (is_hourly(grain)) {
    layout.date = take(kDateNames, fit);
    layout.label = take("time zone|tz|utc offset", fit);
  }
  if (!layout.stamp && grain == Grain::hour) std::swap(layout.stamp, layout.date);
  fit.missing += layout.stamp ? 0 : 1;
  if (!layout.stamp) return;
  for (const Field field : {layout.stamp, layout.end, layout.date}) {
    if (field && layout.clock.empty()) layout.clock = clock_in(names_[*field].written);
  }
  const Name& stamp = names_[*layout.stamp];
  if ((!stamp.mapped || !hours_given_) &&
      (holds_any(folded(stamp.written), {"ending", "hourend"}) || folded(stamp.written) == "he" ||
       contains({"he", "end"}, folded(stamp.remark))))
    layout.ending = true;
}

Names::Fit Names::fit(const Table& table) const {
  Fit fit;
  fit.layout.table = &table;
  for (const Column& column : table.columns) {
    const Field field = fit.layout.columns.emplace_back(find(column.name));
    if (field) fit.used.push_back(*field);
    fit.missing += field || column.optional ? 0 : 1;
  }
  fit_time(fit);
  return fit;
}

void Names::require_sure(const Fit& fit) const {
  const Layout& layout = fit.layout;
  const std::vector<Column>& columns = layout.table->columns;
  const std::string end_clock = layout.end ? clock_in(names_[*layout.end].written) : "";
  require(fit.missing == 0 && (!is_hourly(layout.table->grain) || Moment().take_zone(layout.clock)) &&
          (end_clock.empty() || end_clock == layout.clock));
  for (size_t field = 0; field < names_.size(); ++field) {
    const Name& spare = names_[field];
    if (spare.ignored || spare.written.empty() || std::ranges::count(fit.used, field) > 0) continue;
    for (const size_t used : fit.used)
      require(!contains({spare.whole, spare.base}, names_[used].whole) && names_[used].base != spare.base);
    for (size_t i = 0; i < columns.size(); ++i) {
      const std::string ours = folded(columns[i].name);
      require(layout.columns[i] ||
              (!contains({spare.base + "mw", spare.base + "mwh"}, ours) && !near_miss(spare.whole, {ours})));
    }
  }
  for (size_t i = 0; i < columns.size(); ++i) {
    const Field field = layout.columns[i];
    require(!field || !names_other_unit(names_[*field].remark, columns[i], layout.table->grain));
  }
}

}  // namespace tieout::first_reader
