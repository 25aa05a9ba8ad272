#pragma once

#include "ledger/base/pipeline.h"
#include "replay/core/calendar.h"

namespace tieout {

/// Runs `work` for each hour on several threads, then `consume` for each in order. An Item is reused, so
/// `work` must reset it.
template <typename Item>
void for_each_hour(Period period, unsigned threads, const std::function<void(Hour, Item&)>& work,
                   const std::function<void(Hour, Item&)>& consume) {
  using Task = std::pair<Hour, Item>;
  Hour next = period.start;
  Pipeline<Task>(period.end - period.start == 1 ? 1 : threads)
      .parallel([&](Task& task) { work(task.first, task.second); })
      .in_order([&](Task& task) { consume(task.first, task.second); })
      .run([&](Task& task) {
        task.first = next;
        ++next;
        return task.first < period.end;
      });
}

}  // namespace tieout
