#pragma once
// Each hour needs much the same memory as the one before, so a thread keeps what it frees.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace tieout::engine {

/// Uninitialised memory, from the thread's own stock.
class Scratch {
 public:
  Scratch() = default;
  explicit Scratch(size_t bytes);
  Scratch(Scratch&& other) noexcept
      : bytes_(std::exchange(other.bytes_, nullptr)), size_class_(other.size_class_) {}
  Scratch& operator=(Scratch&& other) noexcept {
    std::swap(bytes_, other.bytes_);
    std::swap(size_class_, other.size_class_);
    return *this;
  }
  ~Scratch() {
    if (bytes_ != nullptr) give_back();
  }

  template <typename T>
  T* as() const {
    return static_cast<T*>(bytes_);
  }

  size_t size() const { return size_t{1} << size_class_; }

 private:
  void give_back();

  void* bytes_ = nullptr;
  unsigned size_class_ = 0;
};

/// Memory that is given back all at once.
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  /// Uninitialised.
  template <typename T>
  T* array(size_t count) {
    static_assert(std::is_trivially_destructible_v<T>);
    const size_t bytes = count * sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer
    if (static_cast<size_t>(end_ - next_) < bytes + alignof(T)) grow(bytes + alignof(T));
    std::byte* const start = next_ + (-reinterpret_cast<uintptr_t>(next_) & (alignof(T) - 1));
    next_ = start + bytes;
    return reinterpret_cast<T*>(start);
  }
  template <typename T>
  T* make(const T& value) {
    return new (array<T>(1)) T(value);
  }
  template <typename T>
  std::span<T> copy(std::span<const T> values) {
    T* items = array<T>(values.size());
    std::uninitialized_copy(values.begin(), values.end(), items);
    return {items, values.size()};
  }

  bool holds(const void* object) const;

  /// Never 0, and never that of another arena, even one that lay at the same address.
  uint64_t serial() {
    if (serial_ == 0) serial_ = next_serial();
    return serial_;
  }

 private:
  void grow(size_t bytes);
  static uint64_t next_serial();

  std::byte* next_ = nullptr;
  std::byte* end_ = nullptr;
  std::vector<Scratch> pieces_;
  uint64_t serial_ = 0;
};

}  // namespace tieout::engine
