#pragma once
// The bulk of a replay's output: lines whose texts need no quoting. It gives the bytes that Listing::encode
// would.

#include "replay/engine/line.h"

namespace tieout::cli {

/// For the lines of one charge and one time.
class BareCsv {
 public:
  static constexpr size_t kPiece = 32;

  BareCsv(std::string_view charge, std::string_view start);

  static bool can_take(const Line& line);
  /// `out` may be longer than what is `used` of it.
  void append(const Line& line, std::string& out, size_t& used) const;

 private:
  // What stands before and after the first subject, each with a piece of padding.
  std::string head_;
  std::string middle_;
};

}  // namespace tieout::cli
