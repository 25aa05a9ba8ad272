#include "replay/inputs/rows/footing.h"

#include <algorithm>
#include <set>

namespace tieout::inputs {
namespace {

bool is_same_cent(const Decimal& a, const Decimal& b) { return (a - b).abs() <= Decimal(5, 3); }

}  // namespace

/// A mark is the top, a cut or the end, counted from 0.
class Footing::Checker {
 public:
  Checker(const Footing& footing, const Decimal& all_documents)
      : footing_(footing), all_documents_(all_documents), end_(footing.cuts_.size() + 1) {
    for (const Total& total : footing.totals_) {
      if (total.is_among_rows) marks_by_word_[total.label.word].insert(mark_of(total));
    }
    const auto first = std::ranges::find(footing.totals_, true, &Total::is_among_rows);
    stands_on_top_ = first != footing.totals_.end() && !between(0, 0, mark_of(*first));
  }

  Verdict check(const Total& total) {
    const bool is_grand = total.label.kind == TotalLabel::Kind::grand;
    const bool as_net = total.as_net && agrees(total, 0, *total.as_net);
    const size_t series = is_grand && total.as_net ? 0 : total.series;
    const size_t mark = mark_of(total);
    const Decimal all = between(series, 0, end_).value_or(all_documents_);
    const bool is_of_section =
        total.label.kind == TotalLabel::Kind::part || (!is_grand && same_before(total) != 0);
    return {&total, as_net || (series == total.series && agrees(total, series, total.amount)),
            is_of_section ? between(series, mark - 1, mark).value_or(all) : all};
  }

 private:
  size_t mark_of(const Total& total) const {
    return static_cast<size_t>(std::ranges::upper_bound(footing_.cuts_, total.row) - footing_.cuts_.begin());
  }
  /// The mark of the last total with its label, or else the top.
  size_t same_before(const Total& total) {
    const std::set<size_t>& marks = marks_by_word_[total.label.word];
    const auto own = marks.lower_bound(mark_of(total));
    return own == marks.begin() ? 0 : *std::prev(own);
  }
  size_t same_after(const Total& total) {
    const std::set<size_t>& marks = marks_by_word_[total.label.word];
    const auto next = marks.upper_bound(mark_of(total));
    return next == marks.end() ? end_ : *next;
  }

  /// Empty if no row of the series lies there.
  std::optional<Decimal> between(size_t series, size_t from, size_t to) {
    std::vector<Stretch>& running = running_[series];
    if (running.empty()) {
      if (footing_.stretches_.contains(series)) running = footing_.stretches_.at(series);
      running.resize(end_);
      running.insert(running.begin(), Stretch());
      for (size_t i = 1; i <= end_; ++i)
        running[i] = {running[i - 1].sum + running[i].sum, running[i - 1].rows + running[i].rows};
    }
    return running[to].rows > running[from].rows ? std::optional(running[to].sum - running[from].sum)
                                                 : std::nullopt;
  }

  bool agrees(const Total& total, size_t series, const Decimal& amount) {
    using Kind = TotalLabel::Kind;
    constexpr size_t kMostNested = 1000;
    const Kind kind = total.label.kind;
    const size_t mark = mark_of(total);
    // A column may be empty throughout some rows.
    const auto is_between = [&](size_t from, size_t to) {
      return between(0, from, to) && is_same_cent(between(series, from, to).value_or(Decimal()), amount);
    };
    const auto is_net = [&](const Decimal& sum) { return series == 0 && is_same_cent(sum, amount); };
    const Decimal all = between(0, 0, end_).value_or(Decimal());
    const bool is_all =
        is_between(0, end_) || is_net(all_documents_) || is_net(all_documents_ + footing_.carried_);
    if (kind == Kind::grand) return is_all;
    if (kind == Kind::charges && is_net(footing_.charges_)) return true;
    if (kind == Kind::credits && (is_net(all - footing_.charges_) || is_net(footing_.charges_ - all)))
      return true;
    if (!total.is_among_rows) return is_all;
    if (stands_on_top_ && (is_between(mark, mark + 1) || is_between(mark, same_after(total)))) return true;
    bool is_named = false;
    for (const std::string& name : total.names) {
      const auto named = footing_.named_.find(name);
      if (named != footing_.named_.end() && is_net(named->second)) return true;
      is_named = is_named || named != footing_.named_.end();
    }
    if (!is_named && (is_all || is_between(0, mark) || is_between(same_before(total), mark))) return true;
    if (kind == Kind::plain && !is_named) return false;
    if (between(0, mark - 1, mark)) return is_between(mark - 1, mark);
    // Straight after another total, it is of several sections.
    for (size_t back = 2; back <= std::min(mark, kMostNested); ++back) {
      if (is_between(mark - back, mark)) return true;
    }
    return false;
  }

  const Footing& footing_;
  Decimal all_documents_;
  size_t end_;
  std::map<size_t, std::vector<Stretch>> running_;  ///< by series, then mark
  std::map<std::string, std::set<size_t>> marks_by_word_;
  bool stands_on_top_ = false;
};

void Footing::state(Total total) {
  if (cuts_.empty() || cuts_.back() != total.row) cuts_.push_back(total.row);
  totals_.push_back(std::move(total));
}

void Footing::add(size_t series, uint32_t row, const Decimal& amount) {
  std::vector<Stretch>& stretches = stretches_[series];
  stretches.resize(cuts_.size() + 1);
  Stretch& stretch = stretches[static_cast<size_t>(std::ranges::upper_bound(cuts_, row) - cuts_.begin())];
  stretch = {stretch.sum + amount, stretch.rows + 1};
  if (series == 0 && amount > Decimal()) charges_ = charges_ + amount;
}

void Footing::add_under(std::string_view name, const Decimal& amount) {
  auto entry = named_.find(name);
  if (entry == named_.end()) entry = named_.try_emplace(std::string(name)).first;
  entry->second = entry->second + amount;
}

std::vector<Footing::Verdict> Footing::check(const Decimal& all_documents) const {
  Checker checker(*this, all_documents);
  std::vector<Verdict> verdicts;
  verdicts.reserve(totals_.size());
  for (const Total& total : totals_) verdicts.push_back(checker.check(total));
  return verdicts;
}

}  // namespace tieout::inputs
