#pragma once
// The records of an Excel 97 workbook, as Microsoft's [MS-XLS] gives them.

#include "ledger/base/bytes.h"

#include <vector>

namespace tieout::inputs {

/// One record, with those that continue it. Reading past its end is a Refusal.
class BiffRecord {
 public:
  /// Takes it off `stream`. The stream's bytes and `shown` must outlive it.
  BiffRecord(ByteView& stream, const std::string& shown);

  uint16_t type() const { return type_; }
  /// The bytes left in the piece at hand.
  size_t left() const { return rest_.size(); }

  /// Of `bytes` bytes, low first.
  uint64_t number(size_t bytes);
  void skip(uint64_t bytes);
  /// A text whose length has `length_bytes` bytes.
  std::string text(size_t length_bytes);
  [[noreturn]] void fail() const;

 private:
  void next_piece();

  const std::string& shown_;
  uint16_t type_ = 0;
  ByteView rest_;
  std::vector<ByteView> pieces_;  ///< those to come, last first
};

/// The digits of a binary64 number, by whole-number arithmetic.
std::string binary_number_text(uint64_t bits);
/// The same for the short form, RK.
std::string short_number_text(uint32_t bits);

}  // namespace tieout::inputs
