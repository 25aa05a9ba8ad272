#include "replay/evidence/sheet_formulas.h"

namespace tieout::evidence {

using lang::Op;

std::string_view pattern_of(Op op, bool on_texts) {
  if (on_texts && op == Op::equal) return "EXACT({0},{1})";
  if (on_texts && op == Op::not_equal) return "NOT(EXACT({0},{1}))";
  if (on_texts && (op == Op::min || op == Op::max))
    return op == Op::min ? "IF({0}<{1},{0},{1})" : "IF({0}>{1},{0},{1})";
  static const std::map<Op, std::string_view> patterns{
      {Op::add, "({0}+{1})"},
      {Op::subtract, "({0}-{1})"},
      {Op::multiply, "({0}*{1})"},
      {Op::divide, "({0}/{1})"},
      {Op::negate, "(-{0})"},
      {Op::min, "MIN({0},{1})"},
      {Op::max, "MAX({0},{1})"},
      {Op::abs, "ABS({0})"},
      {Op::logical_not, "NOT({0})"},
      {Op::exists, "NOT(ISNA({0}))"},
      {Op::equal, "({0}={1})"},
      {Op::not_equal, "({0}<>{1})"},
      {Op::less, "({0}<{1})"},
      {Op::less_equal, "({0}<={1})"},
      {Op::greater, "({0}>{1})"},
      {Op::greater_equal, "({0}>={1})"},
      {Op::logical_and, "IF({0},{1},FALSE)"},
      {Op::logical_or, "IF({0},TRUE,{1})"},
      {Op::otherwise, "IF(ISNA({0}),{1},{0})"},
      {Op::upper, "UPPER({0})"},
      {Op::year, "YEAR({0})"},
      {Op::month, "MONTH({0})"},
      {Op::day_of_month, "DAY({0})"},
      {Op::weekday, "WEEKDAY({0},2)"},
      {Op::add_days, "({0}+{1})"},
      {Op::add_months, "EDATE({0},{1})"},
      {Op::month_start, "DATE(YEAR({0}),MONTH({0}),1)"},
      {Op::quarter_start, "DATE(YEAR({0}),MONTH({0})-MOD(MONTH({0})-1,3),1)"}};
  return patterns.contains(op) ? patterns.at(op) : "";
}

std::string fold_formula(Op fold, const std::string& range) {
  if (fold == Op::add) return fmt::format("SUM({})", range);
  if (fold == Op::logical_or || fold == Op::logical_and)
    return fmt::format("{}({})", fold == Op::logical_or ? "OR" : "AND", range);
  return fmt::format("IF(COUNT({0})=0,NA(),{1}({0}))", range, fold == Op::min ? "MIN" : "MAX");
}

std::string without_brackets(const std::string& formula) {
  int depth = 0;
  bool in_text = false;
  for (size_t i = 0; i + 1 < formula.size(); ++i) {
    in_text = in_text != (formula[i] == '"');
    depth += in_text ? 0 : formula[i] == '(' ? 1 : formula[i] == ')' ? -1 : 0;
    if (depth == 0) return formula;
  }
  return formula.starts_with('(') ? formula.substr(1, formula.size() - 2) : formula;
}

}  // namespace tieout::evidence
