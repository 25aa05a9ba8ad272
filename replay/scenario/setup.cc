#include "replay/scenario/setup.h"

#include "replay/inputs/grid/csv.h"

namespace tieout::scenario {

Strings words_of(std::string_view text) {
  Strings words;
  const std::string spaced = replace_all(text, ",", " ");
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

Strings fields_of(std::string_view row) {
  const Content text = Content::of(row);
  inputs::Record record;
  inputs::CsvReader(text, ',', {}).next(record);
  return record.fields;
}

Setup::Setup(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules)
    : scenario_(scenario), calendar_(calendar), events_(calendar, rules), catalog_(events_) {
  std::optional<Period> period;
  for (const auto* clauses : {&scenario.shared, &scenario.own}) {
    for (const Clause& clause : *clauses) {
      if (clause.verb == "period") period = Period::parse(clause.rest, calendar);
      if (clause.verb == "rules") query_.rules = words_of(clause.rest);
      if (clause.verb == "party") query_.party = Party(clause.rest);
      if (clause.verb == "subject") query_.subject = clause.rest;
      if (clause.verb == "set") settings_.push_back(lang::Setting::parse(clause.rest));
      if (clause.verb == "without") std::ranges::copy(words_of(clause.rest), std::back_inserter(without_));
    }
  }
  if (!period) refuse("it has no period. Add a line such as `period 2010-11-01T10:00`.");
  query_.period = *period;
  query_.threads = 1;
  for (const std::string& name : without_) catalog_.table(name);
}

std::pair<std::string, Strings> Setup::implied_times(const Table& table, const Clause& input) const {
  const Period period = query_.period;
  const Strings header = fields_of(input.rows[0].second);
  const Strings columns = time_columns(table.grain);
  if (const auto own = std::ranges::find(header, columns[0]); own != header.end()) {
    const bool needs_date = is_hourly(table.grain) && !contains(header, "date");
    return {needs_date ? "date," : "", {needs_date ? period.first_day(calendar_).to_string() + "," : ""}};
  }
  std::set<std::string> times;
  for (Hour hour = period.start; hour < period.end; ++hour) {
    const Day day = table.grain == Grain::effective ? calendar_.first_day()
                                                    : filing_day(table.grain, calendar_.day_of(hour));
    const std::string end = table.grain == Grain::interval ? calendar_.format(hour + 1) + "," : "";
    times.insert(
        fmt::format("{},{}", is_hourly(table.grain) ? calendar_.format(hour) : day.to_string(), end));
  }
  return {join(columns, ",") + ",", {times.begin(), times.end()}};
}

void Setup::load(const std::vector<Clause>& clauses, const Strings& left_out) {
  for (const Clause& input : clauses) {
    if (input.verb != "input" || contains(left_out, input.rest)) continue;
    if (input.rows.size() < 2)
      refuse("the input in line {} needs a header and a row, indented under it.", input.line);
    const auto [heading, times] = implied_times(catalog_.table(input.rest), input);
    std::string text = std::string(input.rows[0].first - 1, '\n') + heading + input.rows[0].second + "\n";
    for (const std::string& time : times) {
      for (const auto& [line, row] : std::span(input.rows).subspan(1)) text += time + row + "\n";
    }
    std::vector<inputs::GivenFile> files;
    files.push_back({scenario_.file, scenario_.file, Content::of(text)});
    for (const std::string& notice :
         events_.load(std::move(files), inputs::Options({"table=" + input.rest, "dates=month-first"}))) {
      if (notice.find("no such column") != std::string::npos) refuse("{}", notice);
    }
  }
}

}  // namespace tieout::scenario
