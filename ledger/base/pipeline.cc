#include "ledger/base/pipeline.h"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <mutex>

#include "ledger/base/heartbeat.h"
#include "ledger/base/idle.h"

namespace tieout {

unsigned available_threads() { return static_cast<unsigned>(tbb::info::default_concurrency()); }

namespace pipeline_detail {
namespace {

/// Shows ThreadSanitizer that a worker's turn lies between a run's start and its end, as TBB ensures.
struct Turn {
  static inline std::atomic<unsigned> runs_started = 0;
  static inline std::atomic<unsigned> turns_ended = 0;

  Turn() { std::ignore = runs_started.load(); }
  ~Turn() { turns_ended.fetch_add(1, std::memory_order_release); }
};

/// TBB already orders the accesses to a slot or a stage. Their locks make that order visible to
/// ThreadSanitizer, which cannot see inside the library. The other two are needed, as one item can start
/// while another finishes.
class Run {
 public:
  Run(size_t slots, const std::function<bool(size_t)>& next, const std::vector<Stage>& stages)
      : next_(next), stages_(stages), slots_(slots), progress_(stages.size()), users_(slots) {
    for (size_t slot = 0; slot < slots; ++slot) idle_.put(slot, {});
  }

  /// False at the end of the items.
  bool start(size_t& slot) {
    const std::scoped_lock lock(source_);
    if (ended_) return false;
    slot = take_slot();
    const std::scoped_lock slot_lock(slots_[slot].mutex);
    try {
      ended_ = !next_(slot);
      return !ended_;
    } catch (...) {
      slots_[slot].error = std::current_exception();
      ended_ = true;
      return true;
    }
  }

  void advance(size_t stage, size_t slot) {
    std::unique_lock<std::mutex> stage_lock;
    if (stages_[stage].in_order) stage_lock = std::unique_lock(progress_[stage].mutex);
    const std::scoped_lock slot_lock(slots_[slot].mutex);
    std::exception_ptr& error = slots_[slot].error;
    // Once an in-order stage has missed an item, it must not see later ones.
    if (stages_[stage].in_order && !error) error = progress_[stage].error;
    try {
      if (!error) stages_[stage].run(slot);
    } catch (...) {
      error = std::current_exception();
    }
    if (stages_[stage].in_order) progress_[stage].error = error;
  }

  void finish(size_t slot) {
    std::exception_ptr error;
    {
      const std::scoped_lock slot_lock(slots_[slot].mutex);
      error = slots_[slot].error;
    }
    if (!error) {
      const std::scoped_lock lock(idle_mutex_);
      idle_.put(slot, users_[slot]);
      return;
    }
    const std::scoped_lock lock(source_);
    if (!first_error_) first_error_ = error;
    ended_ = true;
  }

  void conclude() {
    const std::scoped_lock lock(source_);
    for (Guarded& slot : slots_) const std::scoped_lock slot_lock(slot.mutex);
    if (first_error_) std::rethrow_exception(first_error_);
  }

 private:
  struct Guarded {
    std::mutex mutex;
    std::exception_ptr error;
  };

  /// There is one, as TBB starts no more items than there are slots, and none starts after a failure.
  size_t take_slot() {
    const std::scoped_lock lock(idle_mutex_);
    const size_t slot = idle_.take();
    users_[slot] = std::this_thread::get_id();
    return slot;
  }

  const std::function<bool(size_t)>& next_;
  const std::vector<Stage>& stages_;
  std::vector<Guarded> slots_;
  std::vector<Guarded> progress_;
  std::mutex source_;
  std::mutex idle_mutex_;
  Idle<size_t> idle_;
  std::vector<std::thread::id> users_;  ///< by slot
  bool ended_ = false;
  std::exception_ptr first_error_;
};

}  // namespace

void run(unsigned threads, size_t slots, const std::function<bool(size_t slot)>& next,
         const std::vector<Stage>& stages) {
  if (threads == 1) {
    while (next(0)) {
      heartbeat();
      for (const Stage& stage : stages) stage.run(0);
    }
    return;
  }
  constexpr auto kInOrder = tbb::filter_mode::serial_in_order;
  Run state(slots, next, stages);
  auto chain = tbb::make_filter<void, size_t>(kInOrder, [&](tbb::flow_control& control) {
    size_t slot = 0;
    const Turn turn;
    heartbeat();
    if (!state.start(slot)) control.stop();
    return slot;
  });
  for (size_t stage = 0; stage < stages.size(); ++stage) {
    const auto mode = stages[stage].in_order ? kInOrder : tbb::filter_mode::parallel;
    chain = chain & tbb::make_filter<size_t, size_t>(mode, [&state, stage](size_t slot) {
              const Turn turn;
              state.advance(stage, slot);
              return slot;
            });
  }
  const auto whole = chain & tbb::make_filter<size_t, void>(kInOrder, [&](size_t slot) {
                       const Turn turn;
                       state.finish(slot);
                     });
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  // Workers get as much stack as the main thread, so that the limits on nesting hold for both.
  const tbb::global_control stack(tbb::global_control::thread_stack_size, size_t{8} << 20);
  ++Turn::runs_started;
  tbb::task_arena(static_cast<int>(threads)).execute([&] { tbb::parallel_pipeline(slots, whole); });
  std::ignore = Turn::turns_ended.load();
  state.conclude();
}

}  // namespace pipeline_detail
}  // namespace tieout
