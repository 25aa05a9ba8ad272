#pragma once

#include <cstdint>
#include <string>

#include "ledger/base/error.h"

namespace tieout::lang {

inline constexpr size_t kMaxRuleBytes = size_t{256} << 10;
/// How deep expressions may go, values that use other values, and rules that use other rules.
inline constexpr int kMaxNesting = 100;
inline constexpr size_t kMaxDependencyDepth = 400;
inline constexpr size_t kMaxRuleDepth = 8;
inline constexpr int kLatestLanguage = 2;

/// Bytes of a rule's text.
struct Span {
  uint32_t begin = 0;
  uint32_t end = 0;
};

struct SourceText {
  std::string name;  ///< for messages: a file's path, or which version of which rule
  std::string text;

  std::string_view at(Span span) const {
    return std::string_view(text).substr(span.begin, span.end - span.begin);
  }
  /// The whole line on which the span starts.
  std::string_view line_of(Span span) const;
  /// NAME:LINE:COLUMN
  std::string place(Span span) const;

  /// Refuses, with the place, the line and a caret under the span.
  template <typename... Args>
  [[noreturn]] void error(Span span, fmt::format_string<Args...> message, Args&&... args) const {
    fail(span, fmt::format(message, std::forward<Args>(args)...));
  }

 private:
  [[noreturn]] void fail(Span span, const std::string& message) const;
};

}  // namespace tieout::lang
