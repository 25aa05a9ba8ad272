#include "replay/audit/comparison.h"

#include "replay/audit/hour_pairer.h"

#include <utility>

namespace tieout::audit {
namespace {

void add_statement(const Books& books, const Statement& statement, bool is_before, ComparisonTerms& terms) {
  for (const Statement* one : books.catalog().statements().with_adjusted(statement))
    terms.billed.push_back({one, std::make_shared<RecordedRows>(books.events(), *one), is_before});
}

class Comparer {
 public:
  Comparer(const Books& books, const ComparisonTerms& terms, const std::function<void(Pairing&)>& take)
      : terms_(terms),
        take_(take),
        calendar_(books.calendar()),
        period_(terms.query.period),
        settlement_(books, terms.query),
        vocabulary_(settlement_, terms.billed),
        spans_(vocabulary_.groups().size()),
        pairer_(terms, vocabulary_, spans_, calendar_),
        tallies_(vocabulary_.groups().size()) {
    if (!period_.holds(widened(period_.start).joined(widened(period_.end - 1))))
      refuse("totals by {0} need a period of whole {0}s.", name_of(terms.by.value_or(Grain::hour)));
  }

  Compared run() {
    for (size_t i = 0; i < terms_.billed.size(); ++i) survey(i);
    note_left_out();
    std::vector<Period> touched = spans_.close(vocabulary_, terms_.focus);
    for (const Selector& selector : terms_.focus) touched.push_back(selector.period);
    std::vector<bool> is_wanted(static_cast<size_t>(period_.hours()), terms_.focus.empty());
    for (const Period span : touched) {
      for (Hour hour = std::max(span.start, period_.start); hour < std::min(span.end, period_.end); ++hour)
        is_wanted[static_cast<size_t>(hour - period_.start)] = true;
    }
    const auto wants = [&](Hour hour) { return is_wanted[static_cast<size_t>(hour - period_.start)]; };
    result_.remarks = settlement_.run<PairedHour>(
        [&](Worker& worker, Hour hour, PairedHour& paired, Remarks& said) {
          if (!wants(hour)) return;
          settlement_.lines(worker, hour, said);
          pairer_.pair(hour, worker, paired);
        },
        [&](Hour hour, PairedHour& paired) {
          if (wants(hour)) take_hour(hour, paired);
        });
    for (const GroupTally& tally : tallies_) {
      result_.total += tally.sums;
      if (tally.has_turned && !tally.has_unturned)
        result_.total.billed = result_.total.billed - tally.unsided - tally.unsided;
    }
    result_.skipped = settlement_.skipped(false);
    std::ranges::copy(vocabulary_.warnings(), std::back_inserter(result_.notices));
    return std::move(result_);
  }

 private:
  Period widened(Hour hour) const { return span_of(terms_.by.value_or(Grain::hour), hour, calendar_); }

  /// Finds a statement's wide spans, and its rows that were not asked for.
  void survey(size_t index) {
    const BilledRows& billed = terms_.billed[index];
    const Statement& statement = *billed.statement;
    const bool is_all_asked =
        period_.holds(statement.period) && terms_.query.rules.empty() && terms_.query.subject.empty();
    if (is_all_asked &&
        std::ranges::all_of(statement.codes, [](const auto& entry) { return entry.second.is_hourly; }) &&
        std::ranges::count(statement.mapping.entries(), kAllSubjects, &Mapping::Entry::ours) == 0) {
      has_asked_row_ = true;
      return;
    }
    for_each_hour<HourRows>(
        statement.period, terms_.query.threads,
        [&](Hour hour, HourRows& rows) { billed.rows->read(hour, rows); },
        [&](Hour, HourRows& rows) {
          for (const StatementRow& row : rows.rows) survey_row(index, row);
        });
  }

  void survey_row(size_t index, const StatementRow& row) {
    const BilledRows& billed = terms_.billed[index];
    const ChargeGroup& group = *vocabulary_.of_code(index, row);
    if (billed.passes_over(row)) return;
    const std::string_view subject = vocabulary_.their_subject(index, row.subject);
    const std::string& asked = terms_.query.subject;
    if (!asked.empty() && row.place.event != 0 && !group.is_left_out && period_.overlaps(row.span) &&
        subject != asked && (subject == kAllSubjects || contains(vocabulary_.subjects_of(subject), asked)))
      refuse("{} covers other subjects too. Leave out --subject.", billed.rows->describe(row.place));
    if (!period_.overlaps(row.span) || !pairer_.is_asked(group, subject)) {
      if (left_out_++ == 0) first_left_out_ = billed.rows->describe(row.place);
      amount_left_out_ = amount_left_out_ + row.amount;
      return;
    }
    has_asked_row_ = true;
    if (!period_.holds(row.span))
      refuse("{}: this total reaches beyond the period. Give a period that holds it.",
             billed.rows->describe(row.place));
    const Period month = Period::around(row.span.start, Cadence::month, calendar_);
    const bool is_months = group.is_monthly && month.holds(row.span) && period_.holds(month);
    const Period span = is_months ? month : terms_.by ? widened(row.span.start) : row.span;
    if (!span.holds(row.span))
      refuse("{}: this row reaches beyond one {}. Leave out --by, or give a longer one.",
             billed.rows->describe(row.place), name_of(terms_.by.value_or(Grain::hour)));
    if (subject == kAllSubjects || is_months || (!terms_.by && span.hours() > 1))
      spans_.add(group, terms_.by_subject ? subject : kAllSubjects, span);
  }

  void note_left_out() {
    if (left_out_ == 0) return;
    result_.leaves_rows_out = true;
    if (!has_asked_row_)
      refuse(
          "no row of the statement lies in the period, rules and subject asked for. Check --period and the "
          "statement's dates.");
    result_.notices.push_back(fmt::format(
        "left out, as outside the period, rules or subject asked for: {} for {}, the first being {}",
        count_of(left_out_, "row"), pretty_dollars(amount_left_out_), first_left_out_));
  }

  void count(Hour start, uint32_t rank, const GroupTally& tally) {
    if (tally.sums.pairings == 0) return;
    tallies_[rank].add(tally);
    result_.days[{calendar_.day_of(start), vocabulary_.groups()[rank]->name}] += tally.sums;
  }

  void take_hour(Hour hour, PairedHour& paired) {
    result_.is_paid_too = result_.is_paid_too || paired.is_paid_too;
    if (!paired.repeated.empty() && !std::exchange(has_repeats_, true))
      result_.notices.push_back(paired.repeated + ". Such rows are added up");
    if (!paired.widened.empty() && !std::exchange(has_widened_, true))
      result_.notices.push_back(
          fmt::format("warning: {}, since rows of different versions or codes overlap there. Differences "
                      "that cancel out within such a total do not show.",
                      paired.widened));
    for (uint32_t rank = 0; rank < paired.tallies.size(); ++rank) count(hour, rank, paired.tallies[rank]);
    for (Pairing& part : paired.parts) {
      const auto [entry, is_new] = open_.try_emplace({part.span.end, part.group->rank, part.subject});
      if (is_new)
        entry->second = std::move(part);
      else
        pairer_.merge(entry->second, part);
    }
    if (std::ranges::count(paired.lacks_input, true) > 0) {
      for (auto& [key, pairing] : open_)
        pairing.ours.lacks_input = pairing.ours.lacks_input || paired.lacks_input[pairing.group->rank];
    }
    for (; !open_.empty() && open_.begin()->second.span.end == hour + 1; open_.erase(open_.begin())) {
      Pairing& pairing = open_.begin()->second;
      GroupTally tally;
      const bool is_sent = pairer_.close(pairing, tally);
      count(pairing.span.start, pairing.group->rank, tally);
      if (is_sent) paired.whole.push_back(std::move(pairing));
    }
    const auto order = [](const Pairing& pairing) { return std::tie(pairing.group->rank, pairing.subject); };
    if (!std::ranges::is_sorted(paired.whole, {}, order)) std::ranges::stable_sort(paired.whole, {}, order);
    for (Pairing& pairing : paired.whole) take_(pairing);
  }

  const ComparisonTerms& terms_;
  const std::function<void(Pairing&)>& take_;
  const Calendar& calendar_;
  Period period_;
  Settlement settlement_;
  Vocabulary vocabulary_;
  WideSpans spans_;
  HourPairer pairer_;

  std::map<std::tuple<Hour, uint32_t, std::string>, Pairing> open_;  ///< by end, rank and subject
  std::vector<GroupTally> tallies_;
  Compared result_;
  bool has_asked_row_ = false;
  bool has_repeats_ = false;
  bool has_widened_ = false;
  uint64_t left_out_ = 0;
  std::string first_left_out_;
  Decimal amount_left_out_;
};

}  // namespace

std::string TieOut::share_checked() const {
  if (gross.is_zero()) return "100%";
  const Fraction share = Fraction((gross - gross_unchecked) * Decimal(100)) / Fraction(gross);
  const Decimal nearest = share.rounded(2);
  return (Fraction(nearest) > share ? nearest - Decimal(1, 2) : nearest).to_string() + "%";
}

TieOut& TieOut::operator+=(const TieOut& more) {
  billed_quantity.add(more.billed_quantity);
  computed_quantity.add(more.computed_quantity);
  return *this = {pairings + more.pairings, billed + more.billed, unchecked + more.unchecked,
                  computed + more.computed, gross + more.gross,   gross_unchecked + more.gross_unchecked,
                  billed_quantity,          computed_quantity};
}

ComparisonTerms terms_of(const Books& books, const Statement& statement, unsigned threads) {
  ComparisonTerms terms{{statement.period, {}, statement.party, "", false, true, threads, statement.issuer},
                        {}};
  add_statement(books, statement, false, terms);
  return terms;
}

ComparisonTerms terms_of_change(const Books& books, const Statement& before, const Statement& after,
                                unsigned threads) {
  if (before.issuer != after.issuer || !before.party.shared_with(after.party) ||
      !before.period.overlaps(after.period))
    refuse("{} and {} have different issuers, parties or periods. Give two versions of one bill.", before.id,
           after.id);
  Strings names = before.party.names();
  names.insert(names.end(), after.party.names().begin(), after.party.names().end());
  ComparisonTerms terms{
      {before.period.joined(after.period), {}, Party(names), "", false, true, threads, after.issuer}, {}};
  add_statement(books, before, true, terms);
  add_statement(books, after, false, terms);
  return terms;
}

Compared compare(const Books& books, const ComparisonTerms& terms,
                 const std::function<void(Pairing&)>& take) {
  return Comparer(books, terms, take).run();
}

}  // namespace tieout::audit
