#include "replay/billing/true_up.h"

#include "replay/billing/attribution.h"
#include "replay/billing/billed_before.h"

namespace tieout::billing {
namespace {

class TrueUp {
 public:
  TrueUp(const Ledger& ledger, const Issue& issue, const Party& party)
      : ledger_(ledger),
        run_(issue.run),
        party_(party.empty() ? run_.scope.party : party),
        issued_(ledger),
        now_(ledger, run_),
        earlier_(ledger, issued_, run_, now_.books(), issue.position) {}

  std::vector<LineChange> changes(Hour hour) {
    std::vector<LineChange> all;
    for (auto& [source, changes] : by_source(hour)) {
      if (source != nullptr && source->as_of <= run_.as_of)
        attribution_since(*source).attribute(hour, changes);
      for (LineChange& change : changes) {
        const Part rest{{},
                        change.parts.empty() ? Billed::of(change.before) : change.parts.back().after,
                        Billed::of(change.after),
                        other_cause(source)};
        if (rest.before != rest.after || change.parts.empty()) change.parts.push_back(rest);
        all.push_back(std::move(change));
      }
    }
    std::ranges::sort(
        all, {}, [](const LineChange& change) { return std::tie(change.latest().id, change.latest().rule); });
    return all;
  }

 private:
  /// The hour's changes, by the run that they are set against; null for lines that none has answered for.
  std::map<const BillingRun*, std::vector<LineChange>> by_source(Hour hour) {
    std::vector<OwnedLine> before = earlier_.standing(hour);
    std::erase_if(
        before, [&](const OwnedLine& line) { return !earlier_.answers_for(line) || !line.concerns(party_); });
    std::ranges::stable_sort(before, {}, &OwnedLine::id);
    Remarks ignored;
    std::vector<OwnedLine> after = now_.lines(hour, ignored);
    std::erase_if(after, [&](const OwnedLine& line) { return !line.concerns(party_); });
    std::map<const BillingRun*, std::vector<LineChange>> groups;
    for (LineChange& change : changes_between(std::move(before), std::move(after))) {
      const BillingRun* source = earlier_.last_answering(change.before ? *change.before : *change.after);
      groups[source].push_back(std::move(change));
    }
    return groups;
  }

  std::string_view other_cause(const BillingRun* source) const {
    if (source == nullptr) return "not billed before";
    return source->as_of > run_.as_of ? "billed before as of a later point in the ledger"
                                      : "billed before under another rule or to another party";
  }

  Attribution& attribution_since(const BillingRun& source) {
    Scope scope{run_.scope.period, run_.settled, party_, run_.scope.subject};
    scope.rules.insert(scope.rules.end(), source.settled.begin(), source.settled.end());
    const std::scoped_lock lock(mutex_);
    return attributions_
        .try_emplace(source.id, ledger_, now_.books().catalog(), scope, source.as_of, run_.as_of)
        .first->second;
  }

  const Ledger& ledger_;
  const BillingRun& run_;
  Party party_;
  Register issued_;
  PastLines now_;
  BilledBefore earlier_;
  std::mutex mutex_;
  std::map<std::string, Attribution> attributions_;
};

}  // namespace

void true_up_changes(const Ledger& ledger, const Issue& issue, const Party& party, unsigned threads,
                     const std::function<void(const LineChange&)>& take) {
  TrueUp true_up(ledger, issue, party);
  for_each_hour<std::vector<LineChange>>(
      issue.run.scope.period, threads,
      [&](Hour hour, std::vector<LineChange>& found) { found = true_up.changes(hour); },
      [&](Hour, std::vector<LineChange>& found) {
        for (const LineChange& change : found) take(change);
      });
}

}  // namespace tieout::billing
