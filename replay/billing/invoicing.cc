#include "replay/billing/invoicing.h"

#include "replay/billing/billed_before.h"
#include "replay/billing/due_dates.h"
#include "replay/billing/line_record.h"
#include "replay/billing/warnings.h"
#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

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
        dues_(ledger, issued, run, position),
        earlier_(ledger, issued, run, now_.books(), position) {}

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
    // Said only where it matters, since it takes a later format.
    issue.run.follows_charges = took_over_ || dues_.followed_a_charge();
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
    for (OwnedLine& line : earlier_.standing(hour)) {
      const BillingRun* run = earlier_.last_answering(line);
      if (earlier_.answers_for(line)) {
        billed.before.push_back(std::move(line));
        billed.supersedes.insert(run->id);
      } else if (std::ranges::binary_search(billed.lines, line.id, {}, &OwnedLine::id)) {
        refuse(
            "{} now concerns {}, but {} billed it from {} to {}, and that still stands. Invoice without "
            "--party, or true up that party first.",
            line.id.to_string(calendar_), run_.scope.party.to_string(), run->id, line.payer, line.payee);
      }
    }
    return billed;
  }

  Total& total_for(Account& account, const OwnedLine& line, Day day) {
    const Day due = dues_.of(line, day, calendar_);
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
    for (const OwnedLine& line : billed.before) {
      total_for(accounts_[{line.payer, line.payee}], line, day).billed_before += line.amount;
      took_over_ = took_over_ || !run_.scope.covers(line);
    }
  }

  const BillingRun& run_;
  PastLines now_;
  const Calendar& calendar_;
  DueDates dues_;
  BilledBefore earlier_;
  bool took_over_ = false;

  std::map<Parties, Account> accounts_;
  std::map<std::string, std::set<std::string>> subjects_;
  std::set<std::string> supersedes_;
  Hashes hour_hashes_;
  Remarks remarks_;
};

}  // namespace

Draft draft_invoices(const Ledger& ledger, const Scope& scope, uint64_t as_of, Day issued_on,
                     unsigned threads) {
  const Register issued(ledger);
  const PastLines plan(ledger, as_of, scope, {});
  const Calendar& calendar = plan.books().calendar();
  const std::string period = scope.period.to_string(calendar);
  const auto earlier = std::ranges::count(issued.issues(), scope.period,
                                          [](const Issue& issue) { return issue.run.scope.period; });
  BillingRun run{
      fmt::format("{}.v{}", period, earlier + 1), scope, as_of, issued_on, plan.rules(), {}, random_secret()};
  run.follows_charges = true;

  Biller biller(ledger, run, issued, ledger.size());
  Draft draft{biller.bill(threads, {}), plan.skipped()};
  draft.issue.position = ledger.size();
  require_complete(biller.remarks().gaps, biller.books(),
                   "Ingest them. An invoice is never partial, but --rule can limit it.");
  if (draft.issue.invoices.empty())
    refuse(
        "there is nothing to bill in {0}. `tieout status --period {0}` shows what the ledger holds for it.",
        period);
  std::ranges::move(unconfirmed_due_dates(biller.books(), run.settled, scope.period),
                    std::back_inserter(draft.notices));
  draft.warnings = warnings_of(ledger, draft.issue, biller.remarks(), {}, ledger.size(), threads);
  return draft;
}

Remarks replay_invoices(const Ledger& ledger, const Issue& issue, unsigned threads, const LineSink& sink) {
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
    if (again.run == run) return biller.remarks();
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
