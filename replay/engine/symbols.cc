#include "replay/engine/symbols.h"

#include <absl/container/flat_hash_map.h>

#include "replay/core/table.h"

namespace tieout::engine {

/// Only ever looked up, never iterated.
struct Symbols::Index {
  absl::flat_hash_map<std::string_view, Symbol> by_text;
  absl::flat_hash_map<uint64_t, Symbol> by_halves;
};

Symbols::Symbols() : index_(std::make_unique<Index>()) { intern(""); }
Symbols::~Symbols() = default;

Symbol Symbols::intern(std::string_view text) {
  if (const auto found = index_->by_text.find(text); found != index_->by_text.end()) return found->second;
  const std::string_view kept = storage_.emplace_back(text);
  const bool has_parts = kept.find(kKeySeparator) != std::string_view::npos;
  const auto symbol = static_cast<Symbol>(entries_.size());
  entries_.push_back({kept, has_parts ? storage_.emplace_back(show_key(kept)) : kept});
  index_->by_text.emplace(kept, symbol);
  return symbol;
}

Symbol Symbols::intern_unguessed(Symbol previous, std::string_view text, bool& ascends) {
  const Symbol symbol = intern(text);
  Entry& before = entries_[index_of(previous)];
  if (before.text >= text) {
    ascends = false;
  } else if (before.follower == Symbol::empty || text < this->text(before.follower)) {
    before.follower = symbol;
  }
  return symbol;
}

Symbol Symbols::joined(Symbol first, Symbol second) {
  Symbol& known = index_->by_halves[uint64_t{index_of(first)} << 32 | index_of(second)];
  if (known == Symbol::empty)
    known = intern(std::string(text(first)).append(1, kKeySeparator).append(text(second)));
  return known;
}

Symbol Symbols::part(Symbol key, size_t index) {
  if (entries_[index_of(key)].first_part == 0) {
    const auto first = static_cast<uint32_t>(parts_.size());
    for (const std::string_view one : split(text(key), kKeySeparator)) parts_.push_back(intern(one));
    entries_[index_of(key)].first_part = first;
  }
  return parts_.at(entries_[index_of(key)].first_part + index);
}

}  // namespace tieout::engine
