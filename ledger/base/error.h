#pragma once
// The ways in which an operation ends badly. Anything else that is thrown is a bug.

#include <fmt/core.h>

#include <stdexcept>

namespace tieout {

/// The request cannot be carried out as given, and nothing was written. The text says what to do next.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Something was written, or may have been, before the work had to stop. The text says what to check.
class Unfinished : public Refusal {
 public:
  using Refusal::Refusal;
};

/// A check failed: damage, tampering or a mismatch.
class CheckFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <typename... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> text, Args&&... args) {
  throw Refusal(fmt::format(text, std::forward<Args>(args)...));
}

template <typename... Args>
[[noreturn]] void fail_check(fmt::format_string<Args...> text, Args&&... args) {
  throw CheckFailure(fmt::format(text, std::forward<Args>(args)...));
}

}  // namespace tieout
