#include "replay/engine/memory.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>

namespace tieout::engine {
namespace {

constexpr unsigned kSmallestClass = 6;
/// A sanitizer must see each piece freed.
#ifdef TIEOUT_SANITIZED
constexpr unsigned kClassesKept = 0;
#else
constexpr unsigned kClassesKept = 21;
#endif
constexpr size_t kMostBytesKept = size_t{16} << 20;

/// A piece of class n has 2^n bytes.
class Stock {
 public:
  Stock() = default;
  Stock(const Stock&) = delete;
  Stock& operator=(const Stock&) = delete;
  ~Stock() {
    for (unsigned size_class = 0; size_class < firsts_.size(); ++size_class) {
      while (firsts_[size_class] != nullptr) ::operator delete(take(size_class));
    }
  }

  void* take(unsigned size_class) {
    Piece* const piece = firsts_[size_class];
    if (piece == nullptr) return ::operator new(size_t{1} << size_class);
    firsts_[size_class] = piece->next;
    bytes_ -= size_t{1} << size_class;
    return piece;
  }
  void give(void* bytes, unsigned size_class) {
    if (size_class + 1 > kClassesKept || bytes_ > kMostBytesKept) {
      ::operator delete(bytes);
      return;
    }
    firsts_[size_class] = new (bytes) Piece{firsts_[size_class]};
    bytes_ += size_t{1} << size_class;
  }

 private:
  struct Piece {
    Piece* next;
  };

  std::array<Piece*, 64> firsts_{};
  size_t bytes_ = 0;
};

thread_local Stock stock;

}  // namespace

Scratch::Scratch(size_t bytes)
    : size_class_(
          std::max(kSmallestClass, static_cast<unsigned>(std::bit_width(std::max<size_t>(bytes, 1) - 1)))) {
  bytes_ = stock.take(size_class_);
}

void Scratch::give_back() { stock.give(bytes_, size_class_); }

void Arena::grow(size_t bytes) {
  constexpr size_t kFirstBytes = 512;
  constexpr size_t kDoublings = 8;
  const size_t size = std::bit_ceil(std::max(bytes, kFirstBytes << std::min(pieces_.size(), kDoublings)));
  next_ = pieces_.emplace_back(size).as<std::byte>();
  end_ = next_ + size;
}

bool Arena::holds(const void* object) const {
  return std::ranges::any_of(pieces_, [&](const Scratch& piece) {
    return std::bit_cast<uintptr_t>(object) - std::bit_cast<uintptr_t>(piece.as<void>()) < piece.size();
  });
}

uint64_t Arena::next_serial() {
  static std::atomic<uint64_t> last;
  return ++last;
}

}  // namespace tieout::engine
