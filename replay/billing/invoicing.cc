#include "replay/billing/invoicing.h"

#include "replay/billing/due_dates.h"
#include "replay/billing/line_record.h"
#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

using Parties = std::pair<std::string, std::string>;

using Account = std::map<std::pair<std::string, Day>, Total>;  ///< by charge and due date

struct BilledHour {
  std::vector<OwnedLine> lines;
  Hash hash;
  std::vector<OwnedLine> before;
  std::set<std::string> supersedes;
  Remarks remarks;
};

class Biller {
 public:
  /// `position` is where the run stands, or will stand, in the ledger.
  Biller(const Ledger& ledger, const BillingRun& run, const Register& issued, uint64_t position)
      : run_(run),
        now_(ledger, run, trace::make_digest_recorder),
        calendar_(now_.books().calendar()),
        dues_(ledger, issued, position, run.as_of) {
    // Other parties' invoices count too, as a line may have moved from one of them.
    for (const Issue* issue :
         issued.standing({run.scope.period, run.scope.rules, "", run.scope.subject}, position)) {
      earlier_.emplace_back(&issue->run, std::make_unique<PastLines>(ledger, issue->run));
    }
  }

  Issue bill(unsigned threads, const LineSink& sink) {
    for_each_hour<BilledHour>(
        run_.scope.period, threads, [&](Hour hour, BilledHour& billed) { billed = compute(hour); },
        [&](Hour hour, BilledHour& billed) {
          add(hour, billed);
          if (sink) sink(hour, billed.lines);
        });
    Issue issue{run_};
    issue.run.supersedes.assign(supersedes_.begin(), supersedes_.end());
    issue.run.hour_hashes = hour_hashes_;
    const TreeHead hours{hour_hashes_.size(), tree_root(hour_hashes_)};
    issue.run.subjects.clear();
    for (const auto& [rule, subjects] : subjects_) {
      for (const std::string& subject : subjects)
        issue.run.subjects.push_back(fmt::format("{}/{}", rule, subject));
    }
    for (const auto& [parties, account] : accounts_) {
      Invoice& invoice = issue.invoices.emplace_back(
          Invoice{run_.id, run_.as_of, parties.first, parties.second, run_.issued});
      for (const auto& entry : account) invoice.totals.push_back(entry.second);
      invoice.hours = hours;
    }
    return issue;
  }

  const Books& books() const { return now_.books(); }
  const Remarks& remarks() const { return remarks_; }

 private:
  BilledHour compute(Hour hour) {
    BilledHour billed;
    Hashes leaves;
    now_.visit(hour, billed.remarks, [&](std::span<const Line> lines, engine::Evaluator&) {
      billed.lines.reserve(lines.size());
      for (const Line& line : lines) {
        const Bytes record = line_record(billed.lines.emplace_back(OwnedLine::of(line, hour)),
                                         trace::digest_of(line, now_.books()));
        leaves.push_back(line_leaf(line_salt(run_.secret, record), record));
      }
    });
    billed.hash = hour_leaf({leaves.size(), tree_root(leaves)});
    for (auto run = earlier_.begin(); run != earlier_.end(); ++run) {
      if (!run->first->scope.period.holds(hour)) continue;
      Remarks then;
      for (OwnedLine& line : run->second->lines(hour, then)) {
        const auto covers = [&](const auto& later) { return later.first->scope.covers(line); };
        if (std::any_of(earlier_.begin(), run, covers)) continue;
        if (!run_.scope.covers(line)) {
          if (std::ranges::binary_search(billed.lines, line.id, {}, &OwnedLine::id)) {
            refuse(
                "{} now concerns {}, but {} billed it from {} to {}, and that still stands. Invoice without "
                "--party, or true up that party first.",
                line.id.to_string(calendar_), run_.scope.party, run->first->id, line.payer, line.payee);
          }
          continue;
        }
        billed.before.push_back(std::move(line));
        billed.supersedes.insert(run->first->id);
      }
      if (!then.gaps.empty())
        fail_check(
            "invoice {} can no longer be recomputed, so what it billed is not known. Run `tieout verify`.",
            run->first->id);
    }
    return billed;
  }

  Total& total_for(Account& account, const OwnedLine& line, Day day) {
    const Day due = dues_.of(line.rule, day, calendar_);
    return account.try_emplace({line.id.charge, due}, Total{line.id.charge, due}).first->second;
  }

  void add(Hour hour, BilledHour& billed) {
    const Day day = calendar_.day_of(hour);
    remarks_.merge(billed.remarks);
    supersedes_.merge(billed.supersedes);
    hour_hashes_.push_back(billed.hash);
    for (const OwnedLine& line : billed.lines) {
      Total& total = total_for(accounts_[{line.payer, line.payee}], line, day);
      ++total.lines;
      total.amount += line.amount;
      subjects_[line.rule].insert(line.id.subject);
    }
    for (const OwnedLine& line : billed.before)
      total_for(accounts_[{line.payer, line.payee}], line, day).billed_before += line.amount;
  }

  const BillingRun& run_;
  PastLines now_;
  const Calendar& calendar_;
  DueDates dues_;
  std::vector<std::pair<const BillingRun*, std::unique_ptr<PastLines>>> earlier_;  ///< the latest first

  std::map<Parties, Account> accounts_;
  std::map<std::string, std::set<std::string>> subjects_;
  std::set<std::string> supersedes_;
  Hashes hour_hashes_;
  Remarks remarks_;
};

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
void note_absences(const Ledger& ledger, const BillingRun& run, const Register& issued, Strings& notices) {
  constexpr size_t kNamed = 8;
  Scope before = run.scope;
  before.period = Period::of(run.scope.period.start - 1);
  const std::set<std::string> present(run.subjects.begin(), run.subjects.end());
  for (const Issue* issue : issued.standing(before, UINT64_MAX)) {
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
          issue->run.id, rule, join_first(subjects, kNamed)));
    }
  }
}

}  // namespace

Draft draft_invoices(const Ledger& ledger, const Scope& scope, uint64_t as_of, Day issued_on,
                     unsigned threads) {
  const Register issued(ledger);
  const PastLines plan(ledger, as_of, scope, {});
  const Calendar& calendar = plan.books().calendar();
  const std::string period = scope.period.to_string(calendar);
  const auto earlier = std::ranges::count(issued.issues(), scope.period,
                                          [](const Issue& issue) { return issue.run.scope.period; });
  const BillingRun run{
      fmt::format("{}.v{}", period, earlier + 1), scope, as_of, issued_on, plan.rules(), {}, random_secret()};

  Biller biller(ledger, run, issued, ledger.size());
  Draft draft{biller.bill(threads, {}), plan.skipped()};
  require_complete(biller.remarks().gaps, biller.books(),
                   "Ingest them. An invoice is never partial, but --rule can limit it.");
  if (draft.issue.invoices.empty())
    refuse(
        "there is nothing to bill in {0}. `tieout status --period {0}` shows what the ledger holds for it.",
        period);
  std::ranges::move(biller.remarks().texts(calendar), std::back_inserter(draft.notices));
  note_absences(ledger, draft.issue.run, issued, draft.notices);
  return draft;
}

void replay_invoices(const Ledger& ledger, const Issue& issue, unsigned threads, const LineSink& sink) {
  const BillingRun& run = issue.run;
  if (ledger.commit_ending_at(run.as_of) == nullptr)
    fail_check("invoice {} is as of event {}, where no commit ends.", run.id, run.as_of);
  if (PastLines(ledger, run.as_of, run.scope, {}).rules() != run.settled)
    fail_check("invoice {} does not settle the rules that its period and inputs call for.", run.id);
  const Register issued(ledger);
  Biller biller(ledger, run, issued, issue.position);
  const Issue again = biller.bill(threads, sink);
  if (!biller.remarks().gaps.empty())
    fail_check("invoice {} was signed although inputs that it needs were missing.", run.id);
  const auto [ours, theirs] = std::ranges::mismatch(again.invoices, issue.invoices);
  if (ours == again.invoices.end() && theirs == issue.invoices.end()) {
    if (again.run == run) return;
    fail_check(
        "invoice {} does not replay: the hours, subjects or earlier invoices that it lists are not those of "
        "its lines.",
        run.id);
  }
  const Invoice& named = theirs != issue.invoices.end() ? *theirs : *ours;
  const auto amount = [&](const std::vector<Invoice>& list, auto found) {
    return found != list.end() && found->payer == named.payer && found->payee == named.payee
               ? found->amount().pretty()
               : "nothing";
  };
  fail_check(
      "invoice {} does not replay. For {} to {} it was signed for {}, and its inputs give {}; the lines, "
      "dates or earlier amounts differ.",
      run.id, named.payer, named.payee, amount(issue.invoices, theirs), amount(again.invoices, ours));
}

}  // namespace tieout::billing
