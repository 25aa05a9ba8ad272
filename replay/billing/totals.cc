#include "replay/billing/totals.h"

namespace tieout::billing {
namespace {

/// In the order of standard_groupings().
enum class Grouping : uint8_t {
  hour,
  day,
  week,
  month,
  quarter,
  year,
  rule,
  charge,
  subject,
  payer,
  payee,
  party,
  key
};

Grouping grouping_named(std::string_view name) {
  return static_cast<Grouping>(std::ranges::find(standard_groupings(), name) - standard_groupings().begin());
}

void require_known_groupings(const Books& books, Period period, const Strings& groupings) {
  Strings known = standard_groupings();
  for (const Day day :
       books.rules().turning_days(period.first_day(books.calendar()), period.last_day(books.calendar()))) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      for (const lang::Charge& charge : program.rule(member.first)->charges)
        std::ranges::copy_if(charge.block->keys, std::back_inserter(known),
                             [&](const auto& key) { return !contains(known, key); });
    }
  }
  for (const std::string& name : groupings) {
    if (!contains(known, name))
      refuse("lines cannot be summed by \"{}\".{} Give --by some of: {}.", name, did_you_mean(name, known),
             join(known));
    if (std::ranges::count(groupings, name) > 1) refuse("--by has {} twice. Give it once.", name);
  }
}

/// A week starts on its Saturday.
Day week_start(Day day) { return day - (day.weekday() + 1) % 7; }

struct TimeName {
  std::string name;
  int index = 0;  ///< from the period's start

  std::string key() const { return fmt::format("{:08}", index); }
};

TimeName time_name(Grouping grouping, Hour hour, Day first, const Calendar& calendar) {
  const ClockTime clock = calendar.clock_at(hour.start());
  const Day day = clock.day;
  const auto months = [](Day of) { return of.civil().year * 12 + of.civil().month - 1; };
  switch (grouping) {
    case Grouping::hour: {
      const bool is_repeat = calendar.read(clock).earlier != hour.start();
      return {calendar.format(hour),
              ((day - first) * 24 + clock.second / kSecondsPerHour) * 2 + (is_repeat ? 1 : 0)};
    }
    case Grouping::day: return {day.to_string(), day - first};
    case Grouping::week: return {week_start(day).to_string(), week_start(day) - week_start(first)};
    case Grouping::month: return {day.month_name(), months(day) - months(first)};
    case Grouping::quarter: return {day.quarter_name(), months(day) / 3 - months(first) / 3};
    default: return {std::to_string(day.civil().year), day.civil().year - first.civil().year};
  }
}

/// Adds up one hour's lines.
class HourAdder {
 public:
  HourAdder(const Settlement& settlement, const Strings& names, Hour hour, Worker& worker, Sums& sums)
      : names_(names), party_(settlement.query().party), symbols_(*worker.evaluator.symbols()), sums_(sums) {
    const Calendar& calendar = settlement.books().calendar();
    for (const std::string& name : names) {
      const Grouping grouping = groupings_.emplace_back(grouping_named(name));
      TimeName time = is_time_grouping(name)
                          ? time_name(grouping, hour, settlement.query().period.first_day(calendar), calendar)
                          : TimeName();
      time_keys_.push_back(is_time_grouping(name) ? time.key() : "");
      time_names_.push_back(std::move(time.name));
    }
    is_by_party_ = std::ranges::count(groupings_, Grouping::party) > 0;
  }

  void add(const Line& line) {
    if (!is_by_party_) add(line, "", party_.net(line.amount, line.payer, line.payee));
    if (is_by_party_ && (party_.empty() || party_.has(line.payer))) add(line, line.payer, line.amount);
    if (is_by_party_ && (party_.empty() || party_.has(line.payee))) add(line, line.payee, -line.amount);
  }

 private:
  std::string_view name_of(size_t i, const Line& line, std::string_view party) {
    switch (groupings_[i]) {
      case Grouping::rule: return line.charge->block->rule->name();
      case Grouping::charge: return line.charge->name;
      case Grouping::subject: return line.subject;
      case Grouping::payer: return line.payer;
      case Grouping::payee: return line.payee;
      case Grouping::party: return party;
      case Grouping::key: break;
      default: return time_names_[i];
    }
    const Strings& keys = line.charge->block->keys;
    const auto part = static_cast<size_t>(std::ranges::find(keys, names_[i]) - keys.begin());
    return part == keys.size() ? "" : symbols_.text(symbols_.part(line.key, part));
  }

  void add(const Line& line, std::string_view party, Money amount) {
    key_.clear();
    for (size_t i = 0; i < groupings_.size(); ++i)
      key_.append(time_keys_[i].empty() ? name_of(i, line, party) : time_keys_[i]).push_back(kKeySeparator);
    Sum& sum = sums_[key_];
    for (size_t i = 0; sum.lines == 0 && i < groupings_.size(); ++i)
      sum.names.emplace_back(name_of(i, line, party));
    ++sum.lines;
    sum.amount += amount;
  }

  const Strings& names_;
  const Party& party_;
  engine::Symbols& symbols_;
  Sums& sums_;
  std::vector<Grouping> groupings_;
  Strings time_keys_;  ///< this and the next are empty for the other groupings
  Strings time_names_;
  bool is_by_party_ = false;
  std::string key_;
};

}  // namespace

const Strings& standard_groupings() {
  static const Strings names{"hour", "day",    "week",    "month", "quarter", "year",
                             "rule", "charge", "subject", "payer", "payee",   "party"};
  return names;
}

bool is_time_grouping(std::string_view name) { return grouping_named(name) <= Grouping::year; }

Sums sum_lines(Settlement& settlement, const Strings& groupings, Remarks& remarks) {
  require_known_groupings(settlement.books(), settlement.query().period, groupings);
  Sums all;
  remarks = settlement.run<Sums>(
      [&](Worker& worker, Hour hour, Sums& sums, Remarks& said) {
        sums.clear();
        HourAdder adder(settlement, groupings, hour, worker, sums);
        for (const Line& line : settlement.lines(worker, hour, said)) adder.add(line);
      },
      [&](Hour, Sums& sums) {
        all.merge(sums);
        for (const auto& [key, sum] : sums) {
          Sum& held = all.at(key);
          held.lines += sum.lines;
          held.amount += sum.amount;
        }
      });
  return all;
}

void add_keys(Sums& sums, const Sums& other, const Strings& groupings, Period period,
              const Calendar& calendar) {
  std::map<std::pair<size_t, std::string>, std::string> times;
  for (size_t i = 0; i < groupings.size(); ++i) {
    for (Hour hour = period.start; is_time_grouping(groupings[i]) && hour < period.end; ++hour) {
      const TimeName time =
          time_name(grouping_named(groupings[i]), hour, period.first_day(calendar), calendar);
      times.try_emplace({i, time.key()}, time.name);
    }
  }
  for (const auto& [key, sum] : other) {
    const auto [entry, is_new] = sums.try_emplace(key, Sum{sum.names});
    const std::vector<std::string_view> parts = split(key, kKeySeparator);
    for (size_t i = 0; is_new && i < groupings.size(); ++i) {
      if (const auto own = times.find({i, std::string(parts[i])}); own != times.end())
        entry->second.names[i] = own->second;
    }
  }
}

}  // namespace tieout::billing
