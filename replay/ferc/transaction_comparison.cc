#include "replay/ferc/transaction_comparison.h"

#include <algorithm>
#include <utility>

namespace tieout::ferc {
namespace {

constexpr int kQuantityDecimals = 4;
constexpr int kPriceDecimals = 6;

int64_t in_units(const Decimal& number, int decimals) {
  const Int128 units = (number.rounded(decimals) * Decimal(power_of_ten(decimals))).trimmed().units();
  if (units > INT64_MAX || units < -INT64_MAX) throw Overflow();
  return static_cast<int64_t>(units);
}

}  // namespace

struct TransactionComparison::Stretch {
  int32_t end = 0;
  std::vector<const HeldRow*> theirs = {};
  std::vector<const HeldRow*> ours = {};
};

/// Walks both files in the order of their rows' beginnings.
class TransactionComparison::Sweep {
 public:
  Sweep(const TransactionComparison& files, const std::function<void(const TransactionDifference&)>& take)
      : files_(files), take_(take) {}

  ComparedTotals run() {
    auto theirs = files_.theirs_.begin();
    auto ours = files_.ours_.begin();
    while (theirs != files_.theirs_.end() || ours != files_.ours_.end()) {
      const auto order = theirs == files_.theirs_.end() ? std::strong_ordering::greater
                         : ours == files_.ours_.end()   ? std::strong_ordering::less
                                                        : order_of(*theirs) <=> order_of(*ours);
      close_before((std::is_lt(order) ? *theirs : *ours).begin);
      if (std::is_eq(order)) {
        closed_.emplace(ours->end, Stretch{ours->end, {&*theirs}, {&*ours}});
        ++theirs;
        ++ours;
        continue;
      }
      const HeldRow& row = std::is_lt(order) ? *theirs++ : *ours++;
      Stretch& stretch = open_[row.kind];
      stretch.end = std::max(stretch.end, row.end);
      (std::is_lt(order) ? stretch.theirs : stretch.ours).push_back(&row);
    }
    close_before(INT32_MAX);
    totals_.their_rows = files_.theirs_.size();
    return totals_;
  }

  static std::pair<int32_t, uint64_t> order_of(const HeldRow& row) { return {row.begin, row.identifier}; }

 private:
  void close_before(int32_t minute) {
    if (std::exchange(minute_, minute) == minute) return;
    for (auto open = open_.begin(); open != open_.end();) {
      const bool has_ended = open->second.end <= minute;
      if (has_ended) closed_.emplace(open->second.end, std::move(open->second));
      open = has_ended ? open_.erase(open) : std::next(open);
    }
    for (; !closed_.empty() && closed_.begin()->first <= minute; closed_.erase(closed_.begin()))
      judge(closed_.begin()->second);
  }

  ComparedSide side_of(const std::vector<const HeldRow*>& rows) const {
    ComparedSide side;
    for (const HeldRow* row : rows) {
      const Decimal price(row->price, kPriceDecimals);
      side.price = side.ids.empty() || side.price == price ? std::optional(price) : std::nullopt;
      side.ids.push_back(files_.ids_.substr(row->id, files_.ids_.find('\n', row->id) - row->id));
      side.quantity = side.quantity + Decimal(row->quantity, kQuantityDecimals);
      side.total += Money::from_cents(row->total);
    }
    return side;
  }

  Strings other_columns(const HeldRow& theirs, const HeldRow& ours) const {
    // Some filers end a row on its last minute, and some on the next row's first.
    const int slack = files_.is_filed_ ? 0 : 1;
    const Kind& their_kind = files_.kinds_[theirs.kind];
    const Kind& our_kind = files_.kinds_[ours.kind];
    Strings names;
    for (size_t i = 0; i < transactions_table().columns.size(); ++i) {
      if ((theirs.terms != ours.terms &&
           (*files_.terms_[theirs.terms])[i] != (*files_.terms_[ours.terms])[i]) ||
          (i == field::begin && theirs.begin != ours.begin) ||
          (i == field::end && std::abs(theirs.end - ours.end) > slack) ||
          (i == field::product && their_kind.product != our_kind.product) ||
          (i == field::trade_date && their_kind.is_day_ahead != our_kind.is_day_ahead) ||
          (i == field::location && theirs.kind != ours.kind &&
           upper_case(their_kind.location) != upper_case(our_kind.location)))
        names.emplace_back(transactions_table().columns[i].name);
    }
    return names;
  }

  void judge(const Stretch& stretch) {
    const HeldRow& first = *(stretch.ours.empty() ? stretch.theirs : stretch.ours)[0];
    TransactionDifference found{{int64_t{first.begin} * 60}, "", "", {}, side_of(stretch.theirs),
                                side_of(stretch.ours)};
    totals_.theirs += found.theirs.total;
    totals_.ours += found.ours.total;
    const bool is_row_for_row = stretch.theirs.size() == 1 && stretch.ours.size() == 1;
    if (is_row_for_row) found.other_columns = other_columns(*stretch.theirs[0], first);
    // Each row's quantity was rounded by itself.
    const Decimal slack(
        is_row_for_row ? 0 : static_cast<int64_t>(stretch.theirs.size() + stretch.ours.size()) / 2,
        kQuantityDecimals);
    const Money off = found.theirs.total - found.ours.total;
    const bool is_alike =
        (found.theirs.quantity - found.ours.quantity).abs() <=
            (stretch.theirs.empty() || stretch.ours.empty() ? Decimal() : slack) &&
        (!is_row_for_row || (found.theirs.price == found.ours.price && found.other_columns.empty()));
    if (is_alike && off.is_zero()) return;
    if (is_alike && !files_.is_filed_ && off.abs() == Money::from_cents(1) && !stretch.theirs.empty() &&
        !stretch.ours.empty()) {
      ++totals_.rounded;
      totals_.rounding += off;
      return;
    }
    ++totals_.differing;
    found.product = files_.kinds_[first.kind].product;
    found.location = files_.kinds_[first.kind].location;
    for (const HeldRow* row : stretch.ours) {
      if (!contains(found.lines, files_.lines_[row->line])) found.lines.push_back(files_.lines_[row->line]);
    }
    take_(found);
  }

  const TransactionComparison& files_;

  const std::function<void(const TransactionDifference&)>& take_;
  ComparedTotals totals_;
  int32_t minute_ = INT32_MIN;
  std::map<uint32_t, Stretch> open_;        ///< by kind
  std::multimap<int32_t, Stretch> closed_;  ///< by end
};

std::pair<Instant, Instant> TransactionComparison::span_of(const Transaction& row, std::string_view zone,
                                                           uint32_t kind) {
  const int64_t length = std::max<int64_t>(row.end.as_seconds() - row.begin.as_seconds(), 60);
  const int west = static_cast<int>(std::string_view("AECMP").find(zone[0])) - 1;
  if (zone[1] != 'P') {
    const Instant begin{row.begin.as_seconds() +
                        int64_t{5 + west - (zone[1] == 'D' ? 1 : 0)} * kSecondsPerHour};
    return {begin, begin + length};
  }
  // In prevailing time, the autumn's repeated hour is told apart only by its coming a second time.
  const Occurrences begins = calendar_.read(row.begin);
  const bool is_second = begins.count == 2 && !repeated_.emplace(kind, row.begin.as_seconds()).second;
  const Instant begin = begins.count == 0 ? Instant{row.begin.as_seconds() + int64_t{5} * kSecondsPerHour}
                        : is_second       ? begins.later
                                          : begins.earlier;
  const Occurrences ends = calendar_.read(row.end);
  const Instant end =
      ends.count == 1 && begins.count == 1 && ends.earlier > begin ? ends.earlier : begin + length;
  return {begin + int64_t{west} * kSecondsPerHour, end + int64_t{west} * kSecondsPerHour};
}

TransactionComparison::HeldRow TransactionComparison::hold(const Strings& values, const Transaction& row) {
  const Kind kind{values[field::product], upper_case(values[field::location]), row.is_day_ahead};
  const auto [number, is_new] = kind_numbers_.emplace(kind, static_cast<uint32_t>(kinds_.size()));
  if (is_new) kinds_.push_back({kind.product, values[field::location], kind.is_day_ahead});
  const auto [begin, end] = span_of(row, values[field::time_zone], number->second);
  // Energy is compared in MWh.
  const std::string& units = values[field::rate_units];
  const bool is_in_kwh = units.ends_with("/KWH");
  const Decimal price = row.price * Decimal(!is_in_kwh ? 1 : units.starts_with('$') ? 1000 : 10);
  Strings terms(values.size());
  terms[field::rate_units] = is_in_kwh ? "$/MWH" : units;
  if (is_filed_) {
    for (const size_t column :
         {field::seller, field::customer, field::tariff, field::agreement, field::trade_date,
          field::brokerage, field::type_of_rate, field::balancing_authority, field::class_name, field::term,
          field::increment, field::peaking})
      terms[column] = values[column];
    terms[field::transmission_charge] =
        Decimal::parse(values[field::transmission_charge]).value_or(Decimal()).to_string();
  }
  const auto [known, are_new] = term_numbers_.emplace(std::move(terms), static_cast<uint32_t>(terms_.size()));
  if (are_new) terms_.push_back(&known->first);
  const auto id = static_cast<uint32_t>(ids_.size());
  ids_.append(values[field::id]).push_back('\n');
  return {our_identifier(values[field::identifier]),
          in_units(row.quantity * Decimal(1, is_in_kwh ? 3 : 0), kQuantityDecimals),
          in_units(price, kPriceDecimals),
          in_units(row.total, 2),
          static_cast<int32_t>(begin.seconds / 60),
          static_cast<int32_t>(end.seconds / 60),
          number->second,
          known->second,
          0,
          id};
}

void TransactionComparison::add_ours(const Strings& values, const Transaction& row, const std::string& line) {
  if (lines_.empty() || lines_.back() != line) lines_.push_back(line);
  ours_.emplace_back(hold(values, row)).line = static_cast<uint32_t>(lines_.size() - 1);
}

bool TransactionComparison::add_theirs(const Strings& values, const Transaction& row, Period period) {
  const bool is_near =
      period.first_day(calendar_) - 1 <= row.begin.day && row.begin.day <= period.last_day(calendar_) + 1;
  if (!is_near) return false;
  const HeldRow held = hold(values, row);
  if (!period.holds(Hour::holding({int64_t{held.begin} * 60}))) return false;
  theirs_.push_back(held);
  return true;
}

Strings TransactionComparison::merge_unlike_locations() {
  const auto locations = [&](const std::deque<HeldRow>& rows) {
    std::set<uint32_t> numbers;
    for (const HeldRow& row : rows) numbers.insert(row.kind);
    std::set<std::string> names;
    for (const uint32_t number : numbers) names.insert(upper_case(kinds_[number].location));
    return names;
  };
  const std::set<std::string> theirs = locations(theirs_);
  const std::set<std::string> ours = locations(ours_);
  if (theirs.empty() || ours.empty() || std::ranges::any_of(theirs_, &HeldRow::identifier) ||
      std::ranges::any_of(theirs, [&](const std::string& name) { return ours.contains(name); }))
    return {};
  std::vector<uint32_t> merged;
  std::map<Kind, uint32_t> first;
  for (Kind& kind : kinds_) {
    kind.location.clear();
    merged.push_back(first.emplace(kind, static_cast<uint32_t>(merged.size())).first->second);
  }
  for (std::deque<HeldRow>* rows : {&ours_, &theirs_}) {
    for (HeldRow& row : *rows) row.kind = merged[row.kind];
  }
  return {
      fmt::format("warning: that file names its locations otherwise ({}, where ours has {}), so all "
                  "locations are compared together. Differences that cancel out among them do not show.",
                  inputs::in_quotes(*theirs.begin()), inputs::in_quotes(*ours.begin()))};
}

ComparedTotals TransactionComparison::compare(const std::function<void(const TransactionDifference&)>& take) {
  const Strings notices = merge_unlike_locations();
  for (std::deque<HeldRow>* rows : {&ours_, &theirs_})
    std::ranges::sort(*rows, {}, [](const HeldRow& row) { return std::pair(Sweep::order_of(row), row.id); });
  ComparedTotals totals = Sweep(*this, take).run();
  totals.notices = notices;
  return totals;
}

}  // namespace tieout::ferc
