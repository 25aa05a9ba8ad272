#include "replay/ferc/eqr.h"

#include <algorithm>

#include "replay/documents/csv.h"
#include "replay/ferc/transaction_checks.h"

namespace tieout::ferc {
namespace {

struct MadeRow {
  Strings values;
  std::string csv;  ///< from the comma after its ID
  CheckedRow checked;
};

struct MadeSale {
  Sale sale;
  const Contract* contract = nullptr;
  std::vector<MadeRow> rows = {};
};

Strings difference_values(const TransactionDifference& found, bool is_filed, const Calendar& calendar) {
  constexpr size_t kNamed = 12;
  const ComparedSide& theirs = found.theirs;
  const ComparedSide& ours = found.ours;
  const auto quantity = [](const ComparedSide& side) {
    return side.ids.empty() ? "" : side.quantity.to_string();
  };
  const auto price = [](const ComparedSide& side) { return side.price ? side.price->to_string(2) : ""; };
  const char* result = theirs.ids.empty() ? (is_filed ? "added" : "only ours")
                       : ours.ids.empty() ? (is_filed ? "removed" : "only theirs")
                       : is_filed         ? "changed"
                                          : "differs";
  return {join_first(theirs.ids, kNamed),
          join_first(ours.ids, kNamed),
          join_first(found.lines, kNamed),
          calendar.format(found.begin),
          found.product,
          found.location,
          result,
          quantity(theirs),
          quantity(ours),
          price(theirs),
          price(ours),
          theirs.total.to_string(),
          ours.total.to_string(),
          (is_filed ? ours.total - theirs.total : theirs.total - ours.total).to_string(),
          join(found.other_columns, " ")};
}

class EqrMaker {
 public:
  EqrMaker(const Figures& figures, const EqrTerms& terms, FormsRule& forms, Eqr& eqr)
      : figures_(figures),
        terms_(terms),
        forms_(forms),
        eqr_(eqr),
        calendar_(figures.calendar()),
        quarter_(figures.period.first_day(calendar_).quarter_start()) {}

  void make(const std::function<void(const Strings&)>& take) {
    const Day last = figures_.period.last_day(calendar_);
    if (last.quarter_start() != quarter_)
      refuse("{} is not within one quarter. Give a --period such as {}.",
             figures_.period.to_string(calendar_), quarter_.quarter_name());
    eqr_.notices = forms_.notices("eqr_products", last);
    eqr_.unconfirmed = forms_.unconfirmed({"default_products"}, last);
    eqr_.filer_files = read_filer_files(terms_.files, quarter_, eqr_.checks);
    eqr_.checks.require_no_error();
    for (const FilerFile& file : eqr_.filer_files) note(file.given.notices);
    Strings operator_names = forms_.texts("operator_names", last);
    operator_names.push_back(forms_.text("operator", last));
    const Contracts contracts(eqr_.filer_files[0], figures_.party, operator_names, terms_.contracts);
    add_sales(contracts, forms_.text("balancing_authority", last));
    if (!terms_.other_file.empty()) compare(contracts, take);
  }

 private:
  void note(const Strings& texts) {
    std::ranges::copy_if(texts, std::back_inserter(eqr_.notices),
                         [&](const std::string& text) { return !contains(eqr_.notices, text); });
  }

  MadeSale make_rows(Sale sale, const Contracts& contracts, const std::string& authority) const {
    MadeSale made{std::move(sale)};
    for (size_t i = 0; i < made.sale.deliveries.size(); ++i) {
      if (made.contract == nullptr)
        made.contract = &contracts.find(made.sale.product->name, made.sale.seller, made.sale.customer,
                                        calendar_.day_of(made.sale.line.start));
      MadeRow row{transaction_values(made.sale, i, *made.contract, authority, calendar_), "", {}};
      if (row.values[field::quantity] == "0" && made.sale.deliveries[i].total.is_zero()) continue;
      if (row.values[field::rate_units] == "FLAT RATE" && made.sale.deliveries[i].total.is_zero()) continue;
      std::vector<std::pair<size_t, std::string>> faults;
      for (size_t column = field::identifier; column < row.values.size(); ++column) {
        if (std::string fault = conform(transactions_table().columns[column], row.values[column]);
            !fault.empty())
          faults.emplace_back(column, std::move(fault));
      }
      row.checked = check_transaction(row.values, faults, quarter_, contracts);
      documents::append_csv_row(row.values, row.csv);
      made.rows.push_back(std::move(row));
    }
    return made;
  }

  void add_sales(const Contracts& contracts, const std::string& authority) {
    using MadeHour = std::pair<std::vector<MadeSale>, Remarks>;
    documents::append_csv_row(transactions_table().headings(), eqr_.transactions);
    documents::append_csv_row(figures_.statements.empty()
                                  ? Strings{"transaction_unique_id", "line"}
                                  : Strings{"transaction_unique_id", "line", "statement_rows"},
                              eqr_.trace);
    Remarks remarks;
    const Period quarter = Period::of_days(quarter_, quarter_.plus_months(3) - 1, calendar_);
    Hour covered = quarter.start;
    Strings uncovered;
    const auto all = sales_of(figures_, forms_);
    for (const std::unique_ptr<Sales>& sales : all) {
      if (covered < sales->period().start)
        uncovered.push_back(Period{covered, sales->period().start}.to_string(calendar_));
      covered = std::max(covered, sales->period().end);
      eqr_.largest.emplace_back();
      Remarks own;
      for_each_hour<MadeHour>(
          sales->period(), figures_.threads,
          [&](Hour hour, MadeHour& made) {
            made = {};
            for (Sale& sale : sales->read(hour, made.second))
              made.first.push_back(make_rows(std::move(sale), contracts, authority));
          },
          [&](Hour, MadeHour& made) {
            own.merge(made.second);
            for (MadeSale& sale : made.first) add_sale(sale, contracts, terms_.lines_named / all.size());
          });
      remarks.gaps.merge(own.gaps);
      note(sales->notices());
      note(own.texts(calendar_));
    }
    require_complete(remarks.gaps, figures_.past.books,
                     "Ingest them. A quarterly report is never partial, but --period can shorten it.");
    checks_.finish(std::string(kTransactionsFile));
    eqr_.checks.require_no_error();
    if (covered < quarter.end) uncovered.push_back(Period{covered, quarter.end}.to_string(calendar_));
    if (!uncovered.empty())
      note({fmt::format("warning: this is only part of the quarter. It leaves out {}.", join(uncovered))});
    for (const auto& [charge, has_sale] : has_sale_) {
      if (!has_sale)
        note(
            {fmt::format("warning: every row of {} is a purchase, and this is a report of sales. If a "
                         "statement's signs are turned, "
                         "amend it; if the charge is no sale, give it the product none.",
                         charge)});
    }
    if (hourly_only_ > 0)
      note({fmt::format(
          "warning: for {}, such as {}, only the hour's energy is held and not each interval's. Each is "
          "reported at the hour's average price, and FERC does not allow prices to be averaged.",
          count_of(hourly_only_, "line"), first_hourly_only_)});
  }

  void add_sale(MadeSale& made, const Contracts& contracts, size_t most_named) {
    if (made.rows.empty()) return;
    const Sale& sale = made.sale;
    const std::string line = sale.line.to_string(calendar_);
    const Day day = calendar_.day_of(sale.line.start);
    if (sale.lacks_intervals && hourly_only_++ == 0) first_hourly_only_ = line;
    if (!made.contract->holds_on(day) && lapsed_.insert(made.contract->id).second)
      note(
          {fmt::format("warning: by its dates, contract {} does not hold on {}, and {} is reported under it.",
                       made.contract->id, day.to_string(), line)});
    if (sellers_.emplace(made.contract->id, sale.seller).second &&
        contracts.is_anothers(*made.contract, sale.seller))
      note(
          {fmt::format("warning: {}'s sales are reported under contract {}, whose seller is {}, although it "
                       "has a contract of its own.",
                       sale.seller, made.contract->id, made.contract->seller)});
    parties_.emplace(squashed(made.contract->seller), squashed(made.contract->customer));
    Money total;
    for (MadeRow& row : made.rows) {
      const std::string& id = row.values[field::id] = fmt::format("T{}", ++eqr_.rows);
      eqr_.transactions.append(id + row.csv);
      documents::append_csv_row(
          figures_.statements.empty() ? Strings{id, line} : Strings{id, line, sale.statement_rows},
          eqr_.trace);
      checks_.add(id, row.checked, [&] {
        return fmt::format("{}, from {}", id, sale.statement_rows.empty() ? line : sale.statement_rows);
      });
      if (!row.checked.figures) continue;
      const Transaction& transaction = *row.checked.figures;
      Eqr::Sum& sum =
          eqr_.sums[{day.month_start(), sale.product->name, sale.line.charge, row.values[field::rate_units]}];
      sum = {sum.rows + 1, sum.quantity + transaction.quantity, sum.total + transaction.total};
      total += Money::round(Fraction(transaction.total));
      has_sale_[sale.line.charge] |= transaction.quantity > Decimal() || !sale.product->interval_mw.empty();
      if (!terms_.other_file.empty()) comparison_.add_ours(row.values, transaction, line);
    }
    if (!total.is_zero())
      eqr_.largest.back().offer(total.abs(), most_named, [&] { return Eqr::Sold{sale.line, sale.span}; });
  }

  /// Whether a row of the other file is to a customer of ours; and, where that file has several sellers, from
  /// ours.
  bool is_comparable(const Strings& values, const Contracts& contracts,
                     const std::set<std::string>& sellers) const {
    const std::string seller = squashed(values[field::seller]);
    const auto is_our_seller = [&](const auto& parties) { return parties.first == seller; };
    if (our_identifier(values[field::identifier]) != 0 && terms_.is_other_filed) return true;
    if (sellers.size() > 1 && std::ranges::none_of(parties_, is_our_seller)) return false;
    return values[field::customer].empty() || contracts.is_operator(values[field::customer]) ||
           std::ranges::count(parties_, squashed(values[field::customer]),
                              &std::pair<std::string, std::string>::second) > 0;
  }

  void read_other_file(const Contracts& contracts) {
    const EqrTable& table = transactions_table();
    std::set<std::string> sellers;
    read_eqr_file(terms_.other_file, table,
                  [&](const EqrRecord& record) { sellers.insert(squashed(record.values[field::seller])); });
    TransactionChecks checks(eqr_.other_checks);

    eqr_.other_file = read_eqr_file(terms_.other_file, table, [&](const EqrRecord& record) {
      const CheckedRow checked = check_transaction(record.values, record.faults, quarter_, contracts);
      for (const auto& [column, fault] : record.faults) {
        const bool is_needed =
            column == field::begin || column == field::end || column == field::time_zone ||
            column == field::product ||
            ((column == field::quantity || column == field::price || column == field::total) &&
             !Decimal::parse(record.values[column]));
        if (is_needed) refuse("{}, column {}: {}.", record.place(), table.columns[column].name, fault);
      }
      if (checked.figures && is_comparable(record.values, contracts, sellers) &&
          comparison_.add_theirs(record.values, *checked.figures, figures_.period)) {
        if (!terms_.is_other_filed)
          checks.add(record.values[field::id], checked, [&] { return record.place(); });
      } else {
        if (left_out_.rows++ == 0) left_out_.first = record.place();
        if (checked.figures) left_out_.total += Money::round(Fraction(checked.figures->total));
      }
    });
    checks.finish(eqr_.other_file->name);
    note(eqr_.other_file->notices);
  }

  void compare(const Contracts& contracts, const std::function<void(const Strings&)>& take) {
    read_other_file(contracts);
    documents::append_csv_row(difference_columns(terms_.is_other_filed), eqr_.differences);
    eqr_.compared = comparison_.compare([&](const TransactionDifference& found) {
      const Strings values = difference_values(found, terms_.is_other_filed, calendar_);
      documents::append_csv_row(values, eqr_.differences);
      take(values);
    });
    eqr_.compared.left_out = left_out_;
    note(eqr_.compared.notices);
  }

  const Figures& figures_;
  const EqrTerms& terms_;
  FormsRule& forms_;
  Eqr& eqr_;
  const Calendar& calendar_;
  Day quarter_;
  TransactionChecks checks_{eqr_.checks};
  TransactionComparison comparison_{calendar_, terms_.is_other_filed};
  std::set<std::pair<std::string, std::string>> parties_;  ///< our rows' sellers and customers, squashed
  std::set<std::pair<std::string, std::string>>
      sellers_;  ///< contracts' IDs, with our names of their sellers
  std::set<std::string> lapsed_;
  std::map<std::string, bool>
      has_sale_;  ///< by charge: whether a row has a positive quantity, or may buy back
  ComparedTotals::LeftOut left_out_;
  uint64_t hourly_only_ = 0;
  std::string first_hourly_only_;
};

}  // namespace

Strings difference_columns(bool is_filed) {
  if (is_filed)
    return {"filed_id",       "id",           "line",        "begin",
            "product",        "location",     "result",      "quantity_before",
            "quantity_after", "price_before", "price_after", "before",
            "after",          "change",       "also_differs"};
  return {"their_id", "id",     "line",           "begin",      "product",
          "location", "result", "their_quantity", "quantity",   "their_price",
          "price",    "theirs", "ours",           "difference", "also_differs"};
}

std::string describe(const ComparedTotals& compared, bool is_filed) {
  std::string text =
      is_filed
          ? fmt::format(
                "Against the {} filed, {}. They came to {}, and now come to {}: a change of {}.",
                count_of(compared.their_rows, "row"),
                compared.differing == 0 ? "nothing has changed"
                                        : count_of(compared.differing, "row") + " changed, came or went",
                compared.theirs.pretty(), compared.ours.pretty(), (compared.ours - compared.theirs).pretty())
          : fmt::format("Their {} come to {}, and ours to {}: a difference of {}, in {}.",
                        count_of(compared.their_rows, "row"), compared.theirs.pretty(),
                        compared.ours.pretty(), (compared.theirs - compared.ours).pretty(),
                        count_of(compared.differing, "place"));
  if (compared.rounded > 0)
    text += fmt::format(" Not listed: {} with a cent of rounding, {} in all.",
                        count_of(compared.rounded, "place"), compared.rounding.pretty());
  if (compared.left_out.rows > 0)
    text += fmt::format(
        " NOT COMPARED, as of another period, seller or customer: {} for {}, the first being {}.",
        count_of(compared.left_out.rows, "row"), compared.left_out.total.pretty(), compared.left_out.first);
  return text;
}

void make_eqr(const Figures& figures, const EqrTerms& terms, FormsRule& forms,
              const std::function<void(const Strings&)>& take, Eqr& eqr) {
  EqrMaker(figures, terms, forms, eqr).make(take);
}

}  // namespace tieout::ferc
