#include "replay/audit/disputed.h"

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

  /// How the dispute stands in a version with these differences. `id` is that version's.
  DisputeStanding standing(const Items& later, const std::string& id) const {
    Decimal sum;
    bool differs = false;
    for (const Item& item : later) {
      const std::vector<size_t> within = overlapping(item);
      if (std::ranges::none_of(within, [&](size_t i) { return chosen_[i]; })) continue;
      if (item.cause == Cause::unchecked) return {{}, "", fmt::format("in {}, it cannot be recomputed", id)};
      // No one can say whose part of a total was put right.
      if (std::ranges::any_of(within,
                              [&](size_t i) { return !chosen_[i] && item.span.holds(items_[i].span); }))
        return {{},
                "",
                fmt::format("in {}, it is part of a total that differs by {}", id,
                            pretty_dollars(item.difference))};
      sum = sum + item.difference;
      differs = true;
    }
    return differs ? DisputeStanding{sum, "", fmt::format("{} still differs in {}", pretty_dollars(sum), id)}
                   : DisputeStanding{sum, id, "put right by " + id};
  }

  /// Whether the issuer changed each disputed amount that `unchanged` still has.
  bool is_changed(const Items& changes, const Items& unchanged) const {
    std::vector<bool> is_left(items_.size());
    for (const Item& item : unchanged) {
      for (const size_t i : overlapping(item)) is_left[i] = chosen_[i];
    }
    for (const Item& item : changes) {
      for (const size_t i : overlapping(item)) is_left[i] = false;
    }
    return std::ranges::count(is_left, true) == 0;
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

DisputeTracker::Items DisputeTracker::changes(const Statement& before, const Statement& after) const {
  Items items;
  compare(now_.books, terms_of_change(now_.books, before, after, threads_), [&](const Pairing& pairing) {
    items.push_back({pairing.group, pairing.subject, pairing.subjects, pairing.span, Cause::unknown, {}});
  });
  return items;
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
  Disputed disputed{.idle = selectors};
  for (size_t i = 0; i < items.size(); ++i) {
    if (!flags[i]) continue;
    const Item& item = items[i];
    ++disputed.count;
    disputed.unchecked += item.cause == Cause::unchecked ? 1 : 0;
    disputed.amount = disputed.amount + item.difference;
    std::erase_if(disputed.idle, [&](const Selector& selector) {
      return touches(selector, *item.group, item.subject, item.subjects, item.span);
    });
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

  const Items& as_billed = differences(disputed->id, now_.snapshot.size());
  DisputeStanding standing = opening.standing(as_billed, disputed->id);
  bool agrees = !standing.put_right_by.empty();
  if (agrees) standing = {Decimal(), "", "our figure has since changed, and agrees with " + disputed->id};
  const Statement* last = disputed;
  for (const Statement* version : statements.later_versions(*disputed)) {
    if (!version->period.holds(*span) || !version->party.includes(disputed->party)) continue;
    last = version;
    DisputeStanding there = opening.standing(differences(version->id, now_.snapshot.size()), version->id);
    if (!there.put_right_by.empty() && !agrees &&
        !opening.is_changed(changes(*disputed, *version), as_billed))
      there = {{},
               "",
               fmt::format("in {}, it is unchanged within a total in which other differences offset it",
                           version->id)};
    if (!std::exchange(agrees, !there.put_right_by.empty()) || !agrees) standing = there;
  }
  if (!statements.branch_warnings(*last).empty())
    standing.text += fmt::format(", though {} leaves out another version", last->id);
  return standing;
}

}  // namespace tieout::audit
