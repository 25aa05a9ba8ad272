#pragma once
// A line's trace as a tree for people: named values with their formulas, down to the signed inputs.

#include "replay/trace/trace.h"

namespace tieout::trace {

struct UsedInput {
  uint64_t event = 0;
  std::string table;
  std::string key;
  std::string time;
  uint32_t row = 0;
  bool retraction = false;
  Provenance provenance;
  uint16_t intervals = 1;  ///< `row` is the first of them

  /// "loads[ACME:WEST]"
  std::string row_name() const { return key.empty() ? table : fmt::format("{}[{}]", table, key); }
  /// "loads.csv, row 7, event 120, signed by root"
  std::string origin() const;
};
UsedInput describe(const Input& input, const Tracer& tracer);

struct Remark {
  lang::NoteSyntax::Kind kind = lang::NoteSyntax::Kind::cite;
  std::string text;

  std::string_view label() const;
  auto operator<=>(const Remark&) const = default;
};

struct Branch {
  enum class Kind : uint8_t { value, parameter, input, absence, folded, opening };

  Kind kind = Kind::value;
  std::string name;
  std::string value = {};  ///< with its unit
  std::string formula = {};
  std::string filled = {};
  std::string rule = {};  ///< the version, where it is not the parent's
  std::vector<Remark> remarks = {};
  Strings details = {};  ///< an input's columns, or a value interval by interval
  std::optional<UsedInput> input = {};
  std::vector<Branch> children = {};
};

struct UsedRule {
  std::string label;
  Day effective;
  uint64_t event = 0;     ///< 0 for a draft
  Provenance provenance;  ///< compromised also if an approver's key is
  std::vector<Remark> remarks;
};
UsedRule describe(const lang::Rule& rule, const Books& books);

struct Explanation {
  OwnedLine line;
  std::string why_zero;      ///< empty if the amount is not
  std::vector<Branch> tree;  ///< left for tree_of() to give
  std::vector<UsedRule> rules;
  size_t input_count = 0;  ///< of all of them, whatever the tree folds away
  size_t compromised_inputs = 0;
  Strings openings = {};               ///< a sentence for each
  std::vector<UsedInput> inputs = {};  ///< left for inputs_of() to give
};

Explanation explain(const TracedLine& traced, const Tracer& tracer);
std::vector<UsedInput> inputs_of(const TracedLine& traced, const Tracer& tracer);
/// "regulation.surplus at 2010-11-07T01:00-05:00 = $12.50", for a step that is an opening.
std::string describe_opening(const Step& step, const Tracer& tracer);

inline constexpr int32_t kPeriodsInFullTree = 200;
/// Every step. Of a carried value's history it has one period, or `with_history` kPeriodsInFullTree, which
/// the tracer must have kept.
std::vector<Branch> tree_of(const TracedLine& traced, const Tracer& tracer, bool with_history);

}  // namespace tieout::trace
