#include "replay/catalog/mapping.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace tieout {
namespace {

constexpr std::array<std::string_view, 3> kMappingKinds{"column", "charge", "subject"};

}  // namespace

bool Mapping::add(std::string_view line) {
  const size_t space = line.find(' ');
  const size_t equals = line.find('=');
  const auto* const word = std::ranges::find(kMappingKinds, line.substr(0, space));
  if (equals == std::string_view::npos || equals < space || word == kMappingKinds.end()) return false;
  const auto kind = static_cast<Kind>(word - kMappingKinds.begin());
  const std::string_view ours = trim(line.substr(space, equals - space));
  const std::string_view theirs = trim(line.substr(equals + 1));
  if (theirs.empty() || (ours.empty() && kind != Kind::charge) || !is_plain_line(ours) ||
      !is_plain_line(theirs))
    return false;
  const std::string charges = replace_all(ours, ",", "+");
  for (const std::string_view name : kind == Kind::charge ? split(charges, '+') : std::vector{ours})
    entries_.push_back({kind, std::string(trim(name)), std::string(theirs)});
  return true;
}

void Mapping::add_defaults(const Mapping& kept) {
  std::set<std::pair<Kind, std::string>> theirs;
  std::set<std::string> columns;
  for (const Entry& entry : entries_) {
    theirs.emplace(entry.kind, lower_case(entry.theirs));
    if (entry.kind == Kind::column) columns.insert(entry.ours);
  }
  std::ranges::copy_if(kept.entries_, std::back_inserter(entries_), [&](const Entry& entry) {
    return !theirs.contains({entry.kind, lower_case(entry.theirs)}) &&
           !(entry.kind == Kind::column && columns.contains(entry.ours));
  });
}

Mapping Mapping::without_subjects() const {
  Mapping rest = *this;
  std::erase_if(rest.entries_, [](const Entry& entry) { return entry.kind == Kind::subject; });
  return rest;
}

Strings Mapping::lines() const {
  Strings lines;
  for (const Entry& entry : entries_)
    lines.push_back(
        fmt::format("{} {}={}", kMappingKinds.at(static_cast<size_t>(entry.kind)), entry.ours, entry.theirs));
  return lines;
}

std::optional<Strings> Mapping::charges_of(std::string_view code) const {
  for (const bool exact : {true, false}) {
    std::set<std::string> charges;
    for (const Entry& entry : entries_) {
      if (entry.kind == Kind::charge &&
          (exact ? entry.theirs == code : lower_case(entry.theirs) == lower_case(code)))
        charges.insert(entry.ours);
    }
    if (!charges.empty()) return Strings(charges.upper_bound(""), charges.end());
  }
  return std::nullopt;
}

}  // namespace tieout
