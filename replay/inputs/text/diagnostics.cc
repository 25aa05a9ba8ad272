#include "replay/inputs/text/diagnostics.h"

#include "replay/inputs/text/numbers.h"

namespace tieout::inputs {

std::string in_quotes(std::string_view text) {
  constexpr size_t kShown = 60;
  text = without_marker(text);
  return fmt::format("\"{}{}\"", replace_all(printable(text.substr(0, kShown)), "\n", "\\n"),
                     text.size() > kShown ? "..." : "");
}

Remedies either(std::string_view option, std::initializer_list<std::string_view> values) {
  Remedies remedies;
  for (const std::string_view value : values) remedies.push_back({fmt::format("{}={}", option, value)});
  return remedies;
}

void Diagnostics::problem(std::string text, const Remedies& remedies) {
  if (full() || contains(problems_, text)) return;
  problems_.push_back(std::move(text));
  if (!remedies_.empty()) return;
  remedies_ = remedies;
  remedied_path_ = path_;
}

void Diagnostics::problem(const Refusal& refusal) {
  const auto* undecided = dynamic_cast<const Undecided*>(&refusal);
  has_unplaced_ = has_unplaced_ || dynamic_cast<const Unplaced*>(&refusal) != nullptr;
  problem(refusal.what(), undecided != nullptr ? undecided->remedies() : Remedies());
}

void Diagnostics::require_clean() const {
  if (problems_.empty()) return;
  const Strings shown(problems_.begin(), problems_.end() - (full() ? 1 : 0));
  throw Undecided(shown.size() == 1 ? shown[0]
                                    : fmt::format("nothing was loaded. {}:\n  {}",
                                                  full() ? fmt::format("The first {} problems", shown.size())
                                                         : count_of(shown.size(), "problem"),
                                                  join(shown, "\n  ")),
                  remedies_, remedied_path_);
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
