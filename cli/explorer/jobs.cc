#include "cli/explorer/jobs.h"

#include <thread>

namespace tieout::explorer {
namespace {

constexpr unsigned kMostRunning = 16;
constexpr size_t kMostAnswers = 2000;
constexpr size_t kMostAnswerBytes = size_t{256} << 20;
/// A page that waits loads itself again well within this.
constexpr std::chrono::seconds kPatience{20};
/// Commands that start within this of each other are one page's, and neither yields.
constexpr std::chrono::milliseconds kTogether{300};

}  // namespace

std::shared_ptr<const Answer> Jobs::ask(const Key& key, Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  if (!changed_.wait_until(lock, deadline,
                           [&] { return is_stopping_ || jobs_.contains(key) || running_ < kMostRunning; }))
    return nullptr;
  if (is_stopping_) refuse("the explorer is stopping.");
  const std::shared_ptr<Job> job = jobs_.contains(key) ? jobs_.at(key) : std::make_shared<Job>();
  job->wanted_until = std::max(job->wanted_until, std::max(deadline, Clock::now()) + kPatience);
  if (!jobs_.contains(key)) {
    std::thread([this, key, job] { work(key, job); }).detach();
    jobs_[key] = job;
    ++running_;
  }
  changed_.wait_until(lock, deadline, [&] { return job->answer != nullptr; });
  // What was refused for want of memory may succeed the next time.
  if (const auto held = jobs_.find(key); job->answer && job->answer->outcome().exit == cli::Exit::refused &&
                                         held != jobs_.end() && held->second == job)
    jobs_.erase(held);
  return job->answer;
}

std::shared_ptr<const Answer> Jobs::kept(const Key& key) {
  const std::scoped_lock lock(mutex_);
  return jobs_.contains(key) ? jobs_.at(key)->answer : nullptr;
}

void Jobs::work(const Key& key, const std::shared_ptr<Job>& job) {
  const auto answer = std::make_shared<Answer>();
  const auto is_abandoned = [&] { return Clock::now() > job->wanted_until; };
  answer->finish(supervise(key.second, [&](ByteView piece) { answer->append(piece); }, is_abandoned));
  const std::scoped_lock lock(mutex_);
  forget_oldest();
  job->answer = answer;
  if (is_abandoned()) jobs_.erase(key);
  release_slot();
}

Outcome Jobs::run(const Strings& words, const ByteSink& sink, const std::function<bool()>& is_abandoned) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return is_stopping_ || running_ < kMostRunning; });
  ++running_;
  lock.unlock();
  Outcome outcome = supervise(words, sink, is_abandoned);
  lock.lock();
  release_slot();
  return outcome;
}

Outcome Jobs::supervise(const Strings& words, const ByteSink& sink,
                        const std::function<bool()>& is_abandoned) {
  const Clock::time_point start = Clock::now();
  try {
    return run_child(words, sink, [&] {
      const std::scoped_lock lock(mutex_);
      last_start_ = std::max(last_start_, start);
      if (is_stopping_ || is_abandoned()) return Demand::unwanted;
      return last_start_ > start + kTogether ? Demand::overtaken : Demand::wanted;
    });
  } catch (const std::exception& error) {
    return {cli::Exit::refused, {error.what()}};
  }
}

void Jobs::release_slot() {
  --running_;
  changed_.notify_all();
}

void Jobs::forget_oldest() {
  std::multimap<Clock::time_point, Key, std::greater<>> newest_first;
  for (const auto& [key, job] : jobs_) {
    if (job->answer) newest_first.emplace(job->wanted_until, key);
  }
  size_t bytes = 0;
  for (size_t count = 0; const auto& [time, key] : newest_first) {
    bytes += jobs_.at(key)->answer->kept_bytes();
    if (++count > kMostAnswers || bytes > kMostAnswerBytes) jobs_.erase(key);
  }
}

void Jobs::stop() {
  std::unique_lock lock(mutex_);
  is_stopping_ = true;
  changed_.notify_all();
  changed_.wait(lock, [&] { return running_ == 0; });
}

}  // namespace tieout::explorer
