#pragma once
// Steps as text, with the numbers filled in.

#include "replay/trace/trace.h"

namespace tieout::trace {

inline constexpr int kTightest = 9;
struct Spelling {
  std::string_view word;    ///< empty for what is no operator or function
  int binding = kTightest;  ///< kTightest for a function
};
Spelling spelling(lang::Op op);
std::string_view fold_name(lang::Op fold, bool within_hour);

/// A node as its rule spells it, on one line.
std::string written(const lang::Node& node);

/// Its own, or that of the charge whose amount it is.
std::string name_of(const lang::Value& value);

/// Those that count at some moment, or at `second`.
std::vector<const Step*> counted_terms(const Step& aggregate, std::optional<int> second = {});
/// The first hour or day that gives a min, a max or a peak its result; null for any other step.
const Step* extreme_term(const Step& aggregate);

/// The cell, or its one value if it is a curve that never changes.
engine::Cell flattened(engine::Cell cell);

class FormulaWriter {
 public:
  explicit FormulaWriter(const Tracer& tracer)
      : symbols_(tracer.symbols()), calendar_(tracer.books().calendar()) {}

  /// A steady cell, with no unit. Texts are in quotes, and a quotient that had to be rounded ends in an
  /// ellipsis.
  std::string value(engine::Cell cell, Unit unit) const;
  /// What was not reached shows as an ellipsis. With no `second`, what varies within the hour keeps its name.
  std::string filled(const Step& step, std::optional<int> second = {}) const {
    return write(&step, second, 0);
  }
  /// "[KEY] at TIME", without what is the line's own, unless `always_time`.
  std::string whose(engine::Where where, const LineId& line, bool always_time = false) const;
  /// "00:05" or "00:05:30", on the clock.
  std::string clock(engine::When hour, int second) const;

 private:
  /// In brackets if it binds less tightly than `context`.
  std::string write(const Step* step, std::optional<int> second, int context) const;
  std::string operation(const Step& step, std::optional<int> second) const;
  std::string leaf(const Step& step, std::optional<int> second) const;
  std::string aggregate(const Step& step, std::optional<int> second) const;

  const engine::Symbols& symbols_;
  const Calendar& calendar_;
};

}  // namespace tieout::trace
