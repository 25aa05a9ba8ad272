#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ledger/base/error.h"

namespace tieout {

enum class Fault : uint8_t {
  storage,
  missing_events,
  changed_event,
  malformed_event,
  stray_record,
  wrong_block_list,
  bad_seal,
  bad_signature,
  not_authorised,
  bad_source,
  bad_cache,
};

/// The record is not what was signed. Names the first event that the fault puts in doubt.
class Damage : public CheckFailure {
 public:
  Damage(uint64_t event, Fault fault, const std::string& detail);
  /// For a fault that was met before any event, and says nothing of which are sound.
  Damage(Fault fault, const std::string& detail);

  uint64_t event() const { return event_; }
  Fault fault() const { return fault_; }
  const std::string& detail() const { return *detail_; }

 private:
  uint64_t event_;
  Fault fault_;
  std::shared_ptr<const std::string> detail_;
};

template <typename... Args>
[[noreturn]] void damaged(uint64_t event, Fault fault, fmt::format_string<Args...> text, Args&&... args) {
  throw Damage(event, fault, fmt::format(text, std::forward<Args>(args)...));
}

/// Refuses something that a later release wrote. That is neither damage nor to be skipped.
[[noreturn]] void written_by_newer_version(std::string_view what);

/// The same, if the first line of `text` is `prefix` and a number above `latest`.
void refuse_later_format(std::string_view text, std::string_view prefix, uint64_t latest,
                         std::string_view what);

}  // namespace tieout
