#pragma once
// What reading has to say: problems, which refuse everything, and notices, which do not.

#include <map>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout::inputs {

/// One value cannot be read. Whoever catches it knows the file, row and column.
class BadValue : public Refusal {
 public:
  using Refusal::Refusal;
};

template <typename... Args>
[[noreturn]] void bad_value(fmt::format_string<Args...> text, Args&&... args) {
  throw BadValue(fmt::format(text, std::forward<Args>(args)...));
}

/// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

class Diagnostics {
 public:
  static constexpr size_t kProblemsShown = 10;

  void problem(std::string text);
  /// Whether more problems would only be counted, so that reading can stop.
  bool full() const { return problems_.size() > kProblemsShown; }
  bool clean() const { return problems_.empty(); }
  /// Refuses with the first several problems, if there are any.
  void require_clean() const;

  /// Of the notices with one `topic` the first is kept, with a count of the others.
  void notice(std::string_view topic, const std::string& text);
  Strings notices() const;

 private:
  Strings problems_;
  Strings notices_;
  std::map<std::string, std::pair<size_t, uint64_t>, std::less<>> topics_;  ///< index and count
};

}  // namespace tieout::inputs
