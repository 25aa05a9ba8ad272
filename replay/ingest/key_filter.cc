#include "replay/ingest/key_filter.h"

#include "ledger/base/error.h"
#include "replay/inputs/text/zones.h"

namespace tieout::ingest {

KeyFilter::KeyFilter(const Table& table, const Strings& conditions) {
  for (const std::string& condition : conditions) {
    const size_t equals = condition.find('=');
    const std::string name = condition.substr(0, equals);
    const auto column = table.find(name);
    if (equals == std::string::npos || !column || !table.columns[*column].key) {
      refuse("\"{}\" does not choose rows of {}. {}", condition, table.name,
             table.key_count() == 0
                 ? "That table has no keys: give only a period."
                 : "Write COLUMN=VALUE with one of its keys: " + join(table.key_names()) + ".");
    }
    const std::string value = condition.substr(equals + 1);
    allowed_[*column].push_back(value);
    if (inputs::holds_zones(table.name, name)) allowed_[*column].emplace_back(inputs::zone_named(value));
  }
}

bool KeyFilter::admits(std::string_view key) const {
  return std::ranges::all_of(allowed_, [&](const auto& entry) {
    return contains(entry.second, split(key, kKeySeparator)[entry.first]);
  });
}

}  // namespace tieout::ingest
