#include "replay/catalog/endings.h"

#include <algorithm>

namespace tieout {
namespace {

/// A corrected text for earlier days does not revive an agreement, but a new one for later days does.
bool starts_again(Endings::Dated version, Endings::Dated ending) {
  return version.position > ending.position && version.day > ending.day;
}

}  // namespace

void Endings::add(Dated ending, std::span<const Dated> versions) {
  if (!standing_.empty() &&
      std::ranges::none_of(versions, [&](Dated version) { return starts_again(version, standing_.back()); }))
    standing_.pop_back();
  if (ending.day != Day::last()) standing_.push_back(ending);
}

std::optional<Day> Endings::end_of(Dated version) const {
  std::optional<Day> end;
  for (const Dated ending : standing_) {
    if (!starts_again(version, ending)) end = std::min(end.value_or(ending.day), ending.day);
  }
  return end;
}

}  // namespace tieout
