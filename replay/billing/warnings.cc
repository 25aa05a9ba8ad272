#include "replay/billing/warnings.h"

#include "replay/billing/compromise.h"
#include "replay/billing/diff.h"
#include "replay/billing/due_dates.h"

namespace tieout::billing {
namespace {

constexpr size_t kItemsNamed = 8;

Remarks remarks_of(const Ledger& ledger, const BillingRun& run, unsigned threads) {
  PastLines past(ledger, run);
  Remarks all;
  for_each_hour<Remarks>(
      run.scope.period, threads,
      [&](Hour hour, Remarks& said) {
        said = {};
        past.visit(hour, said, [](std::span<const Line>, engine::Evaluator&) {});
      },
      [&](Hour, Remarks& said) { all.merge(said); });
  return all;
}

/// RULE/SUBJECT for each subject with a line that concerns `party`.
Strings subjects_billed(const Ledger& ledger, BillingRun run, const Party& party) {
  if (party.includes(run.scope.party)) return run.subjects;
  const auto shared = party.shared_with(run.scope.party);
  if (!shared) return {};
  run.scope.party = *shared;
  PastLines past(ledger, run);
  std::set<std::string> subjects;
  Remarks remarks;
  for (Hour hour = run.scope.period.start; hour < run.scope.period.end; ++hour) {
    for (const OwnedLine& line : past.lines(hour, remarks))
      subjects.insert(line.rule + "/" + line.id.subject);
  }
  return {subjects.begin(), subjects.end()};
}

/// Warns of what the period just before billed and this one does not: an input file may have been forgotten.
void note_absences(const Ledger& ledger, const BillingRun& run, uint64_t position, Strings& notices) {
  const Register issued(ledger);
  Scope before = run.scope;
  before.period = Period::of(run.scope.period.start - 1);
  const std::set<std::string> present(run.subjects.begin(), run.subjects.end());
  for (const Issue* issue : issued.standing(before, position)) {
    std::map<std::string, Strings> absent;
    for (const std::string& entry : subjects_billed(ledger, issue->run, run.scope.party)) {
      const std::string rule = entry.substr(0, entry.find('/'));
      const std::string subject = entry.substr(entry.find('/') + 1);
      const bool asked = (run.scope.rules.empty() || contains(run.scope.rules, rule)) &&
                         (run.scope.subject.empty() || run.scope.subject == subject);
      if (asked && !present.contains(entry)) absent[rule].push_back(subject);
    }
    for (const auto& [rule, subjects] : absent) {
      notices.push_back(fmt::format(
          "warning: {} billed {} for {}, and this invoice does not. Check that no input file is missing.",
          issue->run.id, rule, join_first(subjects, kItemsNamed)));
    }
  }
}

/// Whether some settled rule's charges fall due on another day by the later books.
bool moves_a_due_date(const BillingRun& run, const Books& then, const Books& later) {
  engine::Evaluator before(then);
  engine::Evaluator after(later);
  const Period period = run.scope.period;
  for (Day day = period.first_day(then.calendar()); day <= period.last_day(then.calendar()); ++day) {
    for (const std::string& rule : run.settled) {
      const lang::Rule* version = then.rules().program(day).rule(rule);
      const auto moves = [&](const lang::Charge& charge) {
        return due_date(before, rule, charge.name, day) != due_date(after, rule, charge.name, day);
      };
      if (version != nullptr && std::ranges::any_of(version->charges, moves)) return true;
    }
  }
  return false;
}

/// Warns of what was recorded between the run's as-of point and `head`, and would have changed it.
void note_later_changes(const Ledger& ledger, const BillingRun& run, uint64_t head, unsigned threads,
                        Strings& notices) {
  if (run.as_of >= head) return;
  uint64_t lines = 0;
  Money change;
  std::set<std::pair<uint64_t, std::string>> causes;
  std::string effect;
  try {
    if (Diff diff(ledger, run.scope, run.as_of, head, Diff::Follow::charges); diff.may_differ()) {
      diff.run(threads, true, [&](const LineChange& line) {
        ++lines;
        change += line.change(run.scope.party);
        for (const Part& part : line.parts) causes.emplace(part.order(), part.label());
      });
    }
    Strings labels;
    for (const auto& cause : causes) labels.push_back(cause.second);
    if (lines > 0) {
      effect = fmt::format("changes {} by {}: {}", count_of(lines, "line"), change.pretty(),
                           join_first(labels, kItemsNamed));
    } else if (moves_a_due_date(run, PastBooks(ledger, run.as_of).books, PastBooks(ledger, head).books)) {
      effect = "moves its due dates";
    }
  } catch (const Refusal&) {
    effect = "leaves some of its lines or due dates without their inputs";
  }
  if (effect.empty()) return;
  notices.push_back(
      fmt::format("warning: {} is as of {} events, and leaves out what was recorded from then until it was "
                  "issued, which {}. Invoicing without --as-of takes that in.",
                  run.id, run.as_of, effect));
}

}  // namespace

Strings warnings_of(const Ledger& ledger, const Issue& issue, const Remarks& remarks, const Party& party,
                    uint64_t head, unsigned threads) {
  BillingRun run = issue.run;
  if (!party.empty()) run.scope.party = party;
  const PastBooks past(ledger, run.as_of);
  const Calendar& calendar = past.books.calendar();
  Strings warnings = run.scope == issue.run.scope ? remarks.texts(calendar)
                                                  : remarks_of(ledger, run, threads).texts(calendar);
  note_absences(ledger, run, issue.position, warnings);
  note_later_changes(ledger, run, issue.position, threads, warnings);
  std::ranges::move(compromise_warnings(ledger, run, head), std::back_inserter(warnings));
  return warnings;
}

}  // namespace tieout::billing
