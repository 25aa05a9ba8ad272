#pragma once
// The commands that are running for pages, and the answers that are kept.

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "cli/explorer/answer.h"

namespace tieout::explorer {

/// Safe on several threads.
class Jobs {
 public:
  using Clock = std::chrono::steady_clock;
  /// The number of a state of the ledger's folder, and a command's words.
  using Key = std::pair<uint64_t, Strings>;

  Jobs() = default;
  Jobs(const Jobs&) = delete;
  Jobs& operator=(const Jobs&) = delete;
  ~Jobs() { stop(); }

  /// Starts the command, unless it is running or its answer is kept. Null if it has not ended by `deadline`;
  /// it then goes on for as long as it is asked for every so often.
  std::shared_ptr<const Answer> ask(const Key& key, Clock::time_point deadline);
  /// Null unless its answer is kept.
  std::shared_ptr<const Answer> kept(const Key& key);
  /// Runs a command until it ends or is abandoned, and keeps nothing.
  Outcome run(const Strings& words, const ByteSink& sink, const std::function<bool()>& is_abandoned);
  /// Kills every command, and refuses new ones.
  void stop();

 private:
  struct Job {
    std::shared_ptr<const Answer> answer;  ///< null while it runs
    Clock::time_point wanted_until;
  };

  void work(const Key& key, const std::shared_ptr<Job>& job);
  /// `is_abandoned` is called with the lock held, and the next two are too.
  Outcome supervise(const Strings& words, const ByteSink& sink, const std::function<bool()>& is_abandoned);
  void release_slot();
  void forget_oldest();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<Key, std::shared_ptr<Job>> jobs_;
  unsigned running_ = 0;
  Clock::time_point last_start_;
  bool is_stopping_ = false;
};

}  // namespace tieout::explorer
