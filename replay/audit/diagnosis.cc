#include "replay/audit/diagnosis.h"

namespace tieout::audit {
namespace {

struct Factors {
  Decimal quantity;
  Decimal rate;
};

/// Several rows have them if they share the rate, as an adjustment may, or the quantity, as a price's parts
/// do.
std::optional<Factors> their_factors(const TheirSide& side) {
  if (side.rows.empty() || side.count > kRowsKept) return std::nullopt;
  Factors sums;
  std::set<Decimal> quantities;
  std::set<Decimal> rates;
  std::set<std::string> codes;
  for (const PairedRow& row : side.rows) {
    if (!row.quantity || !row.rate) return std::nullopt;
    sums = {sums.quantity + *row.quantity, sums.rate + *row.rate};
    quantities.insert(*row.quantity);
    rates.insert(*row.rate);
    codes.insert(row.code);
  }
  if (quantities.size() == 1 && codes.size() == side.rows.size())
    return Factors{*quantities.begin(), sums.rate};
  if (rates.size() == 1) return Factors{sums.quantity, *rates.begin()};
  if (quantities.size() == 1) return Factors{*quantities.begin(), sums.rate};
  return std::nullopt;
}

/// Lines at several rates have their mean.
std::optional<Factors> our_factors(const OurSide& side) {
  if (!side.quantity || (!side.rate && side.quantity->is_zero())) return std::nullopt;
  if (side.rate) return Factors{*side.quantity, *side.rate};
  const Money amount = side.is_only_paid ? -side.net : side.net;
  return Factors{*side.quantity,
                 (Fraction(amount.dollars()) / Fraction(*side.quantity)).rounded(kShownDecimals)};
}

/// Signs are left aside, since issuers put a credit's on either factor. With `least_decimals`, ours may also
/// have been rounded to theirs for printing.
bool is_same_factor(const Decimal& theirs, const Decimal& ours, std::optional<int> least_decimals) {
  const int decimals = std::max(theirs.trimmed().scale(), least_decimals.value_or(kMaxDigits));
  return theirs.abs() == ours.abs().rounded(decimals) || theirs.abs().rounded(kShownDecimals) == ours.abs();
}

void explain_by_factors(Difference& difference) {
  const Pairing& pairing = difference.pairing;
  const auto theirs = their_factors(pairing.billed);
  const auto ours = our_factors(pairing.ours);
  if (!theirs || !ours) {
    difference.detail = theirs ? "no cause fits, and our lines have no quantity and rate to compare"
                               : "no cause fits, and the statement gives no quantity and rate to compare";
    return;
  }
  bool same_quantity = is_same_factor(theirs->quantity, ours->quantity, std::nullopt);
  bool same_rate = is_same_factor(theirs->rate, ours->rate, std::nullopt);
  if (!same_quantity && !same_rate) {
    same_quantity = is_same_factor(theirs->quantity, ours->quantity, 3);
    same_rate = is_same_factor(theirs->rate, ours->rate, 2);
  }
  if (same_quantity == same_rate) {
    difference.pattern = same_rate ? "its quantity and rate are ours, and its amount is not"
                                   : "its quantity and rate both differ from ours";
    difference.detail = same_rate ? difference.pattern
                                  : fmt::format("billed as {} at {}, and ours is {} at {}",
                                                theirs->quantity.to_string(), theirs->rate.to_string(2),
                                                ours->quantity.to_string(), ours->rate.to_string(2));
    return;
  }
  const auto factor = same_rate ? &Factors::quantity : &Factors::rate;
  const int decimals = same_rate ? 0 : 2;
  const Decimal billed = *theirs.*factor;
  const Decimal computed = *ours.*factor;
  const Decimal excess = billed.abs() - computed.abs();
  difference.cause = same_rate ? Cause::quantity : Cause::rate;
  difference.detail = fmt::format("billed {} {}, and ours is {}", same_rate ? "for" : "at",
                                  billed.to_string(decimals), computed.to_string(decimals));
  difference.likeness =
      fmt::format("billed {} {} {} than ours", same_rate ? "for a quantity" : "at a rate",
                  excess.abs().to_string(decimals), excess < Decimal() ? "smaller" : "larger");
}

}  // namespace

void Diagnoser::add(Pairing pairing) {
  constexpr size_t kMostWaiting = 20'000;
  constexpr size_t kMostHours = 1'000'000;
  Difference& difference = waiting_.emplace_back(Difference{std::move(pairing)});
  if (!explain_alone(difference)) {
    unexplained_.push_back(&difference);
    hours_ += static_cast<size_t>(difference.pairing.span.hours());
  }
  if (unexplained_.empty() || waiting_.size() >= kMostWaiting || hours_ >= kMostHours) flush();
}

void Diagnoser::flush() {
  std::vector<const Pairing*> pairings;
  pairings.reserve(unexplained_.size());
  for (const Difference* difference : unexplained_) pairings.push_back(&difference->pairing);
  const std::vector<OtherFigures> others = find_other_figures(now_, terms_.query, pairings);
  for (size_t i = 0; i < others.size(); ++i) explain_with(others[i], *unexplained_[i]);
  for (Difference& difference : waiting_) {
    if (difference.pattern.empty()) difference.pattern = difference.detail;
    take_(difference);
  }
  waiting_.clear();
  unexplained_.clear();
  hours_ = 0;
}

bool Diagnoser::explain_alone(Difference& difference) const {
  const Pairing& pairing = difference.pairing;
  const auto explain = [&](Cause cause, std::string detail) {
    difference.cause = cause;
    difference.detail = std::move(detail);
    return true;
  };
  const std::string& why_unchecked = pairing.group->why_unchecked;
  if (pairing.is_unchecked)
    return explain(Cause::unchecked,
                   why_unchecked.empty() ? "an input that our lines need is missing" : why_unchecked);
  if (pairing.billed.count == 0) {
    const Day day = pairing.span.first_day(now_.books.calendar());
    const auto is_monthly = [&](const std::string& charge) {
      return !rule_of_charge(now_.books, charge, day).empty() &&
             find_charge(now_.books, charge, day).block->cadence == Cadence::month;
    };
    const bool is_elsewhere = day == day.month_start() &&
                              !terms_.query.period.holds(Period::of_month(day, now_.books.calendar())) &&
                              std::ranges::any_of(pairing.group->charges, is_monthly);
    return explain(Cause::missing, is_elsewhere ? "ours for the whole month, of which this statement covers "
                                                  "a part; it may be on the month's statement"
                                                : "ours, and no row of the statement covers it");
  }
  if (pairing.ours.lines == 0) return !why_unchecked.empty() && explain(Cause::unexpected, why_unchecked);
  if (explain_as_duplicate(difference)) return true;
  if (pairing.billed.amount == -pairing.computed())
    return explain(Cause::sign, "our figure, with its sign turned");
  return pairing.difference().abs() <= Decimal(pairing.ours.lines, 2) &&
         explain(Cause::rounding, "off by no more than a cent for each of our lines");
}

bool Diagnoser::explain_as_duplicate(Difference& difference) const {
  const Pairing& pairing = difference.pairing;
  // Either one row's copies are too many, or every row's are.
  Decimal all_extra;
  const std::vector<PairedRow>* repeated = nullptr;
  bool fits = false;
  for (const std::vector<PairedRow>& rows : pairing.billed.copies) {
    if (fits) break;
    const Decimal extra = rows[0].amount * Decimal(rows.size() - 1);
    all_extra = all_extra + extra;
    fits = pairing.difference() == extra || pairing.difference() == rows[0].amount;
    if (fits || repeated == nullptr) repeated = &rows;
  }
  if (repeated == nullptr || (!fits && pairing.difference() != all_extra)) return false;
  difference.cause = Cause::duplicate;
  difference.pattern = "billed more than once, and once would be right";
  difference.detail = fmt::format("{} repeats {}, and once would be right", place_of(repeated->back()),
                                  place_of(repeated->front()));
  return true;
}

std::string Diagnoser::place_of(const PairedRow& row) const {
  return std::ranges::find(terms_.billed, row.statement, &BilledRows::statement)->rows->describe(row.place);
}

std::string Diagnoser::describe_changes(const OtherFigures& others) {
  constexpr size_t kNamed = 3;
  const uint64_t end = others.changed_by[0];
  const auto [entry, is_new] = commits_.try_emplace(end);
  auto& [changes_rules, what] = entry->second;
  const bool retracts = now_.snapshot.notes_of(end - 1).sources.empty();
  if (is_new) {
    const Commit& commit = now_.snapshot.commit_of(end - 1);
    Strings changed;
    for (const auto& [position, proposal] : now_.books.catalog().proposals()) {
      if (commit.first() <= proposal.events.back() && proposal.events.back() < end)
        changed.push_back(proposal.description);
    }
    changes_rules = !changed.empty();
    for (const Section& section : commit.seal.sections) {
      if (stream::is_table(section.stream)) changed.push_back(section.stream);
    }
    const Provenance from = provenance_of(now_.snapshot, commit.first());
    what = fmt::format("{}, recorded by {}{}", join_first(changed, kNamed), from.signer,
                       from.reason.empty() ? "" : fmt::format(", \"{}\"", from.reason));
  }
  Strings later;
  for (const uint64_t again : std::span(others.changed_by).subspan(1)) later.push_back(std::to_string(again));
  return fmt::format(
      "billed {} that commit {} has since {} ({}){}",
      changes_rules         ? "under rules"
      : others.lacked_lines ? "without values"
                            : "on values",
      end,
      changes_rules         ? "changed"
      : others.lacked_lines ? "added"
      : retracts            ? "retracted"
                            : "corrected",
      what, later.empty() ? "" : fmt::format("; our figure changed again at {}", join_first(later, kNamed)));
}

void Diagnoser::explain_with(const OtherFigures& others, Difference& difference) {
  difference.changed_by = others.changed_by;
  if (difference.pairing.ours.lines == 0) {
    difference.cause = Cause::unexpected;
    difference.has_no_line = !others.has_line;
    difference.detail = !others.changed_by.empty() ? describe_changes(others)
                        : others.has_line          ? "billed where our line comes to zero"
                                                   : "billed where our inputs give no line";
  } else if (!others.changed_by.empty()) {
    difference.cause = Cause::superseded;
    difference.detail = describe_changes(others);
  } else if (others.shift != 0) {
    difference.cause = Cause::shifted;
    difference.detail = fmt::format(
        fmt::runtime(difference.pairing.span.hours() == 1 ? "our figure for the hour {}"
                                                          : "our figure for the span that starts an hour {}"),
        others.shift < 0 ? "before" : "after");
  } else {
    explain_by_factors(difference);
    if (others.empty_hours == 0) return;
    if (difference.pattern.empty()) difference.pattern = difference.detail;
    difference.detail += fmt::format("; our inputs give no line for {} of its {} hours", others.empty_hours,
                                     difference.pairing.span.hours());
  }
}

}  // namespace tieout::audit
