#include "replay/ferc/transaction.h"

#include <algorithm>
#include <charconv>

#include "ledger/proof/hash.h"

namespace tieout::ferc {
namespace {

constexpr size_t kIdentifierBytes = 8;
constexpr char kIdentifierLetter = 'L';

/// A delivery's figures in units that FERC lists.
struct Priced {
  Fraction quantity;
  Fraction price;
  std::string units;
};

Priced priced(const Sale& sale, const Delivery& delivery) {
  const std::map<std::string, std::string> listed{
      {"MWh", "$/MWH"}, {"kWh", "$/KWH"}, {"MW", "$/MW"}, {"kW", "$/KW"}};
  const std::string unit = (sale.unit.months == 1 ? sale.unit / kMonths : sale.unit).to_string();
  if (!delivery.quantity || delivery.quantity->is_zero() || !listed.contains(unit))
    return {Fraction::whole(1), Fraction(delivery.total.dollars()), "FLAT RATE"};
  const std::string_view period = unit.ends_with('h') || sale.span.hours() == 1 ? ""
                                  : sale.span.hours() <= 25                     ? "-DAY"
                                                                                : "-MO";
  return {*delivery.quantity, delivery.price, listed.at(unit) + std::string(period)};
}

/// In MWh for energy, and in MW-months for capacity. Empty for other products. FERC wants a pair even where
/// the quantities net to nothing and money is left, which is then one unit.
std::optional<Priced> standardized(const Sale& sale, const Delivery& delivery, const Priced& given,
                                   const Calendar& calendar) {
  const bool is_capacity = sale.product->name == "CAPACITY";
  if (!is_capacity && sale.product->name != "ENERGY" && sale.product->name != "BOOKED OUT POWER")
    return std::nullopt;
  if (given.units == "FLAT RATE")
    return delivery.quantity == Fraction() ? std::optional(given) : std::nullopt;
  Fraction factor(Decimal(1, -sale.unit.exponent()));
  if (sale.unit.hours == 0) factor = factor * Fraction::whole(sale.span.hours());
  if (is_capacity)
    factor = factor / Fraction::whole(Period::around(sale.span.start, Cadence::month, calendar).hours());
  return Priced{given.quantity * factor, given.price / factor, ""};
}

/// Both on the beginning's clock, in whole minutes, and inside the quarter.
std::pair<ClockTime, ClockTime> clock_times(const Delivery& delivery, const Calendar& calendar) {
  constexpr int kMinute = 60;
  const int offset = calendar.offset_at(delivery.begin);
  const Day next_quarter = calendar.clock_at(delivery.begin).day.quarter_start().plus_months(3);
  const int64_t last = floor_divide(ClockTime{next_quarter}.as_seconds(), kMinute) - 1;
  const int64_t begin = std::min(floor_divide(delivery.begin.seconds + offset, kMinute), last - 1);
  const int64_t end = std::clamp(floor_divide(delivery.end.seconds + offset, kMinute), begin + 1, last);
  const auto clock = [](int64_t minutes) {
    const int64_t day = floor_divide(minutes * kMinute, kSecondsPerDay);
    return ClockTime{{static_cast<int32_t>(day)}, static_cast<int>(minutes * kMinute - day * kSecondsPerDay)};
  };
  return {clock(begin), clock(end)};
}

std::string increment_of(const Sale& sale, const Delivery& delivery) {
  if (delivery.end - delivery.begin < kSecondsPerHour) return "5";
  const int hours = sale.span.hours();
  return hours <= 6 ? "H" : hours <= 60 ? "D" : hours <= 169 ? "W" : "M";
}

std::string identifier_of(const Sale& sale, size_t index) {
  const Instant begin = sale.deliveries[index].begin;
  const auto copy = std::ranges::count(std::span(sale.deliveries).first(index), begin, &Delivery::begin);
  const Hash hash =
      sha256(fmt::format("{}\n{}\n{}\n{}", sale.line.charge, sale.line.subject, begin.seconds, copy));
  return kIdentifierLetter + to_hex(hash.view().substr(0, kIdentifierBytes));
}

}  // namespace

Strings transaction_values(const Sale& sale, size_t index, const Contract& contract,
                           const std::string& balancing_authority, const Calendar& calendar) {
  constexpr int kEasternStandard = -5 * kSecondsPerHour;
  const Delivery& delivery = sale.deliveries[index];
  const auto [begin, end] = clock_times(delivery, calendar);
  const Priced given = priced(sale, delivery);
  const std::optional<Priced> standard = standardized(sale, delivery, given, calendar);
  return {"",
          contract.seller,
          contract.customer,
          contract.tariff,
          contract.agreement,
          identifier_of(sale, index),
          eqr_minute(begin),
          eqr_minute(end),
          eqr_date(begin.day - sale.product->days_ahead),
          "",
          sale.product->type_of_rate,
          calendar.offset_at(delivery.begin) == kEasternStandard ? "ES" : "ED",
          balancing_authority,
          sale.location,
          contract.class_name,
          contract.term,
          increment_of(sale, delivery),
          contract.peaking,
          sale.product->name,
          given.quantity.rounded(4).to_string(),
          given.price.rounded(6).to_string(2),
          given.units,
          standard ? standard->quantity.rounded(4).to_string() : "",
          standard ? standard->price.rounded(6).to_string(2) : "",
          "0.00",
          delivery.total.to_string()};
}

uint64_t our_identifier(std::string_view text) {
  uint64_t number = 0;
  if (text.size() != 1 + 2 * kIdentifierBytes || text[0] != kIdentifierLetter) return 0;
  return std::from_chars(text.begin() + 1, text.end(), number, 16).ptr == text.end() ? number : 0;
}

std::optional<Transaction> Transaction::of(const Strings& values) {
  const auto begin = parse_eqr_time(values[field::begin]);
  const auto end = parse_eqr_time(values[field::end]);
  const auto traded = parse_eqr_time(values[field::trade_date]);
  const auto quantity = Decimal::parse(values[field::quantity]);
  const auto price = Decimal::parse(values[field::price]);
  const auto total = Decimal::parse(values[field::total]);
  if (!begin || !end || !quantity || !price || !total) return std::nullopt;
  return Transaction{*begin, *end, traded && traded->day < begin->day, *quantity, *price, *total};
}

}  // namespace tieout::ferc
