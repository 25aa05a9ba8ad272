#include "replay/billing/rule_effect.h"

#include <algorithm>

namespace tieout::billing {
namespace {

/// One hour under one set of rules.
struct Side {
  Side(Settlement& settlement, Hour hour, Remarks& remarks) {
    const std::shared_ptr<Worker> worker = settlement.borrow_worker(hour);
    for (const Line& line : settlement.lines(*worker, hour, remarks))
      lines.push_back(OwnedLine::of(line, hour));
    for (const auto& [charge, subject] : worker->uncomputed) uncomputed.emplace(charge->name, subject);
  }

  std::vector<OwnedLine> lines;
  std::set<std::pair<std::string, std::string>> uncomputed;
};

struct ComparedHour {
  std::vector<LineChange> changes;
  uint64_t left_out = 0;
  Remarks remarks;
};

}  // namespace

void compare_rules(const Books& before, const Books& after, const Query& query, Uncompared& left_out,
                   const std::function<void(const LineChange&)>& take) {
  Settlement earlier(before, query);
  Settlement later(after, query);
  for_each_hour<ComparedHour>(
      query.period, query.threads,
      [&](Hour hour, ComparedHour& found) {
        found = {};
        Side old_side(earlier, hour, found.remarks);
        Side new_side(later, hour, found.remarks);
        found.changes = changes_between(std::move(old_side.lines), std::move(new_side.lines));
        found.left_out = std::erase_if(found.changes, [&](const LineChange& change) {
          const std::pair name(change.latest().id.charge, change.latest().id.subject);
          return old_side.uncomputed.contains(name) || new_side.uncomputed.contains(name);
        });
      },
      [&](Hour, ComparedHour& found) {
        left_out.lines += found.left_out;
        left_out.gaps.merge(found.remarks.gaps);
        std::ranges::for_each(found.changes, take);
      });
}

std::vector<Period> months_with_inputs(const Books& books) {
  const Calendar& calendar = books.calendar();
  std::set<Day> months;
  for (const Table* table : books.catalog().table_list()) {
    if (table->grain == Grain::effective || table->grain == Grain::quarter) continue;
    const auto month_of = [&](int32_t time) {
      return (is_hourly(table->grain) ? calendar.day_of({time}) : Day{time}).month_start();
    };
    for (const BlockRef& block : books.events().find(table->name, TimeRange::all())) {
      for (Day month = month_of(block.range.from); month <= month_of(block.range.to);
           month = month.plus_months(1))
        months.insert(month);
    }
  }
  std::vector<Period> periods;
  for (const Day month : months) {
    if (calendar.covers(month)) periods.push_back(Period::of_month(month, calendar));
  }
  return periods;
}

}  // namespace tieout::billing
