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
  enum class Kind : uint8_t { value, parameter, input, absence, folded };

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
  std::vector<UsedInput> inputs;  ///< all of them, whatever the tree folds away
};

Explanation explain(const TracedLine& traced, const Tracer& tracer);
/// Every step. Of a carried value's history it has one period, or `with_history` 200.
std::vector<Branch> tree_of(const TracedLine& traced, const Tracer& tracer, bool with_history);

}  // namespace tieout::trace
