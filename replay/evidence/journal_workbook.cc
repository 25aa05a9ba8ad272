#include "replay/evidence/journal_workbook.h"

#include <algorithm>

namespace tieout::evidence {
namespace {

using documents::Sheet;
using documents::SheetCell;
using ferc::Posting;

class JournalBook {
 public:
  JournalBook(const ferc::Journal& journal, const ferc::Figures& figures)
      : journal_(journal), figures_(figures) {
    const std::string whose = fmt::format("{}, {}, from {}", figures.party.to_string(),
                                          figures.period.to_string(figures.calendar()), figures.describe());
    entries_.add({SheetCell::text(
        journal.remarks.gaps.empty() ? "Journal" : "Journal: a partial accrual, as the sheet Notes says",
        SheetCell::Look::title)});
    entries_.add({SheetCell::text(whose, SheetCell::Look::note)});
    form1_.add({SheetCell::text(fmt::format("Form 1, page 397: a {}, in dollars and cents",
                                            journal.remarks.gaps.empty() ? "draft" : "partial accrual"),
                                SheetCell::Look::title)});
    form1_.add(
        {SheetCell::text(whose + ". Purchases are positive, and sales negative.", SheetCell::Look::note)});
    add_hours();
    add_entries();
    add_form1();
  }

  Bytes save(const Strings& notices, const Reproduction& reproduction) {
    Sheet notes{"Notes", {130}};
    notes.add(
        {SheetCell::text("Each market is netted apart, hour by hour, under FERC's Order 668. Net MWh make "
                         "the hour a purchase or a sale, and all of its energy's "
                         "dollars go with it. An hour with no net MWh goes by the sign of its dollars. A "
                         "reversed hour is one that an earlier version booked otherwise.",
                         SheetCell::Look::paragraph)});
    for (const Strings* texts : {&reproduction.warnings, &notices}) {
      for (const std::string& text : *texts) notes.add({SheetCell::text(text, SheetCell::Look::paragraph)});
    }
    for (const std::string& text : journal_.unconfirmed)
      notes.add({SheetCell::text("Unconfirmed: " + text, SheetCell::Look::paragraph)});
    notes.add({});
    reproduction.add_to(notes);
    return documents::save_workbook({entries_, hours_, form1_, notes}, "Journal", reproduction.posix_seconds);
  }

 private:
  void add_hours() {
    hours_.frozen_rows =
        hours_.add_headings({"Booked in", "Market", "Hour", "MWh bought", "MWh sold", "Net MWh",
                             "Dollars paid", "Booked or reversed", "Purchases", "Sales"});
    std::vector<const ferc::BookedHour*> ordered;
    for (const ferc::BookedHour& hour : journal_.hours) ordered.push_back(&hour);
    std::ranges::stable_sort(
        ordered, {}, [](const ferc::BookedHour* hour) { return std::tie(hour->month, hour->market); });
    for (const ferc::BookedHour* hour : ordered) {
      constexpr int kDecimals = 9;
      const ferc::MarketHour& netted = hour->netted;
      const size_t row = hours_.next_row();
      const Decimal booked = hour->is_reversed ? -netted.paid : netted.paid;
      const Decimal purchases = netted.is_purchase() ? booked : Decimal();
      const Decimal bought = netted.bought.rounded(kDecimals);
      const Decimal sold = netted.sold.rounded(kDecimals);
      hours_.add(
          {SheetCell::text(hour->month.booked.month_name()), SheetCell::text(hour->market),
           SheetCell::text(figures_.calendar().format(hour->hour)), SheetCell::number(bought).as_input(),
           SheetCell::number(sold).as_input(),
           SheetCell::formula(fmt::format("ROUND(D{0}-E{0},{1})", row, kDecimals), SheetCell::Look::plain,
                              bought - sold),
           SheetCell::number(netted.paid, SheetCell::Look::money).as_input(),
           SheetCell::number(Decimal(hour->is_reversed ? -1 : 1)),
           SheetCell::money_formula(fmt::format("IF(IF(F{0}=0,G{0},F{0})>0,G{0}*H{0},0)", row), purchases),
           SheetCell::money_formula(fmt::format("G{0}*H{0}-I{0}", row), booked - purchases)});
      spans_.try_emplace({hour->month, hour->market}, row, row).first->second.second = row;
    }
  }

  SheetCell amount_of(const Posting& posting, size_t months_first_row) const {
    if (posting.kind == Posting::Kind::other) return SheetCell::money(posting.debit).as_input();
    if (posting.kind == Posting::Kind::offset)
      return SheetCell::money_formula(fmt::format("ROUND(-{},2)", entries_.sum_from('F', months_first_row)),
                                      posting.debit);
    const auto [first, last] = spans_.at({posting.month, posting.what});
    return SheetCell::money_formula(
        fmt::format("ROUND(SUM(Hours!{0}{1}:{0}{2}),2)", posting.kind == Posting::Kind::purchases ? 'I' : 'J',
                    first, last),
        posting.debit);
  }

  void add_entries() {
    entries_.frozen_rows =
        entries_.add_headings({"Month", "Account", "Memo", "Debit", "Credit", "Debit less credit"});
    std::map<Day, size_t> first_rows;
    Money debits;
    for (const Posting& posting : journal_.postings) {
      const size_t row = entries_.next_row();
      const Money debit = std::max(posting.debit, Money());
      debits += debit;
      entries_.add({SheetCell::text(posting.month.booked.month_name()), SheetCell::text(posting.account),
                    SheetCell::text(posting.memo),
                    SheetCell::money_formula(fmt::format("MAX(F{},0)", row), debit),
                    SheetCell::money_formula(fmt::format("MAX(-F{},0)", row), debit - posting.debit),
                    amount_of(posting, first_rows.emplace(posting.month.booked, row).first->second)});
    }
    const size_t first = entries_.frozen_rows + 1;
    entries_.add({SheetCell::text("Total").bold(),
                  {},
                  {},
                  SheetCell::money_formula(entries_.sum_from('D', first), debits).bold(),
                  SheetCell::money_formula(entries_.sum_from('E', first), debits).bold()});
  }

  void add_form1() {
    form1_.frozen_rows = form1_.add_headings({"Line", "Description", "Amount"});
    const std::vector<ferc::Form1Line> lines = journal_.form1();
    for (const ferc::Form1Line& line : lines) {
      constexpr size_t kMostTerms = 400;
      Strings terms;
      for (const size_t index : line.postings)
        terms.push_back(fmt::format("Journal!F{}", entries_.frozen_rows + 1 + index));
      SheetCell amount = line.amount ? SheetCell::money(*line.amount) : SheetCell();
      if (&line == &lines.back()) terms = {form1_.sum_from('C', form1_.frozen_rows + 1)};
      if (line.amount && !terms.empty() && terms.size() <= kMostTerms)
        amount = SheetCell::money_formula(fmt::format("ROUND({},2)", join(terms, "+")), *line.amount);
      form1_.add({SheetCell::number(Decimal(line.number)), SheetCell::text(line.description), amount});
    }
  }

  const ferc::Journal& journal_;
  const ferc::Figures& figures_;
  Sheet entries_{"Journal", {10, 16, 70, 16, 16, 18}};
  Sheet hours_{"Hours", {10, 12, 24, 14, 14, 14, 16, 19, 16, 16}};
  Sheet form1_{"Form1", {6, 44, 18}};
  std::map<std::pair<ferc::BookedMonth, std::string>, std::pair<size_t, size_t>>
      spans_;  ///< of rows in hours_, by month and market
};

}  // namespace

Bytes journal_workbook(const ferc::Journal& journal, const ferc::Figures& figures, const Strings& notices,
                       const Reproduction& reproduction) {
  return JournalBook(journal, figures).save(notices, reproduction);
}

}  // namespace tieout::evidence
