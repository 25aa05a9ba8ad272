#include "replay/audit/hour_pairer.h"

#include "ledger/format/damage.h"
#include "replay/audit/line_quantities.h"

#include <utility>

namespace tieout::audit {

struct HourPairer::HourAtHand {
  Hour hour;
  Period span;                                      ///< of a pairing that no wide span holds
  std::vector<const WideSpans::Span*> totals = {};  ///< by rank
  std::vector<const Selector*> focus = {};
  std::vector<Entry> entries = {};
};

void GroupTally::add(const Pairing& pairing, bool is_net) {
  const Decimal billed = pairing.is_turned ? -pairing.billed.amount : pairing.billed.amount;
  ++sums.pairings;
  sums.billed = sums.billed + billed;
  sums.gross = sums.gross + billed.abs();
  if (!pairing.is_unchecked) sums.billed_quantity.add(pairing.billed.quantity);
  if (pairing.is_unchecked) {
    sums.unchecked = sums.unchecked + billed;
    sums.gross_unchecked = sums.gross_unchecked + billed.abs();
  } else if (pairing.ours.lines > 0) {
    sums.computed = sums.computed + pairing.ours.net.dollars();
    sums.computed_quantity.add(pairing.ours.quantity);
    (pairing.is_turned ? has_turned : has_unturned) = true;
  } else if (!is_net) {
    unsided = unsided + billed;
  }
}

void GroupTally::add(const GroupTally& more) {
  sums += more.sums;
  unsided = unsided + more.unsided;
  has_turned = has_turned || more.has_turned;
  has_unturned = has_unturned || more.has_unturned;
}

HourPairer::HourPairer(const ComparisonTerms& terms, const Vocabulary& vocabulary, const WideSpans& spans,
                       const Calendar& calendar)
    : terms_(terms),
      vocabulary_(vocabulary),
      spans_(spans),
      calendar_(calendar),
      has_before_(std::ranges::any_of(terms.billed, &BilledRows::is_before)) {
  most_rows_ = terms.focus.empty() ? kRowsKept : SIZE_MAX;
}

bool HourPairer::is_asked(const ChargeGroup& group, std::string_view subject) const {
  const std::string& asked = terms_.query.subject;
  return !group.is_left_out && (asked.empty() || subject == kAllSubjects || subject == asked);
}

void HourPairer::add_entry(HourAtHand& at, const ChargeGroup& group, Entry entry) const {
  if (!terms_.by_subject || at.totals[group.rank] != nullptr) entry.subject = kAllSubjects;
  at.entries.push_back(entry);
}

void HourPairer::add_rows(HourAtHand& at, PairedHour& out) const {
  out.rows.resize(terms_.billed.size());
  for (uint32_t i = 0; i < terms_.billed.size(); ++i) {
    terms_.billed[i].rows->read(at.hour, out.rows[i]);
    const StatementRow* last = nullptr;
    const ChargeGroup* group = nullptr;
    for (const StatementRow& row : out.rows[i].rows) {
      if (last == nullptr || last->code != row.code) group = vocabulary_.of_code(i, row).get();
      last = &row;
      const std::string_view subject = vocabulary_.their_subject(i, row.subject);
      if (is_asked(*group, subject) && !terms_.billed[i].passes_over(row))
        add_entry(at, *group, {group->rank, i, subject, &row, nullptr});
    }
  }
}

void HourPairer::add_lines(HourAtHand& at, const Worker& worker, PairedHour& out) const {
  const lang::Charge* charge = nullptr;
  const ChargeGroup* group = nullptr;
  for (const Line& line : worker.lines) {
    if (std::exchange(charge, line.charge) != line.charge || group == nullptr)
      group = vocabulary_.of_charge(line.charge->name).get();
    add_entry(at, *group, {group->rank, 0, vocabulary_.our_subject(line.subject), nullptr, &line});
  }
  for (const auto& [lacking, subject] : worker.uncomputed) {
    group = vocabulary_.of_charge(lacking->name).get();
    if (subject.empty()) out.lacks_input[group->rank] = true;
    if (!subject.empty())
      add_entry(at, *group, {group->rank, 0, vocabulary_.our_subject(subject), nullptr, nullptr});
  }
}

void HourPairer::pair(Hour hour, const Worker& worker, PairedHour& out) const {
  const auto& groups = vocabulary_.groups();
  out.whole.clear();
  out.parts.clear();
  out.tallies.assign(groups.size(), {});
  out.lacks_input.assign(groups.size(), false);
  out.repeated.clear();
  out.widened.clear();
  HourAtHand at{hour, span_of(terms_.by.value_or(Grain::hour), hour, calendar_)};
  for (const auto& group : groups) at.totals.push_back(spans_.find(*group, kAllSubjects, hour));
  for (const Selector& selector : terms_.focus) {
    if (selector.period.overlaps(at.span)) at.focus.push_back(&selector);
  }
  add_rows(at, out);
  const auto rows = static_cast<ptrdiff_t>(at.entries.size());
  add_lines(at, worker, out);

  // Both lists are mostly in order already.
  const auto comes_first = [](const Entry& a, const Entry& b) {
    return a.rank != b.rank ? a.rank < b.rank : a.subject < b.subject;
  };
  const auto middle = at.entries.begin() + rows;
  for (const auto& [from, to] :
       {std::pair(at.entries.begin(), middle), std::pair(middle, at.entries.end())}) {
    if (!std::is_sorted(from, to, comes_first)) std::stable_sort(from, to, comes_first);
  }
  std::inplace_merge(at.entries.begin(), middle, at.entries.end(), comes_first);
  for (auto from = at.entries.begin(); from != at.entries.end();) {
    const auto to = std::find_if(from + 1, at.entries.end(), [&](const Entry& entry) {
      return entry.rank != from->rank || entry.subject != from->subject;
    });
    pair_run(at, {std::exchange(from, to), to}, out);
  }
}

OurSide HourPairer::side_of(const Line& line) const {
  const Party& party = terms_.query.party;
  const std::string& other = terms_.query.counterparty;
  // Against one counterparty, there is no need to look through the party's names.
  const bool is_paid = other.empty() ? party.has(line.payee) && !party.has(line.payer) : line.payer == other;
  const Money net = other.empty() ? party.net(line.amount, line.payer, line.payee)
                    : is_paid     ? -line.amount
                                  : line.amount;
  return {net, 1, is_paid, false, line.quantity, line.rate};
}

void HourPairer::keep_rows(std::span<const Entry> run, Pairing& pairing) const {
  const auto paired = [&](const Entry& entry) {
    const Statement* statement = terms_.billed[entry.statement].statement;
    const StatementRow& row = *entry.row;
    return PairedRow{statement,
                     std::string(row.code),
                     std::string(row.subject),
                     row.span,
                     statement->as_billed(row.amount),
                     row.quantity,
                     row.rate,
                     row.place};
  };
  // Copies start in the same hour, so they are all in one run.
  std::map<std::tuple<Hour, std::string_view, Decimal>, std::vector<const Entry*>> alike;
  for (const Entry& entry : run) {
    if (entry.row == nullptr) continue;
    const BilledRows& from = terms_.billed[entry.statement];
    std::vector<PairedRow>& rows = (from.is_before ? pairing.before : pairing.billed).rows;
    if (rows.size() < most_rows_) rows.push_back(paired(entry));
    if (!has_before_ && pairing.billed.count > 1 && !entry.row->amount.is_zero())
      alike[{entry.row->span.end, entry.row->subject, from.statement->as_billed(entry.row->amount)}]
          .push_back(&entry);
  }
  for (const auto& [likeness, entries] : alike) {
    if (entries.size() < 2) continue;
    std::vector<PairedRow>& copies = pairing.billed.copies.emplace_back();
    for (const Entry* entry : entries) copies.push_back(paired(*entry));
  }
}

void HourPairer::pair_run(const HourAtHand& at, std::span<const Entry> run, PairedHour& out) const {
  const Vocabulary::Group& group = vocabulary_.groups()[run[0].rank];
  const std::string_view subject = run[0].subject;
  const WideSpans::Span* wide = spans_.find(*group, subject, at.hour);
  const auto is_touched = [&](const Selector* selector) {
    return touches(*selector, *group, subject, vocabulary_.subjects_of(subject), at.span);
  };
  if (!terms_.focus.empty() &&
      !(wide != nullptr ? wide->is_touched : std::ranges::any_of(at.focus, is_touched)))
    return;

  // It gets its names and rows only if it is kept, which few are.
  Pairing pairing{nullptr, {}, {}, wide != nullptr ? wide->period : at.span};
  pairing.is_unchecked = terms_.is_net && !group->why_unchecked.empty();
  pairing.ours.lacks_input = out.lacks_input[group->rank];
  const StatementRow* last = nullptr;
  for (const Entry& entry : run) {
    if (entry.row == nullptr) {
      const OurSide side =
          entry.line != nullptr ? side_of(*entry.line) : OurSide{.net = {}, .lacks_input = true};
      out.is_paid_too = out.is_paid_too || (side.lines > 0 && side.is_only_paid);
      pairing.ours.add(side);
      continue;
    }
    const BilledRows& from = terms_.billed[entry.statement];
    const StatementRow& row = *entry.row;
    if (!pairing.span.holds(row.span) || (row.subject == kAllSubjects && subject != kAllSubjects))
      damaged(row.place.event, Fault::malformed_event, "its statement misdescribes it");
    if (last != nullptr && out.repeated.empty() && (&entry - 1)->statement == entry.statement &&
        std::tie(last->code, last->subject, last->span) == std::tie(row.code, row.subject, row.span))
      out.repeated = fmt::format("{} has the charge, subject and time of {}", from.rows->describe(row.place),
                                 from.rows->describe(last->place));
    if (row.span != pairing.span && !terms_.by && !group->is_monthly && out.widened.empty())
      out.widened =
          fmt::format("{} is compared only within a total for {}", from.rows->describe(row.place),
                      Selector{group->name, std::string(subject), pairing.span}.to_string(calendar_));
    last = &row;
    TheirSide& side = from.is_before ? pairing.before : pairing.billed;
    side.amount = side.amount + from.statement->as_billed(row.amount);

    ++side.count;
  }
  pairing.billed.quantity = billed_quantity(run);
  const bool is_part = pairing.span.hours() > 1;
  if (!is_part && last == nullptr && !terms_.by && terms_.by_subject) {
    add_missing_lines(at, run, out);
  } else if (is_part || close(pairing, out.tallies[group->rank])) {
    pairing.group = group;
    pairing.subject = subject;
    pairing.subjects = vocabulary_.subjects_of(subject);
    keep_rows(run, pairing);
    (is_part ? out.parts : out.whole).push_back(std::move(pairing));
  }
}

QuantitySum HourPairer::billed_quantity(std::span<const Entry> run) const {
  QuantitySum sum;
  const auto is_billed = [&](const Entry& entry) {
    return entry.row != nullptr && !terms_.billed[entry.statement].is_before;
  };
  const auto add = [&](size_t statement, const std::optional<Decimal>& quantity) {
    if (quantity || !terms_.billed[statement].statement->adjusts) sum.add(quantity);
  };
  const bool is_single = std::ranges::count_if(run, is_billed) == 1;
  std::map<std::pair<std::string_view, Hour>, std::vector<RowOfLine>> lines;
  for (const Entry& entry : run) {
    if (!is_billed(entry)) continue;
    is_single ? add(entry.statement, entry.row->quantity)
              : lines[{entry.row->subject, entry.row->span.end}].push_back({entry.statement, entry.row});
  }
  for (auto& [line, rows] : lines) {
    count_quantities_once(rows);
    for (const RowOfLine& one : rows) add(one.statement, one.quantity);
  }
  return sum;
}

void HourPairer::add_missing_lines(const HourAtHand& at, std::span<const Entry> run, PairedHour& out) const {
  for (const Entry& entry : run) {
    if (entry.line == nullptr) continue;
    const std::string subject(entry.line->subject);
    Pairing pairing{vocabulary_.alone(entry.line->charge->name),
                    subject,
                    {subject},
                    at.span,
                    {},
                    {},
                    side_of(*entry.line)};
    const auto is_touched = [&](const Selector* selector) {
      return touches(*selector, *pairing.group, subject, pairing.subjects, at.span) ||
             selector->charge == vocabulary_.groups()[entry.rank]->name;
    };
    if (!terms_.focus.empty() && std::ranges::none_of(at.focus, is_touched)) continue;
    if (close(pairing, out.tallies[entry.rank])) out.whole.push_back(std::move(pairing));
  }
}

void HourPairer::merge(Pairing& pairing, Pairing& later) const {
  pairing.ours.add(later.ours);
  for (const auto side : {&Pairing::billed, &Pairing::before}) {
    TheirSide& all = pairing.*side;
    all.amount = all.amount + (later.*side).amount;
    all.count += (later.*side).count;
    all.quantity.add((later.*side).quantity);
    std::ranges::move((later.*side).copies, std::back_inserter(all.copies));
    for (PairedRow& row : (later.*side).rows) {
      if (all.rows.size() < most_rows_) all.rows.push_back(std::move(row));
    }
  }
}

bool HourPairer::close(Pairing& pairing, GroupTally& tally) const {
  const bool has_rows = pairing.billed.count + pairing.before.count > 0;
  if (!has_rows && pairing.ours.lines == 0) return false;
  pairing.is_unchecked = has_rows && (pairing.is_unchecked || pairing.ours.lacks_input);
  pairing.is_turned = !terms_.is_net && pairing.ours.lines > 0 && pairing.ours.is_only_paid;
  tally.add(pairing, terms_.is_net);
  if (has_before_) return pairing.billed.amount != pairing.before.amount;
  return !terms_.focus.empty() || pairing.is_unchecked || pairing.billed.amount != pairing.computed();
}

}  // namespace tieout::audit
