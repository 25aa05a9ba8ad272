#pragma once
// The arithmetic of a line without its detours: the branches that were taken, and no names that only stand
// for others.

#include <set>

#include "replay/trace/formula.h"

namespace tieout::trace {

class Arithmetic {
 public:
  /// A formula with its names, and with its numbers.
  struct Formula {
    std::string names;
    std::string numbers;
    int binding = kTightest;
  };

  /// Both must outlive it.
  Arithmetic(const TracedLine& traced, const Tracer& tracer);

  /// One for the amount, and one for each value that is worked out on the way.
  const Strings& lines() const { return lines_; }
  /// The conditions that chose a branch, and the first sides of an `otherwise` that had nothing.
  const std::vector<const Step*>& choices() const { return choices_; }

  /// The hours or days in which a highest or lowest value was found.
  const std::vector<engine::When>& peaks() const { return peaks_; }

  /// For a step beside the arithmetic, such as one side of a comparison. It adds no line and no choice.
  Formula formula_of(const Step& step, std::optional<int> second = {}) const;
  /// The input, parameter or operation that gives a step its value.
  const Step& source_of(const Step& step) const;

 private:
  struct Route;
  /// What writing a formula has come across.
  struct Met {
    bool spells_out = false;  ///< whether a value that varies is replaced by its formula
    std::vector<const Step*> values = {};
    std::vector<const Step*> choices = {};
    Strings remarks = {};
    Strings details = {};
    std::vector<engine::When> peaks = {};
  };

  Route follow(const Step& step, std::optional<int> second, Met& met) const;
  Formula write(const Step& step, std::optional<int> second, Met& met) const;
  Formula operation(const Step& step, std::optional<int> second, Met& met) const;
  Formula over_members(const Step& step, std::optional<int> second, Met& met) const;
  Formula over_periods(const Step& step, Met& met) const;
  Formula over_intervals(const Step& step, Met& met) const;
  Formula share(const Step& step, Met& met) const;
  Formula leaf(std::string name, const Step& step, std::optional<int> second) const;
  std::string label(const Step& named) const;
  std::string field_name(const Step& field) const;
  std::string result_of(const Step& step, Unit unit) const;
  void add_line(const Step& value);

  const TracedLine& traced_;
  const Tracer& tracer_;
  FormulaWriter writer_;
  Strings lines_;
  std::vector<const Step*> choices_;
  std::vector<engine::When> peaks_;
  std::set<const Step*> written_;
  std::set<std::string_view> cited_;
};

}  // namespace tieout::trace
