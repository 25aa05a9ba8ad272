#include "replay/evidence/report_rules.h"

#include "replay/documents/charts.h"
#include "replay/engine/evaluator.h"
#include "replay/trace/explanation.h"

namespace tieout::evidence {
namespace {

using documents::Html;
using documents::numeric;
using documents::tag;

void add_readings(const std::string& owner, const lang::Notes& notes, trace::Basis& basis) {
  for (const lang::NoteSyntax& note : notes) {
    if (note.kind != lang::NoteSyntax::Kind::cite) basis.notes.insert({owner, note.kind, note.text});
  }
}

/// Actual, desired, bottom and top; empty unless the rule has them all as steady numbers in one block with no
/// keys.
std::optional<std::array<const lang::Value*, 4>> band_values(const lang::Rule* rule) {
  constexpr std::string_view kActual = "actual_";
  if (rule == nullptr) return std::nullopt;
  for (const auto& [name, actual] : rule->named) {
    if (!name.starts_with(kActual) || actual->block->cadence != Cadence::hour || !actual->block->keys.empty())
      continue;
    const std::array values{actual, rule->find("desired_" + name.substr(kActual.size())),
                            rule->find("band_bottom"), rule->find("band_top")};
    const auto fits = [&](const lang::Value* value) {
      return value != nullptr && value->block == values[0]->block &&
             value->type().base == lang::Type::number && !value->type().varying;
    };
    if (std::ranges::all_of(values, fits)) return values;
  }
  return std::nullopt;
}

}  // namespace

Html rules_section(const Books& books, const trace::Basis& basis) {
  documents::HtmlTable table({"Version", "Title", "Effective", "Signed by", numeric("Event")});
  for (const auto& [key, rule] : basis.rules) {
    const trace::UsedRule described = trace::describe(*rule, books);
    const lang::RuleSyntax& syntax = *rule->syntax;
    table.add({described.label, syntax.title,
               syntax.effective.to_string() + (syntax.until ? " to " + syntax.until->to_string() : ""),
               described.provenance.signer + (described.provenance.compromised ? " (key compromised)" : ""),
               std::to_string(described.event)});
  }
  Strings readings;
  for (const trace::Basis::Note& note : basis.notes)
    readings.push_back(fmt::format("{}{}: {}", note.owner,
                                   note.kind == lang::NoteSyntax::Kind::unconfirmed ? " (unconfirmed)" : "",
                                   note.text));
  if (readings.empty()) return table.html();
  return table.html() + tag("h3", "Readings") +
         tag("p class=note",
             "Where a tariff allows more than one reading, these rules take the following. An unconfirmed "
             "point is one that no source at hand proves.") +
         documents::bullets(readings);
}

Html rules_section(const Books& books, const Strings& rules, Period period) {
  trace::Basis basis;
  for (const Day day :
       books.rules().turning_days(period.first_day(books.calendar()), period.last_day(books.calendar()))) {
    for (const std::string& name : rules) {
      const lang::Rule* rule = books.rules().program(day).rule(name);
      for (const auto& [other_name, other] : rule != nullptr ? rule->closure : decltype(rule->closure)())
        basis.rules[{other_name, other->position}] = other;
    }
  }
  for (const auto& [key, rule] : basis.rules) {
    const lang::RuleSyntax& syntax = *rule->syntax;
    add_readings(rule->name(), syntax.notes, basis);
    for (const lang::ParameterSyntax& parameter : syntax.parameters)
      add_readings(rule->name() + "." + parameter.name.word, parameter.notes, basis);
    for (const lang::BlockSyntax& block : syntax.blocks) {
      for (const lang::Declaration& declaration : block.declarations)
        add_readings(rule->name() + "." + declaration.name.word, declaration.notes, basis);
    }
  }
  return rules_section(books, basis);
}

std::optional<std::pair<std::string, Html>> band_section(const Books& books, const std::string& rule,
                                                         Period period, const std::set<Hour>& charged) {
  constexpr int kDaysInChart = 11;
  constexpr int kMostCharts = 9;
  const Calendar& calendar = books.calendar();
  const Hour end =
      std::min(period.end, calendar.start_of(period.first_day(calendar) + kDaysInChart * kMostCharts));
  engine::Evaluator evaluator(books);
  std::map<int, std::vector<documents::BandPoint>> charts;
  documents::BandNames names;
  std::string subject;
  for (Hour hour = period.start; hour < end; ++hour) {
    const Day day = calendar.day_of(hour);
    const auto values = band_values(books.rules().program(day).rule(rule));
    if (!values) continue;
    evaluator.release(day);
    std::vector<Decimal> numbers;
    for (const lang::Value* value : *values) {
      const engine::Cell cell = evaluator.single(*value, engine::When::of(hour))[0];
      if (cell.is_number()) numbers.push_back(cell.as_number().shown());
    }
    if (numbers.size() == values->size())
      charts[(day - period.first_day(calendar)) / kDaysInChart].push_back(
          {hour, numbers[0], numbers[1], numbers[2], numbers[3], charged.contains(hour)});
    names = {replace_all((*values)[0]->name, "_", " "), replace_all((*values)[1]->name, "_", " "),
             (*values)[0]->type().unit.to_string()};
    subject = (*values)[0]->block->subject;
  }
  if (charts.empty()) return std::nullopt;
  Html html =
      tag("p", fmt::format("Hour by hour, {} against {}. Of {}, {} charged. An hour outside the deadband is "
                           "charged only if the rule's other conditions hold.",
                           names.actual, names.desired,
                           count_of(static_cast<uint64_t>(period.end - period.start), "hour"),
                           fmt::format("{} {}", charged.size(), charged.size() == 1 ? "was" : "were")));
  for (const auto& [index, points] : charts) html += band_chart(points, names, calendar);
  if (end < period.end)
    html += tag("p class=note", fmt::format("The charts end after {} days. `tieout values` gives the rest.",
                                            kDaysInChart * kMostCharts));
  return std::pair(subject, html);
}

}  // namespace tieout::evidence
