#include "replay/catalog/bundled.h"

#include <absl/time/time.h>
#include "replay/embedded.h"

namespace tieout {

const RuleTexts& bundled_rules() {
  static const RuleTexts rules = [] {
    RuleTexts parsed;
    for (const EmbeddedFile& file : embedded_tariffs()) {
      parsed.push_back(lang::parse_rule({std::string(file.name), std::string(file.bytes)}));
    }
    return parsed;
  }();
  return rules;
}

std::shared_ptr<const lang::RuleSyntax> bundled_rule(std::string_view name) {
  for (const auto& rule : bundled_rules()) {
    if (rule->name.word == name) return rule;
  }
  return nullptr;
}

Calendar host_calendar() {
  const std::string name = "America/New_York";
  absl::TimeZone zone;
  if (!absl::LoadTimeZone(name, &zone)) {
    refuse(
        "this machine has no time-zone data for {}, which a new calendar is copied from. Install the package "
        "tzdata.",
        name);
  }
  const absl::Time end = absl::FromCivil(absl::CivilDay(2101, 1, 2), absl::UTCTimeZone());
  absl::Time at = absl::UnixEpoch();
  std::vector<Calendar::Change> changes;
  for (absl::TimeZone::CivilTransition next; at < end; at = zone.At(next.to).trans) {
    changes.push_back({{absl::ToUnixSeconds(at)}, zone.At(at).offset});
    if (!zone.NextTransition(at, &next)) break;
  }
  const auto calendar = Calendar::make(name, changes, {absl::ToUnixSeconds(end)});
  if (!calendar || changes.size() < 2)
    refuse("this machine's time-zone data for {} is not usable. Reinstall tzdata.", name);
  return *calendar;
}

}  // namespace tieout
