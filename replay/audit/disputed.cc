#include "replay/audit/disputed.h"

#include <numeric>
#include <utility>

namespace tieout::audit {
namespace {

std::vector<Selector> selectors_in(const billing::Dispute& dispute, const Calendar& calendar) {
  std::vector<Selector> selectors;
  for (const std::string& text : dispute.lines) selectors.push_back(Selector::parse(text, calendar));
  return selectors;
}

/// The end of the last commit, up to `size`, that can have changed a reconciliation.
uint64_t last_change(const Ledger& ledger, uint64_t size) {
  const auto changes_nothing = [](const Section& section) {
    return section.stream == stream::kDisputes || section.stream == stream::kNotes;
  };
  while (std::ranges::all_of(ledger.commit_of(size - 1).seal.sections, changes_nothing))
    size = ledger.commit_of(size - 1).first();
  return size;
}

}  // namespace

/// A statement's differences when a dispute was opened, to set a version's against.
class DisputeTracker::OpeningDifferences {
 public:
  OpeningDifferences(const Items& items, std::vector<bool> chosen)
      : items_(items), chosen_(std::move(chosen)) {
    for (size_t i = 0; i < items.size(); ++i) {
      by_subject_[items[i].subject].emplace(items[i].span.start, i);
      longest_ = std::max(longest_, items[i].span.hours());
      if (!chosen_[i]) continue;
      span_ = span_.value_or(items[i].span).joined(items[i].span);
      has_unchecked_ = has_unchecked_ || items[i].cause == Cause::unchecked;
    }
  }

  /// Empty if nothing that was recomputed is in the dispute.
  std::optional<Period> span() const { return has_unchecked_ ? std::nullopt : span_; }

  /// What still differs where the dispute lies, less what differed there and was not in it. Empty if some of
  /// that is unchecked. Amounts that cancel out are each listed.
  std::optional<std::vector<Decimal>> remaining(const Items& later) const {
    std::vector<Decimal> amounts;
    for (const Item& item : later) {
      bool is_disputed = false;
      Decimal left = item.difference;
      for (const size_t i : overlapping(item)) {
        is_disputed = is_disputed || chosen_[i];
        if (!chosen_[i] && item.span.holds(items_[i].span)) left = left - items_[i].difference;
      }
      if (is_disputed && item.cause == Cause::unchecked) return std::nullopt;
      if (is_disputed && !left.is_zero()) amounts.push_back(left);
    }
    return amounts;
  }

 private:
  std::vector<size_t> overlapping(const Item& item) const {
    std::vector<size_t> found;
    const auto look_in = [&](const std::multimap<Hour, size_t>& starts) {
      for (auto at = starts.upper_bound(item.span.start - longest_);
           at != starts.end() && at->first < item.span.end; ++at) {
        const Item& other = items_[at->second];
        const Strings& charges = item.group->charges;
        if (other.span.overlaps(item.span) &&
            (other.group->name == item.group->name ||
             std::ranges::find_first_of(charges, other.group->charges) != charges.end()))
          found.push_back(at->second);
      }
    };
    if (item.subjects.empty()) {
      for (const auto& entry : by_subject_) look_in(entry.second);
      return found;
    }
    std::set<std::string> names(item.subjects.begin(), item.subjects.end());
    names.insert({item.subject, std::string(kAllSubjects)});
    for (const std::string& name : names) {
      if (by_subject_.contains(name)) look_in(by_subject_.at(name));
    }
    return found;
  }

  const Items& items_;
  std::vector<bool> chosen_;
  std::map<std::string, std::multimap<Hour, size_t>> by_subject_;
  int longest_ = 0;
  std::optional<Period> span_;
  bool has_unchecked_ = false;
};

const DisputeTracker::Items& DisputeTracker::differences(const std::string& id, uint64_t size) {
  const Ledger& ledger = now_.snapshot.ledger();
  const std::pair key(id, last_change(ledger, size));
  if (const auto known = known_.find(key); known != known_.end()) return known->second;
  const billing::PastBooks past(ledger, key.second);
  Items items;
  reconcile(past, terms_of(past.books, past.books.catalog().statements().find(id), threads_), {},
            [&](const Difference& found) {
              const Pairing& pairing = found.pairing;
              items.push_back({pairing.group, pairing.subject, pairing.subjects, pairing.span, found.cause,
                               pairing.is_unchecked ? Decimal() : pairing.difference()});
            });
  return known_[key] = std::move(items);
}

std::vector<bool> DisputeTracker::chosen(const Items& items, const billing::Dispute& dispute) const {
  const std::vector<Selector> selectors = selectors_in(dispute, now_.books.calendar());
  std::vector<bool> flags;
  for (const Item& item : items) {
    const auto is_touched = [&](const Selector& selector) {
      return touches(selector, *item.group, item.subject, item.subjects, item.span);
    };
    // What was not checked is in a dispute only if that names its charge or its cause.
    const auto is_named = [&](const Selector& selector) {
      return selector.charge != Selector::kAny && is_touched(selector);
    };
    const bool has_cause = !dispute.cause.empty()
                               ? dispute.cause == word_of(item.cause)
                               : item.cause != Cause::unchecked || std::ranges::any_of(selectors, is_named);
    flags.push_back(has_cause && (selectors.empty() || std::ranges::any_of(selectors, is_touched)));
  }
  return flags;
}

Disputed DisputeTracker::measure(const billing::Dispute& dispute) {
  const Calendar& calendar = now_.books.calendar();
  const std::vector<Selector> selectors = selectors_in(dispute, calendar);
  const Items& items = differences(dispute.statement, now_.snapshot.size());
  const std::vector<bool> flags = chosen(items, dispute);
  Disputed disputed;
  for (size_t i = 0; i < items.size(); ++i) {
    if (!flags[i]) continue;
    const Item& item = items[i];
    ++disputed.count;
    disputed.unchecked += item.cause == Cause::unchecked ? 1 : 0;
    disputed.amount = disputed.amount + item.difference;
    const Pairing names{item.group, item.subject, {}, item.span};
    if (disputed.cut.empty() && !selectors.empty() &&
        std::ranges::none_of(selectors, [&](const Selector& selector) { return holds(selector, names); }))
      disputed.cut = names.name(calendar);
  }
  return disputed;
}

DisputeStanding DisputeTracker::standing(const billing::DisputeFile& file) {
  const Statements& statements = now_.books.catalog().statements();
  const Statement* disputed = statements.named(file.dispute.statement);
  if (disputed == nullptr || disputed->withdrawn || disputed->position > file.position)
    return {{}, "", "its statement is withdrawn"};
  const Items& at_opening = differences(disputed->id, now_.snapshot.commit_of(file.position).first());
  const OpeningDifferences opening(at_opening, chosen(at_opening, file.dispute));
  const std::optional<Period> span = opening.span();
  if (!span)
    return {{},
            "",
            "it is over amounts that were not recomputed, so only its parties can say when it is put right"};

  std::vector<const Statement*> versions = statements.later_versions(*disputed);
  versions.insert(versions.begin(), disputed);
  DisputeStanding standing{{}, "", "no version of the statement covers it any longer"};
  bool agrees = false;
  for (const Statement* version : versions) {
    if (!version->period.holds(*span) || !version->party.includes(disputed->party)) continue;
    const auto amounts = opening.remaining(differences(version->id, now_.snapshot.size()));
    const bool agreed = std::exchange(agrees, amounts && amounts->empty());
    if (!amounts) {
      standing = {{}, "", fmt::format("in {}, it cannot be recomputed", version->id)};
    } else if (!agrees) {
      const Decimal sum = std::accumulate(amounts->begin(), amounts->end(), Decimal());
      standing = {sum, "", fmt::format("{} still differs in {}", pretty_dollars(sum), version->id)};
    } else if (!agreed) {
      standing =
          version == disputed
              ? DisputeStanding{Decimal(), "", "our figure has since changed, and agrees with " + version->id}
              : DisputeStanding{Decimal(), version->id, "put right by " + version->id};
    }
  }
  return standing;
}

}  // namespace tieout::audit
