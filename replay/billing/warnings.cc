#include "replay/billing/warnings.h"

#include "ledger/trust/attestation.h"
#include "replay/billing/diff.h"
#include "replay/billing/due_dates.h"
#include "replay/trace/explanation.h"
#include "replay/trace/uses.h"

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
Strings subjects_billed(const Ledger& ledger, BillingRun run, const std::string& party) {
  if (party.empty() || party == run.scope.party) return run.subjects;
  if (!run.scope.party.empty()) return {};
  run.scope.party = party;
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
      if (then.rules().program(day).rule(rule) != nullptr &&
          due_date(before, rule, day) != due_date(after, rule, day))
        return true;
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
    if (Diff diff(ledger, run.scope, run.as_of, head); diff.may_differ()) {
      diff.run(threads, true, [&](const LineChange& line) {
        ++lines;
        change += line.latest().is_paid_to(run.scope.party) ? -line.change() : line.change();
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
                  "issued, which {}. "
                  "Invoicing without --as-of takes that in.",
                  run.id, run.as_of, effect));
}

/// By the first event of each commit before `size`: the files in it that a compromised key stands behind. 0
/// stands for rows of no file.
std::map<uint64_t, std::set<uint32_t>> suspect_sources(const Ledger& ledger, uint64_t size) {
  const Authority& authority = ledger.authority();
  std::map<uint64_t, std::set<uint32_t>> found;
  for (const Commit& commit : ledger.commits()) {
    if (commit.end() > size) break;
    const bool whole = authority.signer(commit).suspect(commit.end());
    if (whole) found[commit.first()].insert(0);
    const CommitNotes& notes = ledger.notes_of(commit.first());
    for (const auto& [number, source] : notes.sources) {
      const auto signature = open_attestation(notes.outermost(source).attestation);
      const KeyRecord* party = signature ? authority.find(signature->key) : nullptr;
      if (whole || (party != nullptr && party->suspect(commit.end()))) found[commit.first()].insert(number);
    }
  }
  return found;
}

void note_compromised(const Ledger& ledger, const BillingRun& run, Strings& notices) {
  Strings holders;
  for (const KeyRecord& key : ledger.authority().keys()) {
    if (key.suspect(run.as_of) && !contains(holders, key.name)) holders.push_back(key.name);
  }
  if (holders.empty()) return;
  const auto suspect = suspect_sources(ledger, run.as_of);
  const auto is_suspect = [&](const engine::Row& row) {
    const auto commit = suspect.find(ledger.commit_of(row.event).first());
    return commit != suspect.end() && commit->second.contains(row.source);
  };
  // A forged input may also have made a line zero.
  PastLines past(ledger, run.as_of, run.scope,
                 {run.settled, true, [&] { return trace::make_watch_recorder(is_suspect); }});
  std::map<const lang::Rule*, bool> rules;
  uint64_t lines = 0;
  std::string first;
  Remarks ignored;
  for (Hour hour = run.scope.period.start; hour < run.scope.period.end; ++hour) {
    past.visit(hour, ignored, [&](std::span<const Line> all, engine::Evaluator&) {
      for (const Line& line : all) {
        const auto [rule, fresh] = rules.try_emplace(line.charge->block->rule);
        if (fresh) {
          rule->second = std::ranges::any_of(rule->first->closure, [&](const auto& used) {
            return trace::describe(*used.second, past.books()).provenance.compromised;
          });
        }
        if (!rule->second && trace::watched_by(line).empty()) continue;
        if (lines++ == 0) first = OwnedLine::of(line, hour).id.to_string(past.books().calendar());
      }
    });
  }
  if (lines == 0) return;
  notices.push_back(
      fmt::format("warning: inputs or rules that a compromised key of {} signed decide {} of {}, the first "
                  "being {}. `tieout "
                  "explain` flags them; check them, and correct any that are false.",
                  join(holders, " or "), count_of(lines, "line"), run.id, first));
}

}  // namespace

Strings warnings_of(const Ledger& ledger, const Issue& issue, const Remarks& remarks,
                    const std::string& party, unsigned threads) {
  BillingRun run = issue.run;
  if (!party.empty()) run.scope.party = party;
  const PastBooks past(ledger, run.as_of);
  const Calendar& calendar = past.books.calendar();
  Strings warnings = run.scope == issue.run.scope ? remarks.texts(calendar)
                                                  : remarks_of(ledger, run, threads).texts(calendar);
  note_absences(ledger, run, issue.position, warnings);
  note_later_changes(ledger, run, issue.position, threads, warnings);
  note_compromised(ledger, run, warnings);
  return warnings;
}

}  // namespace tieout::billing
