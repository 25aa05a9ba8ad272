#include "replay/billing/invoicing.h"

#include "replay/billing/billed_before.h"
#include "replay/billing/hour_tree.h"
#include "replay/billing/tally.h"
#include "replay/billing/warnings.h"
#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

struct BilledHour {
  std::vector<OwnedLine> lines;  ///< only for a sink
  Hash hash = hour_leaf({0, tree_root({})});
  bool has_openings = false;
  bool took_over = false;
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
        run_.scope.period, threads,
        [&](Hour hour, BilledHour& billed) { billed = compute(hour, sink != nullptr); },
        [&](Hour hour, BilledHour& billed) {
          add(billed);
          if (sink) sink(hour, billed.lines);
        });
    tally_.finish();
    Issue issue{run_};
    issue.run.supersedes.assign(supersedes_.begin(), supersedes_.end());
    issue.run.hour_hashes = hour_hashes_;
    // Each is said only where it matters, since it takes a later format.
    issue.run.signs_openings = has_openings_;
    issue.run.follows_charges = took_over_ || dues_.followed_a_charge();
    const TreeHead hours{hour_hashes_.size(), tree_root(hour_hashes_)};
    issue.run.subjects.clear();
    for (const auto& [rule, subjects] : tally_.subjects()) {
      for (const std::string& subject : subjects)
        issue.run.subjects.push_back(fmt::format("{}/{}", rule, subject));
    }
    for (const auto& [parties, account] : tally_.accounts()) {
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
  BilledHour compute(Hour hour, bool keeps_lines) {
    BilledHour billed;
    const std::vector<OwnedLine> of_others = add_billed_before(hour, billed);
    now_.visit(hour, billed.remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      for (const OwnedLine& line : of_others) {
        if (line_among(lines, line.id) == nullptr) continue;
        refuse(
            "{} now concerns {}, but {} billed it from {} to {}, and that still stands. Invoice without "
            "--party, or true up that party first.",
            line.id.to_string(calendar_), run_.scope.party.to_string(), earlier_.last_answering(line)->id,
            line.payer, line.payee);
      }
      const HourTree tree(run_, hour, lines, evaluator);
      billed.hash = tree.hash();
      billed.has_openings = !tree.openings().empty();
      tally_.add(Tally::Side::now, hour, lines, evaluator);
      billed.lines.reserve(keeps_lines ? lines.size() : 0);
      for (size_t i = 0; keeps_lines && i < lines.size(); ++i)
        billed.lines.push_back(OwnedLine::of(lines[i], hour));
    });
    return billed;
  }

  /// Tallies the standing lines that the run answers for, and returns the others.
  std::vector<OwnedLine> add_billed_before(Hour hour, BilledHour& billed) {
    std::vector<OwnedLine> of_others;
    earlier_.visit_standing(
        hour, [&](const BillingRun& then, std::span<const Line> lines, engine::Evaluator& evaluator) {
          std::vector<Line> answered;
          for (const Line& line : lines) {
            if (!earlier_.answers_for(line, hour)) {
              of_others.push_back(OwnedLine::of(line, hour));
              continue;
            }
            answered.push_back(line);
            billed.took_over = billed.took_over || !run_.scope.covers(line, hour);
          }
          if (!answered.empty()) billed.supersedes.insert(then.id);
          tally_.add(Tally::Side::billed_before, hour, answered, evaluator);
        });
    return of_others;
  }

  void add(BilledHour& billed) {
    remarks_.merge(billed.remarks);
    supersedes_.merge(billed.supersedes);
    hour_hashes_.push_back(billed.hash);
    has_openings_ = has_openings_ || billed.has_openings;
    took_over_ = took_over_ || billed.took_over;
  }

  const BillingRun& run_;
  PastLines now_;
  const Calendar& calendar_;
  DueDates dues_;
  BilledBefore earlier_;
  Tally tally_{dues_, calendar_};
  bool took_over_ = false;
  bool has_openings_ = false;
  std::set<std::string> supersedes_;
  Hashes hour_hashes_;
  Remarks remarks_;
};

}  // namespace

Draft draft_invoices(const Ledger& ledger, const Scope& scope, uint64_t as_of, Day issued_on,
                     unsigned threads, uint16_t ledger_format) {
  const Register issued(ledger);
  const PastLines plan(ledger, as_of, scope, {});
  const Calendar& calendar = plan.books().calendar();
  const std::string period = scope.period.to_string(calendar);
  const auto earlier = std::ranges::count(issued.issues(), scope.period,
                                          [](const Issue& issue) { return issue.run.scope.period; });
  BillingRun run{
      fmt::format("{}.v{}", period, earlier + 1), scope, as_of, issued_on, plan.rules(), {}, random_secret()};
  run.follows_charges = true;
  run.signs_openings = ledger_format > kFirstFormat;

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
