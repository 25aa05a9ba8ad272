#include "replay/audit/difference_groups.h"

namespace tieout::audit {
namespace {

constexpr std::string_view kVarious = "various";

void merge_groups(DifferenceGroup& group, const DifferenceGroup& more) {
  if (group.count == 0) {
    group = more;
    return;
  }
  if (group.within.subject != more.within.subject) group.within.subject = Selector::kAny;
  if (group.likeness != more.likeness) group.likeness.clear();
  if (group.pattern != more.pattern) group.pattern = kVarious;
  group.within.period = group.within.period.joined(more.within.period);
  group.count += more.count;
  group.billed = group.billed + more.billed;
  group.computed = group.computed + more.computed;
  if (more.largest_size > group.largest_size)
    std::tie(group.largest, group.largest_size) = std::tie(more.largest, more.largest_size);
}

std::string describe_various(const DifferenceGroup& group) {
  if (!group.likeness.empty()) return group.likeness;
  switch (group.cause) {
    case Cause::quantity: return "billed for other quantities than ours, at our rates";
    case Cause::rate: return "billed at other rates than ours, for our quantities";
    case Cause::superseded: return "billed on values or rules that various commits have since changed";
    default: return "various; each row has its own";
  }
}

}  // namespace

void DifferenceGroups::add(const Difference& difference) {
  constexpr size_t kMostPatterns = 10'000;
  const Pairing& pairing = difference.pairing;
  const Selector name{pairing.group->name, pairing.subject, pairing.span};
  const Decimal computed = pairing.is_unchecked ? Decimal() : pairing.computed();
  auto& patterns = patterns_[{difference.cause, name.charge}];
  const bool has_room = patterns.size() < kMostPatterns || patterns.contains(difference.pattern);
  merge_groups(patterns[has_room ? difference.pattern : std::string(kVarious)],
               {difference.cause, difference.pattern, name, 1, pairing.billed.amount, computed,
                difference.likeness, name, (pairing.billed.amount - computed).abs()});
}

std::vector<DifferenceGroup> DifferenceGroups::list() const {
  constexpr uint64_t kFewPatterns = 4;
  constexpr uint64_t kCommonOneIn = 20;
  std::vector<DifferenceGroup> groups;
  for (const auto& [key, patterns] : patterns_) {
    DifferenceGroup all;
    for (const auto& entry : patterns) merge_groups(all, entry.second);
    DifferenceGroup rest;
    for (const auto& [pattern, group] : patterns) {
      const bool is_common = group.count >= kFewPatterns && group.count * kCommonOneIn >= all.count;
      const bool stands_apart = pattern != kVarious && (patterns.size() <= kFewPatterns || is_common) &&
                                (patterns.size() == 1 || all.likeness.empty() || group.count > kCommonOneIn);
      stands_apart ? groups.push_back(group) : merge_groups(rest, group);
    }
    if (rest.pattern == kVarious) rest.pattern = describe_various(rest);
    if (rest.count > 0) groups.push_back(rest);
  }
  std::ranges::stable_sort(groups, {}, [](const DifferenceGroup& group) {
    return std::pair(group.cause == Cause::unchecked, -group.difference().abs());
  });
  return groups;
}

size_t group_index(const std::vector<DifferenceGroup>& groups, Cause cause, std::string_view charge,
                   std::string_view pattern) {
  size_t rest = groups.size();
  for (size_t i = 0; i < groups.size(); ++i) {
    const DifferenceGroup& group = groups[i];
    if (group.cause != cause || group.within.charge != charge) continue;
    if (group.pattern == pattern) return i;
    if (group.pattern == describe_various(group)) rest = i;
  }
  return rest;
}

}  // namespace tieout::audit
