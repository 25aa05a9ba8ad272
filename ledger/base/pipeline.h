#pragma once
// Work on several cores whose results, and first error, are those of running it on one.

#include <functional>
#include <vector>

namespace tieout {

/// The cores that this process may use.
unsigned available_threads();

namespace pipeline_detail {
struct Stage {
  bool in_order;
  std::function<void(size_t slot)> run;
};
void run(unsigned threads, size_t slots, const std::function<bool(size_t slot)>& next,
         const std::vector<Stage>& stages);
}  // namespace pipeline_detail

/// Passes items through stages. A few Items exist and are reused, buffers and all, so `next` must reset one.
template <typename Item>
class Pipeline {
 public:
  /// 0 threads means all available.
  explicit Pipeline(unsigned threads)
      : threads_(threads == 0 ? available_threads() : threads), items_(threads_ == 1 ? 1 : 2 * threads_) {}

  /// A stage that runs on several items at once.
  Pipeline& parallel(std::function<void(Item&)> stage) { return add(false, std::move(stage)); }
  /// A stage that sees the items one at a time, in the order in which `next` made them.
  Pipeline& in_order(std::function<void(Item&)> stage) { return add(true, std::move(stage)); }

  /// `next` fills the next item, or returns false at the end. Rethrows the exception of the earliest item.
  void run(const std::function<bool(Item&)>& next) {
    pipeline_detail::run(threads_, items_.size(), [&](size_t slot) { return next(items_[slot]); }, stages_);
  }

 private:
  Pipeline& add(bool in_order, std::function<void(Item&)> stage) {
    stages_.push_back({in_order, [this, stage = std::move(stage)](size_t slot) { stage(items_[slot]); }});
    return *this;
  }

  unsigned threads_;
  std::vector<Item> items_;
  std::vector<pipeline_detail::Stage> stages_;
};

}  // namespace tieout
