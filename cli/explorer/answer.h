#pragma once
// What a command printed, as JSON.

#include "cli/explorer/child.h"
#include "replay/core/decimal.h"

namespace tieout::explorer {

/// One row of a listing, with its columns in order.
struct Row {
  std::vector<std::pair<std::string, std::string>> cells;

  /// Asking for a column that it lacks is a bug.
  const std::string& operator[](std::string_view column) const;
  /// Of a cell that holds one.
  Decimal number(std::string_view column) const { return Decimal::parse((*this)[column]).value(); }
  uint64_t count(std::string_view column) const { return parse_count((*this)[column]).value(); }
};
using Rows = std::vector<Row>;

/// Whether inputs were missing, and the command went on without them.
bool is_partial(const Outcome& outcome);
/// Throws Refusal or CheckFailure, as the command did, unless it has given a result. `reconcile` gives one
/// even where it exits with 1.
void require_result(const Outcome& outcome, bool has_output);

class Answer {
 public:
  static constexpr size_t kMostKeptBytes = size_t{96} << 20;

  /// Takes the command's output, and keeps as much of it as the limit allows.
  void append(ByteView piece);
  void finish(Outcome outcome);

  const Outcome& outcome() const { return outcome_; }
  const Strings& notices() const { return outcome_.notices; }
  bool has_result() const;
  /// As require_result().
  const Answer& required() const;
  size_t kept_bytes() const { return text_.size(); }

  /// Of a listing: how many rows it has, and how many of them were kept.
  size_t size() const { return lines_ < 2 ? 0 : lines_ - 2; }
  size_t kept() const { return is_cut_ ? kept_lines_ - 1 : size(); }
  Rows rows(size_t first, size_t most) const;
  /// Each refuses if some of the output was not kept.
  Rows rows() const;
  std::string_view text() const;

 private:
  Outcome outcome_;
  Bytes text_;
  size_t lines_ = 0;
  size_t kept_lines_ = 0;
  bool is_cut_ = false;
};

}  // namespace tieout::explorer
