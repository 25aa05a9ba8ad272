#include "replay/ferc/transaction_checks.h"

#include <algorithm>

#include "ledger/proof/hash.h"

namespace tieout::ferc {
namespace {

constexpr std::string_view kPresenceRules = "F.30.42 to 48";

/// Within 1% or $1.
bool comes_to(const Decimal& total, const Decimal& worked) {
  const Decimal off = (total - worked).abs();
  return off <= Decimal(1) || off * Decimal(100) <= total.abs();
}

void check_figures(const Strings& values, const Transaction& row, Day quarter, CheckedRow& out) {
  const auto breach = [&](size_t column, std::string_view rule, bool is_error, std::string text) {
    out.breaches.emplace_back(column, Breach{std::string(rule), is_error, std::move(text)});
  };
  const Decimal transmission = Decimal::parse(values[field::transmission_charge]).value_or(Decimal());
  const auto standard_quantity = Decimal::parse(values[field::standard_quantity]);
  const auto standard_price = Decimal::parse(values[field::standard_price]);
  const auto check_total = [&](size_t column, const Decimal& quantity, const Decimal& price,
                               const Decimal& worked) {
    if (!comes_to(row.total, worked + transmission))
      breach(column, "F.24.6", true,
             fmt::format("the total, {}, is not {} × {} within 1% or $1. Correct one of them",
                         row.total.to_string(2), quantity.to_string(), price.to_string(2)));
  };
  check_total(field::total, row.quantity, row.price,
              row.quantity * row.price * Decimal(1, values[field::rate_units].starts_with("CENTS") ? 2 : 0));
  if (standard_quantity && standard_price && out.breaches.empty())
    check_total(field::standard_price, *standard_quantity, *standard_price,
                *standard_quantity * *standard_price);
  if (contains({"ENERGY", "CAPACITY", "BOOKED OUT POWER"}, values[field::product]) &&
      !(standard_quantity && standard_price))
    breach(
        field::standard_quantity, kPresenceRules, true,
        fmt::format("{} needs a standardized quantity and price. Give it a quantity in MWh, or in kW or MW",
                    values[field::product]));
  if (row.end.as_seconds() <= row.begin.as_seconds())
    breach(field::end, "F.24.3 to 5", true, "it does not end after it begins. Correct its times");
  if (row.begin.day.quarter_start() != quarter || row.end.day.quarter_start() != quarter)
    breach(field::end, "F.24.3 to 5", true,
           "it does not lie within the quarter, which ends at 2359. Correct its times");
  if (row.quantity.is_zero() && row.total.is_zero())
    breach(field::quantity, "F.25.15", true, "its quantity and its total are both zero. Leave it out");
  if (values[field::product] == "ENERGY" && values[field::rate_units] == "FLAT RATE")
    breach(field::quantity, "flat rate", false,
           "it has money and no net MWh, so its quantity of 1 is no energy");
  if (row.quantity < Decimal())
    breach(field::quantity, "F.25.21.2", false,
           fmt::format("its quantity, {}, is negative, as that of a buy-back is", row.quantity.to_string()));
  if (values[field::product] == "ENERGY" && standard_price && standard_price->abs() > Decimal(1000))
    breach(field::price, "F.17.8.1", false,
           fmt::format("its price, {}, is beyond $1,000/MWh", standard_price->to_string(2)));
}

}  // namespace

CheckedRow check_transaction(const Strings& values, const std::vector<std::pair<size_t, std::string>>& faults,
                             Day quarter, const Contracts& contracts) {
  CheckedRow out{{}, Transaction::of(values)};
  if (out.figures) check_figures(values, *out.figures, quarter, out);
  for (const auto& [column, fault] : faults) {
    const bool is_absent =
        values[column].empty() &&
        (column == field::trade_date || column == field::type_of_rate || column == field::location);
    out.breaches.emplace_back(
        column, Breach{is_absent ? std::string(kPresenceRules)
                                 : fmt::format("field {}", transactions_table().columns[column].field),
                       true, fault});
  }
  if (!contracts.cover(values))
    out.breaches.emplace_back(field::product,
                              Breach{"F.25.18", true,
                                     "no contract has its seller, customer, tariff, agreement and product. "
                                     "Spell them the same in both files"});
  std::string rest;
  for (size_t i = 0; i < values.size(); ++i) {
    if (i != field::id && i != field::identifier) rest.append(values[i]).push_back('\n');
  }
  out.likeness = read_big_endian(sha256(rest).view().substr(0, sizeof(uint64_t)));
  out.is_energy_to_operator =
      values[field::product] == "ENERGY" && contracts.is_operator(values[field::customer]);
  return out;
}

void TransactionChecks::add(std::string_view id, const CheckedRow& row,
                            const std::function<std::string()>& place) {
  for (const auto& [column, breach] : row.breaches)
    log_.add(fmt::format("{}, column {}", place(), transactions_table().columns[column].name), breach);
  if (const auto number = parse_count(id.substr(std::min<size_t>(1, id.size()))))
    rows_.emplace_back(row.likeness, *number);
  if (!row.figures || !row.is_energy_to_operator) return;
  ++energy_rows_;
  energy_seconds_ += row.figures->end.as_seconds() - row.figures->begin.as_seconds();
}

void TransactionChecks::finish(const std::string& file) {
  constexpr int64_t kLongestAverage = int64_t{3} * kSecondsPerHour;
  if (energy_seconds_ > kLongestAverage * static_cast<int64_t>(energy_rows_))
    log_.add(file,
             {"F.25.16", true,
              "its ENERGY rows to the ISO average more than 3 hours. Report them by the hour or interval"});
  std::ranges::sort(rows_);
  std::vector<std::pair<uint64_t, uint64_t>> twins;
  for (size_t i = 1; i < rows_.size(); ++i) {
    if (rows_[i].first == rows_[i - 1].first) twins.emplace_back(rows_[i].second, rows_[i - 1].second);
  }
  std::ranges::sort(twins);
  for (const auto& [later, earlier] : twins)
    log_.add(fmt::format("{}, T{}", file, later),
             {"F.25.17.2", false, fmt::format("it differs from T{} only in its IDs", earlier)});
  std::ranges::sort(rows_, {}, &std::pair<uint64_t, uint64_t>::second);
  for (size_t i = 1; i < rows_.size(); ++i) {
    if (rows_[i].second == rows_[i - 1].second)
      log_.add(fmt::format("{}, T{}", file, rows_[i].second),
               {"F.24.15.1", true, "two rows have this ID. Give each its own"});
  }
  rows_.clear();
}

}  // namespace tieout::ferc
