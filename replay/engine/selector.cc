#include "replay/engine/selector.h"

namespace tieout {
namespace {

/// The rules that have the charge on some day of the period. Refuses if none has.
Strings rules_with_charge(const Books& books, const std::string& charge, Period period) {
  const Day first = period.first_day(books.calendar());
  Strings rules;
  for (const Day day : books.rules().turning_days(first, period.last_day(books.calendar()))) {
    if (const std::string_view rule = rule_of_charge(books, charge, day); !rule.empty())
      rules.emplace_back(rule);
  }
  if (rules.empty()) find_charge(books, charge, first);
  return rules;
}

}  // namespace

Selector Selector::parse(std::string_view text, const Calendar& calendar) {
  const size_t first = text.find('/');
  const size_t last = text.rfind('/');
  if (first == last) {
    refuse(
        "\"{}\" is not a line. Write CHARGE/SUBJECT/START, as in the first column of `tieout replay --format "
        "csv`; or, in quotes, a selector such as 'da_energy/*/2010-11'.",
        text);
  }
  return {std::string(text.substr(0, first)), std::string(text.substr(first + 1, last - first - 1)),
          Period::parse(text.substr(last + 1), calendar)};
}

std::optional<LineId> Selector::line() const {
  if (charge == kAny || subject == kAny || period.hours() != 1) return std::nullopt;
  return LineId{charge, subject, period.start};
}

void for_each_selected(const Books& books, const Selector& selector, Query within,
                       const std::function<void(const OwnedLine&)>& take) {
  if (!selector.period.overlaps(within.period) ||
      (!within.subject.empty() && !selector.takes_subject(within.subject)))
    return;
  within.period = selector.period.within(within.period);
  if (selector.subject != Selector::kAny) within.subject = selector.subject;
  if (selector.charge != Selector::kAny) {
    Strings rules = rules_with_charge(books, selector.charge, within.period);
    std::erase_if(rules, [&](const std::string& rule) {
      return !within.rules.empty() && !contains(within.rules, rule);
    });
    if (rules.empty()) return;
    within.rules = rules;
  }
  struct Taken {
    std::vector<OwnedLine> lines;
    bool lacks_input = false;
  };
  bool lacks_input = false;
  Settlement settlement(books, within);
  const Remarks remarks = settlement.run<Taken>(
      [&](Worker& worker, Hour hour, Taken& taken, Remarks& said) {
        taken.lines.clear();
        for (const Line& line : settlement.lines(worker, hour, said)) {
          if (selector.takes_charge(line.charge->name)) taken.lines.push_back(OwnedLine::of(line, hour));
        }
        taken.lacks_input = std::ranges::any_of(
            worker.uncomputed, [&](const auto& line) { return selector.takes_charge(line.first->name); });
      },
      [&](Hour, Taken& taken) {
        lacks_input = lacks_input || taken.lacks_input;
        for (const OwnedLine& line : taken.lines) take(line);
      });
  if (lacks_input) require_complete(remarks.gaps, books, "Ingest them, or select fewer lines.");
}

std::vector<LineId> select_lines(const Books& books, const std::vector<Selector>& selectors,
                                 const Query& within, size_t most) {
  std::vector<LineId> lines;
  std::set<LineId> seen;
  const auto add = [&](const LineId& id) {
    if (seen.insert(id).second) lines.push_back(id);
  };
  for (const Selector& selector : selectors) {
    if (const auto id = selector.line()) {
      add(*id);
      continue;
    }
    const std::string name = selector.to_string(books.calendar());
    bool any = false;
    for_each_selected(books, selector, within, [&](const OwnedLine& line) {
      any = true;
      add(line.id);
      if (lines.size() > most)
        refuse("with {}, there are more than the limit of {}. Name a charge, a subject or a shorter period.",
               name, count_of(most, "line"));
    });
    if (!any)
      refuse("{} selects no line with an amount. `tieout replay --period {}` shows which there are.", name,
             selector.period.to_string(books.calendar()));
  }
  return lines;
}

}  // namespace tieout
