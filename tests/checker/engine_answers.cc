// Prints what the engine makes of scenarios, for the checker to be compared with:
//
//   engine_answers [--bundled] FILE.rule... FILE.scenario...
//
// Rule files are recorded in the order given, after the bundled rules if those are asked for. A scenario's
// `set` amends their texts. Each scenario gives one line of JSON:
//
//   name      FILE:LINE
//   refused   why its rules or inputs were refused; it then has nothing else
//   events    [position, stream, hex of the event], for the calendar, tables, rules and inputs
//   charges   {charge, hour, lines, missing}, for each hour at which one of its rules' charges can stand:
//             `lines` is [subject, hex of the record], zero ones too, and `missing` the subjects that have
//             none
//   values    {rule, name, hour, rows}, for each `expect values`; a row is [subject, start, end, value], with
//             times in POSIX seconds. What is none or missing has no row.
//   findings  {hour, found}, if it expects findings; each is [name, subject]
//
// Where the engine stops with an error, the entry has `error` in place of its results.

#include <iostream>
#include <nlohmann/json.hpp>

#include "ledger/base/files.h"
#include "replay/billing/line_record.h"
#include "replay/catalog/bundled.h"
#include "replay/scenario/setup.h"
#include "replay/trace/uses.h"

namespace tieout::test {
namespace {

using Json = nlohmann::json;

constexpr size_t kMaxFileBytes = size_t{16} << 20;

RuleTexts amended(RuleTexts rules, const std::vector<lang::Setting>& settings) {
  for (const auto& [name, value] : settings) {
    const std::string parameter = name.substr(name.find('.') + 1);
    for (auto& rule : rules) {
      if (name.starts_with(rule->name.word + ".") && rule->parameter(parameter) != nullptr)
        rule = lang::amend(*rule, {.settings = {{parameter, value}}});
    }
  }
  return rules;
}

Json events_of(const Books& books) {
  Json events = Json::array();
  Strings streams = books.catalog().table_names();
  streams.emplace(streams.begin(), stream::kRules);
  for (const std::string& name : streams) {
    books.events().for_each(
        name, [&](const EventView& event) { events.push_back({event.position, name, to_hex(event.bytes)}); });
  }
  return events;
}

class Answers {
 public:
  Answers(const Books& books, const Query& asked)
      : books_(books), settlement_(books, {.period = asked.period, .rules = asked.rules}) {}

  Json charges() {
    Json all = Json::array();
    for (Hour hour = period().start; hour < period().end; ++hour) {
      for (const std::string& name : settlement_.charging_rules()) {
        const lang::Rule* rule = books_.rules().program(books_.calendar().day_of(hour)).rule(name);
        if (rule == nullptr) continue;
        for (const lang::Charge& charge : rule->charges) {
          if (Period::around(hour, charge.block->cadence, books_.calendar()).start == hour)
            all.push_back(
                answer({{"charge", charge.name}}, hour, [&](Json& to) { lines(charge, hour, to); }));
        }
      }
    }
    return all;
  }

  void add_values(const std::string& name, Json& all) {
    const auto value = find_value(books_, name, period());
    for (Hour hour = period().start; value && hour < period().end; ++hour) {
      const lang::Rule* rule = books_.rules().program(books_.calendar().day_of(hour)).rule(value->first);
      const lang::Value* then = rule == nullptr ? nullptr : rule->find(value->second);
      if (then == nullptr || Period::around(hour, then->block->cadence, books_.calendar()).start != hour)
        continue;
      all.push_back(answer({{"rule", value->first}, {"name", value->second}}, hour, [&](Json& to) {
        Json rows = Json::array();
        for (const ValueRow& row : settlement_.values(*worker_, value->first, value->second, hour, unsaid_))
          rows.push_back({row.subject, row.start.seconds, row.end.seconds, row.value});
        to["rows"] = rows;
      }));
    }
  }

  Json findings() {
    Json all = Json::array();
    for (Hour hour = period().start; hour < period().end; ++hour) {
      all.push_back(answer(Json::object(), hour, [&](Json& to) {
        Json found = Json::array();
        for (const Finding& finding : settlement_.findings(*worker_, hour, unsaid_))
          found.push_back(Json::array({finding.name, finding.subject}));
        to["found"] = found;
      }));
    }
    return all;
  }

 private:
  Period period() const { return settlement_.query().period; }

  /// With no recorder the engine takes short cuts, which must change nothing.
  Json answer(Json entry, Hour hour, const std::function<void(Json&)>& fill) {
    entry["hour"] = hour.number;
    Json plain = entry;
    for (Json* to : {&plain, &entry}) {
      std::swap(worker_, other_worker_);
      if (!worker_)
        worker_ = std::make_unique<Worker>(books_, to == &plain ? nullptr : trace::make_digest_recorder());
      worker_->evaluator.release(books_.calendar().day_of(hour));
      try {
        fill(*to);
      } catch (const Refusal& refusal) {
        (*to)["error"] = refusal.what();
        worker_.reset();  // it holds half-made frames
      }
    }
    if (entry.contains("lines")) plain["lines"] = entry["lines"];
    if (plain != entry)
      throw std::logic_error(fmt::format("with a recorder {}, and without {}", entry.dump(), plain.dump()));
    entry.erase("figures");
    return entry;
  }

  void lines(const lang::Charge& charge, Hour hour, Json& to) {
    Json records = Json::array();
    for (const Line& line : settlement_.lines(*worker_, charge, hour, {})) {
      to["figures"].push_back(to_hex(billing::line_record(OwnedLine::of(line, hour), {})));
      const Bytes record = billing::line_record(OwnedLine::of(line, hour), trace::digest_of(line, books_));
      records.push_back(Json::array({line.subject, to_hex(record)}));
    }
    to["lines"] = records;
    to["missing"] = Json::array();
    for (const auto& entry : worker_->uncomputed) to["missing"].push_back(entry.second);
  }

  const Books& books_;
  Settlement settlement_;
  std::unique_ptr<Worker> worker_;
  std::unique_ptr<Worker> other_worker_;
  Remarks unsaid_;
};

Json answers_to(const scenario::Scenario& given, const Calendar& calendar, const RuleTexts& rules) {
  Json all{{"name", fmt::format("{}:{}", Path(given.file).filename().string(), given.line)}};
  std::optional<scenario::Setup> setup;
  try {
    setup.emplace(given, calendar, rules);
    if (const auto settings = setup->settings(); !settings.empty())
      setup.emplace(given, calendar, amended(rules, settings));
    setup->load_shared_inputs();
    setup->load_own_inputs();
  } catch (const Refusal& refusal) {
    all["refused"] = refusal.what();
    return all;
  }
  const Books books(setup->events());
  Answers answers(books, setup->query());
  all["events"] = events_of(books);
  all["charges"] = answers.charges();
  all["values"] = all["findings"] = Json::array();
  for (const scenario::Clause& clause : given.own) {
    const Strings words = scenario::words_of(clause.verb + " " + clause.rest);
    if (words.size() < 2 || words[0] != "expect") continue;
    if (words[1] == "values") answers.add_values(words.at(2), all["values"]);
    if (words[1] == "findings") all["findings"] = answers.findings();
  }
  return all;
}

void print_answers(const Strings& arguments) {
  const Calendar calendar = host_calendar();
  RuleTexts rules;
  for (const std::string& argument : arguments) {
    if (argument == "--bundled") {
      rules = bundled_rules();
    } else if (argument.ends_with(".rule")) {
      rules.push_back(lang::parse_rule({argument, read_file(argument, kMaxFileBytes)}));
    } else {
      for (const auto& given : scenario::parse_scenarios(argument, read_file(argument, kMaxFileBytes)))
        std::cout << answers_to(given, calendar, rules).dump() << '\n';
    }
  }
}

}  // namespace
}  // namespace tieout::test

int main(int count, char** arguments) {
  try {
    tieout::test::print_answers({arguments + 1, arguments + count});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
