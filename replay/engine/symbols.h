#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "replay/engine/memory.h"

namespace tieout::engine {

/// A text or a key, as a small number. Numbers depend on the order of arrival: compare only for equality.
enum class Symbol : uint32_t { empty };

inline size_t index_of(Symbol symbol) { return static_cast<size_t>(symbol); }

/// Views that it returns stay valid for its lifetime. For one thread.
class Symbols {
 public:
  Symbols();
  ~Symbols();

  Symbol intern(std::string_view text);
  /// Quicker where texts come again in ascending order, as the keys of successive hours do. Clears `ascends`
  /// unless the text is above that of `previous`.
  Symbol intern_after(Symbol previous, std::string_view text, bool& ascends) {
    constexpr int kGuesses = 4;
    const uint64_t ends = both_ends(text);
    Symbol guess = previous;
    for (int i = 0; i < kGuesses && (guess = marks_[index_of(guess)].follower) != Symbol::empty; ++i) {
      const Mark& mark = marks_[index_of(guess)];
      if (mark.ends == ends && mark.size == text.size() &&
          (text.size() <= sizeof ends || this->text(guess) == text))
        return guess;
    }
    return intern_unguessed(previous, text, ascends);
  }
  /// The key whose parts are those of `first`, and then those of `second`.
  Symbol joined(Symbol first, Symbol second);

  size_t size() const { return texts_.size(); }
  std::string_view text(Symbol symbol) const { return texts_[index_of(symbol)]; }
  /// A key as people see it.
  std::string_view subject(Symbol key) const { return subjects_[index_of(key)]; }
  bool is_subject_before(Symbol a, Symbol b) const {
    const uint64_t x = subject_starts_[index_of(a)];
    const uint64_t y = subject_starts_[index_of(b)];
    return x != y ? x < y : subject(a) < subject(b);
  }
  Symbol part(Symbol key, size_t index);

 private:
  /// What intern_after() needs.
  struct Mark {
    uint64_t ends;
    uint32_t size;
    Symbol follower = Symbol::empty;  ///< the lowest of the higher texts that have come next after it
  };
  struct Index;

  /// Its first four bytes and its last four, which are all of most keys.
  static uint64_t both_ends(std::string_view text) {
    std::array<uint32_t, 2> ends{};
    if (text.size() < 4) {
      for (const char c : text) ends[0] = ends[0] << 8 | static_cast<uint8_t>(c);
    } else {
      std::memcpy(ends.data(), text.data(), 4);
      std::memcpy(&ends[1], text.data() + text.size() - 4, 4);
    }
    return uint64_t{ends[0]} << 32 | ends[1];
  }
  std::string_view stored(std::string_view text);
  Symbol intern_unguessed(Symbol previous, std::string_view text, bool& ascends);

  // By symbol. Each loop reads only one of these, and so misses the cache less.
  std::vector<std::string_view> texts_;
  std::vector<std::string_view> subjects_;
  std::vector<uint64_t> subject_starts_;  ///< the first eight bytes, big-endian, with zeros after fewer
  std::vector<uint32_t> first_parts_;     ///< into parts_; 0 until split
  std::vector<Mark> marks_;
  std::vector<Symbol> parts_{Symbol::empty};
  Arena storage_;
  std::unique_ptr<Index> index_;
};

/// From symbols to row numbers.
class SymbolMap {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  SymbolMap() = default;
  /// With room for so many symbols.
  explicit SymbolMap(size_t symbols) : rows_(symbols, kAbsent) {}

  uint32_t find(Symbol symbol) const {
    return index_of(symbol) < rows_.size() ? rows_[index_of(symbol)] : kAbsent;
  }
  [[gnu::always_inline]] void set(Symbol symbol, uint32_t row) {
    if (index_of(symbol) >= rows_.size())
      rows_.resize(std::max(index_of(symbol) + 1, 2 * rows_.size()), kAbsent);
    rows_[index_of(symbol)] = row;
  }

 private:
  std::vector<uint32_t> rows_;
};

}  // namespace tieout::engine
