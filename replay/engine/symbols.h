#pragma once

#include <cstdint>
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
  /// Quicker where texts come again in the same order, as the keys of successive hours do.
  Symbol intern_after(Symbol previous, std::string_view text) {
    const Symbol guess = entries_[index_of(previous)].follower;
    if (this->text(guess) == text) return guess;
    const Symbol symbol = intern(text);
    return entries_[index_of(previous)].follower = symbol;
  }

  std::string_view text(Symbol symbol) const { return entries_[index_of(symbol)].text; }
  /// A key as people see it.
  std::string_view subject(Symbol key) const { return entries_[index_of(key)].subject; }
  Symbol part(Symbol key, size_t index);

 private:
  struct Entry {
    std::string_view text;
    std::string_view subject;
    Symbol follower = Symbol::empty;
    uint32_t first_part = 0;  ///< into parts_; 0 until split
  };
  struct Index;

  std::vector<Entry> entries_;
  std::vector<Symbol> parts_{Symbol::empty};
  std::deque<std::string> storage_;
  std::unique_ptr<Index> index_;
};

/// From symbols to row numbers.
class SymbolMap {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  uint32_t find(Symbol symbol) const {
    return index_of(symbol) < rows_.size() ? rows_[index_of(symbol)] : kAbsent;
  }
  void set(Symbol symbol, uint32_t row) {
    if (index_of(symbol) >= rows_.size())
      rows_.resize(std::max(index_of(symbol) + 1, 2 * rows_.size()), kAbsent);
    rows_[index_of(symbol)] = row;
  }

 private:
  std::vector<uint32_t> rows_;
};

}  // namespace tieout::engine
