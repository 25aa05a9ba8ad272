#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <memory>
#include <string>
#include <vector>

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
    Symbol guess = previous;
    for (int i = 0; i < kGuesses && (guess = entries_[index_of(guess)].follower) != Symbol::empty; ++i) {
      if (is_same(this->text(guess), text)) return guess;
    }
    return intern_unguessed(previous, text, ascends);
  }
  /// The key whose parts are those of `first`, and then those of `second`.
  Symbol joined(Symbol first, Symbol second);

  size_t size() const { return entries_.size(); }
  std::string_view text(Symbol symbol) const { return entries_[index_of(symbol)].text; }
  /// A key as people see it.
  std::string_view subject(Symbol key) const { return entries_[index_of(key)].subject; }
  Symbol part(Symbol key, size_t index);

 private:
  struct Entry {
    std::string_view text;
    std::string_view subject;
    Symbol follower = Symbol::empty;  ///< the lowest of the higher texts that have come next after it
    uint32_t first_part = 0;          ///< into parts_; 0 until split
  };
  struct Index;

  /// Keys are short, and two overlapping loads cost less than a call.
  static bool is_same(std::string_view a, std::string_view b) {
    const auto at_both_ends = [&]<size_t kWidth>() {
      const size_t last = a.size() - kWidth;
      return std::memcmp(a.data(), b.data(), kWidth) == 0 &&
             std::memcmp(a.data() + last, b.data() + last, kWidth) == 0;
    };
    if (a.size() != b.size() || a.size() < 4 || a.size() > 16) return a == b;
    return a.size() <= 8 ? at_both_ends.operator()<4>() : at_both_ends.operator()<8>();
  }
  Symbol intern_unguessed(Symbol previous, std::string_view text, bool& ascends);

  std::vector<Entry> entries_;
  std::vector<Symbol> parts_{Symbol::empty};
  std::deque<std::string> storage_;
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
