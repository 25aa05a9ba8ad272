#include "replay/inputs/diagnostics.h"

#include "replay/inputs/numbers.h"

namespace tieout::inputs {

std::string in_quotes(std::string_view text) {
  constexpr size_t kShown = 60;
  text = without_marker(text);
  return fmt::format("\"{}{}\"", replace_all(printable(text.substr(0, kShown)), "\n", "\\n"),
                     text.size() > kShown ? "..." : "");
}

void Diagnostics::problem(std::string text) {
  if (!full() && !contains(problems_, text)) problems_.push_back(std::move(text));
}

void Diagnostics::require_clean() const {
  if (problems_.empty()) return;
  if (problems_.size() == 1) throw Refusal(problems_.front());
  const Strings shown(problems_.begin(), problems_.end() - (full() ? 1 : 0));
  refuse("nothing was loaded. {}:\n  {}",
         full() ? fmt::format("The first {} problems", shown.size()) : count_of(shown.size(), "problem"),
         join(shown, "\n  "));
}

void Diagnostics::notice(std::string_view topic, const std::string& text) {
  auto known = topics_.find(topic);
  if (known == topics_.end()) {
    known = topics_.emplace(topic, std::pair(notices_.size(), 0)).first;
    notices_.push_back(text);
  }
  ++known->second.second;
}

Strings Diagnostics::notices() const {
  Strings all = notices_;
  for (const auto& [topic, entry] : topics_) {
    if (entry.second > 1) all[entry.first] += fmt::format(" ({} more like this)", grouped(entry.second - 1));
  }
  return all;
}

}  // namespace tieout::inputs
