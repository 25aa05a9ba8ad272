#include "replay/audit/sample.h"

namespace tieout::audit {
namespace {

/// The sum of the lines' sizes, by query and hour.
using HourSizes = std::map<std::pair<size_t, Hour>, Money>;

Money random_below(Money limit, const Checkpoint& head, std::string_view seed) {
  const Hash hash = sha256(fmt::format("tieout sample v1\n{}{}\n", head.text(), seed));
  uint64_t number = 0;
  for (const char byte : hash.view().substr(0, sizeof number))
    number = number << 8 | static_cast<uint8_t>(byte);
  return Money::from_cents(static_cast<int64_t>(number % static_cast<uint64_t>(limit.cents())));
}

/// Counts the population, and takes out the lines that are certain.
HourSizes take_certain(std::deque<Settlement>& settlements, size_t size, Sample& sample) {
  struct HourLines {
    uint64_t count = 0;
    Money total;
    Largest<Money, OwnedLine> largest;
  };
  HourSizes hours;
  Largest<Money, SampledLine> largest;
  for (size_t i = 0; i < settlements.size(); ++i) {
    settlements[i].run<HourLines>(
        [&](Worker& worker, Hour hour, HourLines& found, Remarks& said) {
          found = {};
          for (const Line& line : settlements[i].lines(worker, hour, said)) {
            ++found.count;
            found.total += line.amount.abs();
            found.largest.offer(line.amount.abs(), size, [&] { return OwnedLine::of(line, hour); });
          }
        },
        [&](Hour hour, HourLines& found) {
          sample.population += found.count;
          sample.total += hours[{i, hour}] = found.total;
          for (const auto& entry : found.largest)
            largest.offer(entry.first, size, [&] { return SampledLine{i, entry.second}; });
        });
  }
  sample.rest = sample.total;
  sample.draws = size;
  for (const auto& [amount, certain] : largest) {
    if (Int128{amount.cents()} * sample.draws < sample.rest.cents()) break;
    sample.lines.push_back(certain);
    sample.rest -= amount;
    hours.at({certain.query, certain.line.id.start}) -= amount;
    --sample.draws;
  }
  if (sample.rest.is_zero()) sample.draws = 0;
  return hours;
}

}  // namespace

Sample draw_sample(const Books& books, const std::vector<Query>& queries, size_t size, const Checkpoint& head,
                   std::string_view seed) {
  std::deque<Settlement> settlements;
  for (const Query& query : queries) settlements.emplace_back(books, query);
  Sample sample;
  const HourSizes hours = take_certain(settlements, size, sample);
  std::set<std::pair<size_t, LineId>> certain;
  for (const SampledLine& one : sample.lines) certain.emplace(one.query, one.line.id);
  if (sample.draws > 0) sample.start = random_below(sample.rest, head, seed);

  size_t drawn = 0;
  const auto next_unit = [&] {
    return drawn == sample.draws
               ? sample.rest
               : Money::from_cents(static_cast<int64_t>(
                     (Int128{sample.rest.cents()} * drawn + sample.start.cents()) / sample.draws));
  };
  Money passed;
  for (const auto& [place, hour_total] : hours) {
    const auto& [query, hour] = place;
    if (next_unit() >= passed + hour_total) {
      passed += hour_total;
      continue;
    }
    Remarks unsaid;
    const std::shared_ptr<Worker> worker = settlements[query].borrow_worker(hour);
    for (const Line& line : settlements[query].lines(*worker, hour, unsaid)) {
      OwnedLine owned = OwnedLine::of(line, hour);
      if (certain.contains({query, owned.id})) continue;
      passed += line.amount.abs();
      if (next_unit() >= passed) continue;
      sample.lines.push_back({query, std::move(owned), next_unit()});
      ++drawn;
    }
  }
  std::ranges::sort(sample.lines, {},
                    [](const SampledLine& one) { return std::tie(one.query, one.line.id); });
  return sample;
}

}  // namespace tieout::audit
