#include "replay/inputs/footing.h"

#include <algorithm>

namespace tieout::inputs {
namespace {

const Decimal& half_cent() {
  static const Decimal amount(5, 3);
  return amount;
}
bool is_same_cent(const Decimal& a, const Decimal& b) { return (a - b).abs() <= half_cent(); }

/// One series' sum at the top, at each cut and at the end.
class RunningSums {
 public:
  void add(const Decimal& sum, uint64_t rows) {
    marks_.emplace_back(marks_.back().first + sum, marks_.back().second + rows);
    rows_at_.try_emplace(marks_.back().first, marks_.back().second, 0).first->second.second =
        marks_.back().second;
  }

  const Decimal& all() const { return marks_.back().first; }
  /// Of the rows since the cut before, or all if there are none.
  Decimal before(size_t mark) const {
    return marks_[mark].second > marks_[mark - 1].second ? marks_[mark].first - marks_[mark - 1].first
                                                         : all();
  }
  /// Whether some rows between this mark and another add up to `amount`.
  bool spans(size_t mark, const Decimal& amount) const {
    const auto& [sum, rows] = marks_[mark];
    for (const bool above : {true, false}) {
      const Decimal wanted = above ? sum - amount : sum + amount;
      for (auto at = rows_at_.lower_bound(wanted - half_cent());
           at != rows_at_.end() && is_same_cent(at->first, wanted); ++at) {
        if (above ? at->second.first < rows : at->second.second > rows) return true;
      }
    }
    return false;
  }

 private:
  std::vector<std::pair<Decimal, uint64_t>> marks_{{}};
  /// By running sum: the fewest and the most rows that come to it at a mark.
  std::map<Decimal, std::pair<uint64_t, uint64_t>> rows_at_{{Decimal(), {0, 0}}};
};

}  // namespace

void Footing::state(Total total) {
  if (cuts_.empty() || cuts_.back() != total.row) cuts_.push_back(total.row);
  totals_.push_back(std::move(total));
}

void Footing::add(size_t series, uint32_t row, const Decimal& amount) {
  std::vector<Stretch>& stretches = stretches_[series];
  stretches.resize(cuts_.size() + 1);
  Stretch& stretch = stretches[static_cast<size_t>(std::ranges::upper_bound(cuts_, row) - cuts_.begin())];
  stretch = {stretch.sum + amount, stretch.rows + 1};
}

void Footing::add_under(std::string_view name, const Decimal& amount) {
  auto entry = named_.find(name);
  if (entry == named_.end()) entry = named_.try_emplace(std::string(name)).first;
  entry->second = entry->second + amount;
}

std::vector<Footing::Verdict> Footing::check(const Decimal& all_documents) const {
  std::map<size_t, RunningSums> running;
  const auto sums_of = [&](size_t series) -> const RunningSums& {
    const auto [entry, is_new] = running.try_emplace(series);
    if (!is_new) return entry->second;
    std::vector<Stretch> stretches =
        stretches_.contains(series) ? stretches_.at(series) : std::vector<Stretch>();
    stretches.resize(cuts_.size() + 1);
    for (const Stretch& stretch : stretches) entry->second.add(stretch.sum, stretch.rows);
    return entry->second;
  };
  std::vector<Verdict> verdicts;
  for (const Total& total : totals_) {
    const auto mark = static_cast<size_t>(std::ranges::upper_bound(cuts_, total.row) - cuts_.begin());
    const auto agrees = [&](size_t series, const Decimal& amount) {
      const RunningSums& sums = sums_of(series);
      if (is_same_cent(amount, sums.all()) || (series == 0 && is_same_cent(amount, all_documents)))
        return true;
      const auto is_named_sum = [&](const std::string& name) {
        return series == 0 && named_.contains(name) && is_same_cent(amount, named_.at(name));
      };
      return !total.is_grand && (sums.spans(mark, amount) || std::ranges::any_of(total.names, is_named_sum));
    };
    const RunningSums& own = sums_of(total.series);
    verdicts.push_back({&total,
                        agrees(total.series, total.amount) || (total.as_net && agrees(0, *total.as_net)),
                        total.is_grand ? own.all() : own.before(mark)});
  }
  return verdicts;
}

}  // namespace tieout::inputs
