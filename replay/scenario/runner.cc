#include "replay/scenario/runner.h"

#include "replay/billing/due_dates.h"
#include "replay/scenario/setup.h"

namespace tieout::scenario {
namespace {

using Result = std::map<std::string, std::string>;

constexpr std::string_view kRefused = "refused ";

/// Numbers compare by value, a time may be just its clock or its day, and a message any part of it.
bool matches(const std::string& column, const std::string& expected, const std::string& found) {
  if (const auto number = Decimal::parse(expected)) return Decimal::parse(found) == number;
  if (expected.empty()) return found.empty();
  if (column == "message") return found.find(expected) != std::string::npos;
  if (column != "start" && column != "end") return expected == found;
  const auto starts = [&](const std::string& time) {
    return time.starts_with(expected) || time.substr(time.find('T') + 1).starts_with(expected);
  };
  return starts(found) || starts(replace_all(found, ":00:00-", ":00-"));
}

class Runner {
 public:
  Runner(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules)
      : scenario_(scenario), calendar_(calendar), setup_(scenario, calendar, rules) {}

  Strings check(const RuleTexts& drafts) {
    const auto refused = std::ranges::find_if(scenario_.own, [](const Clause& clause) {
      return clause.verb == "expect" && clause.rest.starts_with(kRefused);
    });
    setup_.load_shared_inputs();
    try {
      setup_.load_own_inputs();
    } catch (const Refusal& refusal) {
      if (refused == scenario_.own.end()) throw;
      if (std::ranges::count(scenario_.own, "expect", &Clause::verb) > 1)
        refuse("inputs that are refused give nothing else to expect.");
      const bool is_expected = std::string_view(refusal.what()).find(refused->rest.substr(kRefused.size())) !=
                               std::string_view::npos;
      return is_expected ? Strings()
                         : Strings{fmt::format("{}:{}: the refusal is:\n    {}", scenario_.file,
                                               refused->line, refusal.what())};
    }
    const Books books(setup_.events(), {drafts, setup_.settings()});
    Strings failures;
    for (const Clause& clause : scenario_.own) {
      if (clause.verb != "expect") continue;
      if (const std::string failure = check(books, clause); !failure.empty())
        failures.push_back(fmt::format("{}:{}: {}", scenario_.file, clause.line, failure));
    }
    return failures;
  }

 private:
  std::vector<Result> results(const Books& books, const std::string& kind, const Strings& names,
                              Remarks& remarks) const {
    Settlement settlement(books, setup_.query());
    const auto value = kind == "values" && names.size() == 1
                           ? find_value(books, names[0], setup_.query().period)
                           : std::nullopt;
    if (kind == "values" && !value) refuse("`expect values` takes the name of one of the rules' values.");
    const auto work = [&](Worker& worker, Hour hour, std::vector<Result>& found, Remarks& said) {
      const std::string start = calendar_.format(hour);
      found.clear();
      if (value) {
        for (const ValueRow& row : settlement.values(worker, value->first, value->second, hour, said)) {
          found.push_back({{"start", calendar_.format(row.start)},
                           {"end", calendar_.format(row.end)},
                           {"subject", std::string(row.subject)},
                           {"value", row.value}});
        }
      } else if (kind == "findings") {
        for (const Finding& finding : settlement.findings(worker, hour, said)) {
          if (names.empty() || contains(names, finding.name))
            found.push_back({{"start", start},
                             {"finding", finding.name},
                             {"subject", finding.subject},
                             {"message", finding.message}});
        }
      } else {
        for (const Line& view : std::vector(settlement.lines(worker, hour, said))) {
          const OwnedLine line = OwnedLine::of(view, hour);
          if (kind == "lines" && !names.empty() && !contains(names, line.id.charge)) continue;
          found.push_back(
              {{"start", start},
               {"charge", line.id.charge},
               {"subject", line.id.subject},
               {"payer", line.payer},
               {"payee", line.payee},
               {"quantity", line.quantity_text()},
               {"rate", line.rate_text()},
               {"amount", line.amount.to_string()},
               {"due", billing::due_date(worker.evaluator, line.rule, line.id.charge, calendar_.day_of(hour))
                           .to_string()}});
        }
      }
    };
    std::vector<Result> all;
    remarks = settlement.run<std::vector<Result>>(
        work, [&](Hour, std::vector<Result>& found) { all.insert(all.end(), found.begin(), found.end()); });
    return all;
  }

  /// A name that no rule has would let "nothing is expected" pass for ever.
  void require_known(const Books& books, const std::string& kind, const Strings& names) const {
    Strings known;
    for (const RuleVersion& version : books.catalog().versions()) {
      std::ranges::move(version.syntax->names_of(kind == "lines" ? lang::Declaration::Kind::charge
                                                                 : lang::Declaration::Kind::finding),
                        std::back_inserter(known));
    }
    for (const std::string& name : names) {
      if (!contains(known, name))
        refuse("no rule gives {} named {}.{}", kind, name, did_you_mean(name, known));
    }
  }

  static std::string compare(const Clause& expect, const std::vector<Result>& found) {
    Strings columns = expect.rows.empty() ? Strings() : fields_of(expect.rows[0].second);
    if (expect.rows.empty() && !found.empty()) columns = keys_of(found[0]);
    bool same = found.size() == std::max<size_t>(expect.rows.size(), 1) - 1;
    std::string shown;
    for (size_t i = 0; i < found.size(); ++i) {
      const Strings wanted = same ? fields_of(expect.rows[i + 1].second) : Strings();
      Strings values;
      for (size_t c = 0; c < columns.size(); ++c) {
        if (!found[i].contains(columns[c]))
          refuse("the results of `expect {}` have no column {}.", expect.rest, columns[c]);
        values.push_back(found[i].at(columns[c]));
        same = same && wanted.size() == columns.size() && matches(columns[c], wanted[c], values.back());
      }
      shown += "\n    " + join(values);
    }
    return same            ? ""
           : found.empty() ? "the rules give none"
                           : fmt::format("the rules give\n    {}{}", join(columns), shown);
  }

  std::string check(const Books& books, const Clause& expect) const {
    const std::string kind = expect.rest.substr(0, expect.rest.find(' '));
    std::string rest(trim(std::string_view(expect.rest).substr(kind.size())));
    if (!contains({"lines", "findings", "values", "missing", "notice", "warning", "refused"}, kind))
      refuse("line {}: expect lines, findings, values, missing, notice, warning or refused, not {}.",
             expect.line, kind);
    if (kind == "refused") return "the inputs are accepted";
    if (kind == "lines" || kind == "findings") require_known(books, kind, words_of(rest));
    Remarks remarks;
    // `expect missing values NAME: TEXT` and `expect missing findings: TEXT` ask for other results than
    // lines.
    const size_t colon = kind == "missing" && (rest.starts_with("values ") || rest.starts_with("findings"))
                             ? rest.find(':')
                             : std::string::npos;
    const Strings asked = words_of(colon == std::string::npos ? kind + " " + rest : rest.substr(0, colon));
    if (colon != std::string::npos) rest = std::string(trim(rest.substr(colon + 1)));
    const std::vector<Result> found = results(books, asked[0], {asked.begin() + 1, asked.end()}, remarks);
    const std::string gaps = remarks.gaps.describe(books);
    if (kind == "missing")
      return !gaps.empty() && gaps.find(rest) != std::string::npos ? ""
             : gaps.empty()                                        ? "nothing is missing"
                                                                   : "what is missing is:\n" + gaps;
    if (!gaps.empty()) return "inputs are missing:\n" + gaps;
    if (kind != "notice" && kind != "warning") return compare(expect, found);
    const std::string said = join(kind == "notice" ? Strings(remarks.notices.begin(), remarks.notices.end())
                                                   : remarks.coverage.warnings(calendar_),
                                  "\n    ");
    if (rest == "none" ? said.empty() : !said.empty() && said.find(rest) != std::string::npos) return "";
    return said.empty() ? "there is no " + kind : fmt::format("the {}s are:\n    {}", kind, said);
  }

  const Scenario& scenario_;
  const Calendar& calendar_;
  Setup setup_;
};

}  // namespace

Strings run_scenario(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules,
                     const RuleTexts& drafts) {
  RuleTexts all = rules;
  all.insert(all.end(), drafts.begin(), drafts.end());
  try {
    return Runner(scenario, calendar, all).check(drafts);
  } catch (const Refusal& refusal) {
    refuse("{}:{}: in this scenario: {}", scenario.file, scenario.line, refusal.what());
  }
}

}  // namespace tieout::scenario
