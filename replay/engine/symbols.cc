#include "replay/engine/symbols.h"

#include <absl/container/flat_hash_map.h>

#include "ledger/base/bytes.h"
#include "replay/core/table.h"

namespace tieout::engine {

/// Only ever looked up, never iterated.
struct Symbols::Index {
  absl::flat_hash_map<std::string_view, Symbol> by_text;
  absl::flat_hash_map<uint64_t, Symbol> by_halves;
};

Symbols::Symbols() : index_(std::make_unique<Index>()) { intern(""); }
Symbols::~Symbols() = default;

std::string_view Symbols::stored(std::string_view text) {
  // With a byte to spare, even an empty text has an address of its own.
  char* const copy = storage_.array<char>(text.size() + 1);
  copy[text.copy(copy, text.size())] = '\0';
  return {copy, text.size()};
}

Symbol Symbols::intern(std::string_view text) {
  if (const auto found = index_->by_text.find(text); found != index_->by_text.end()) return found->second;
  const std::string_view kept = stored(text);
  const bool has_parts = kept.find(kKeySeparator) != std::string_view::npos;
  const auto symbol = static_cast<Symbol>(size());
  const std::string_view subject = has_parts ? stored(show_key(kept)) : kept;
  std::array<char, sizeof(uint64_t)> start{};
  subject.copy(start.data(), start.size());
  texts_.push_back(kept);
  subjects_.push_back(subject);
  subject_starts_.push_back(read_big_endian({start.data(), start.size()}));
  first_parts_.push_back(0);
  marks_.push_back({both_ends(kept), static_cast<uint32_t>(kept.size())});
  index_->by_text.emplace(kept, symbol);
  return symbol;
}

Symbol Symbols::intern_unguessed(Symbol previous, std::string_view text, bool& ascends) {
  const Symbol symbol = intern(text);
  Mark& before = marks_[index_of(previous)];
  if (this->text(previous) >= text) {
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
  if (first_parts_[index_of(key)] == 0) {
    const auto first = static_cast<uint32_t>(parts_.size());
    for (const std::string_view one : split(text(key), kKeySeparator)) parts_.push_back(intern(one));
    first_parts_[index_of(key)] = first;
  }
  return parts_.at(first_parts_[index_of(key)] + index);
}

}  // namespace tieout::engine
