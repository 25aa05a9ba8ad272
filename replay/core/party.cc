#include "replay/core/party.h"

namespace tieout {

Party::Party(Strings names) : names_(std::move(names)) {
  std::erase(names_, "");
  std::ranges::sort(names_);
  names_.erase(std::unique(names_.begin(), names_.end()), names_.end());
}

bool Party::includes(const Party& other) const {
  return empty() || (!other.empty() && std::ranges::includes(names_, other.names_));
}

std::optional<Party> Party::shared_with(const Party& other) const {
  if (empty() || other.empty()) return empty() ? other : *this;
  Party both;
  std::ranges::set_intersection(names_, other.names_, std::back_inserter(both.names_));
  return both.empty() ? std::nullopt : std::optional(both);
}

std::string Party::to_string() const {
  constexpr size_t kNamed = 5;
  if (names_.size() < 2 || names_.size() > kNamed) return join_first(names_, kNamed);
  return fmt::format("{} and {}", join({names_.begin(), names_.end() - 1}), names_.back());
}

Strings Party::options() const {
  Strings words;
  for (const std::string& name : names_) words.insert(words.end(), {"--party", name});
  return words;
}

}  // namespace tieout
