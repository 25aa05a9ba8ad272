#include "replay/evidence/line_sheet.h"

#include <utility>

#include "replay/evidence/float_noise.h"
#include "replay/evidence/sheet_formulas.h"
#include "replay/trace/explanation.h"
#include "replay/trace/formula.h"

namespace tieout::evidence {
namespace {

using documents::SheetCell;
using engine::Cell;
using engine::When;
using lang::Op;
using trace::Step;
using Look = SheetCell::Look;

constexpr size_t kValueColumn = 1;
constexpr size_t kFirstIntervalColumn = 5;
/// A carried value is followed back through a month of hours; before that it is an input.
constexpr int kPeriodsFollowed = 745;
/// A part of a formula that passes one of these gets a row of its own. No operation repeats its operands more
/// than four times or nests them more than a few deep, so the whole stays within Excel's limits.
constexpr size_t kLongFormula = 1500;
constexpr size_t kDeepFormula = 40;
constexpr size_t kLongList = 20;

class SheetBuilder {
 public:
  SheetBuilder(const trace::TracedLine& traced, const trace::Tracer& tracer, documents::Sheet& sheet)
      : tracer_(tracer), writer_(tracer), id_(traced.line.id), sheet_(sheet) {
    traced.for_each_step([&](const Step& step) {
      if (step.is_input() || !step.cell.is(Cell::kCurve)) return;
      for (size_t i = 0; i < step.cell.as_curve().count; ++i)
        grids_[step.where.when].starts.insert(step.cell.as_curve().start(i));
    });
  }

  /// The address of a step's own row.
  std::string placed(const Step& step, int second) {
    if (!rows_.contains(&step)) {
      const Step& body = step.value != nullptr ? *step.operand(0) : step;
      SheetRow row = computed_row(step, body, [&](int at) {
        return step.value != nullptr ? formula(&body, at) : operation(step, at);
      });
      if (step.value == nullptr) noise_.pass_on(step);
      rows_[&step] = add_row(std::move(row), step);
    }
    return address(rows_.at(&step), second);
  }

 private:
  using SheetRow = documents::SheetRow;
  /// Where one hour's intervals are cut: at every edge of any of its values.
  struct Grid {
    std::set<int> starts;
    size_t seconds_row = 0;
  };
  struct Place {
    size_t row = 0;
    const Grid* grid = nullptr;  ///< null if it has one value
  };

  static std::string address(const Place& place, int second) {
    if (place.grid == nullptr) return fmt::format("${}{}", documents::column_name(kValueColumn), place.row);
    const auto index = static_cast<size_t>(std::distance(place.grid->starts.begin(),
                                                         place.grid->starts.upper_bound(second))) -
                       1;
    return fmt::format("{}{}", documents::column_name(kFirstIntervalColumn + index), place.row);
  }

  static std::string across(size_t row, const Grid& grid) {
    return address({row, &grid}, 0) + ":" + address({row, &grid}, kSecondsPerHour);
  }

  Place add_row(SheetRow row, const Step& step) {
    if (row.size() <= kFirstIntervalColumn) return {sheet_.add(std::move(row)), nullptr};
    return {sheet_.add(std::move(row)), &grids_.at(step.where.when)};
  }

  /// Null if the hour is not cut. Writes its heading when it is first needed.
  const Grid* grid_of(When when) {
    const auto found = grids_.find(when);
    if (found == grids_.end()) return nullptr;
    Grid& grid = found->second;
    if (grid.seconds_row != 0) return &grid;
    Strings headings{"Intervals of " + when.to_string(tracer_.books().calendar()), "", "", "", ""};
    SheetRow seconds{SheetCell::text("length"), {}, SheetCell::text("s"), {}, {}};
    for (auto start = grid.starts.begin(); start != grid.starts.end(); ++start) {
      headings.push_back(writer_.clock(when, *start));
      seconds.push_back(SheetCell::number(
          Decimal((std::next(start) == grid.starts.end() ? kSecondsPerHour : *std::next(start)) - *start)));
    }
    sheet_.add_headings(headings);
    grid.seconds_row = sheet_.add(std::move(seconds));
    return &grid;
  }

  SheetCell constant(Cell cell, Unit unit) const {
    if (cell.is_number()) {
      constexpr int kFloatDecimals = 15;
      const Decimal value =
          cell.as_number().bottom() == 1 ? cell.as_number().top() : cell.as_number().rounded(kFloatDecimals);
      return SheetCell::number(value,
                               unit == kDollars && value == value.rounded(2) ? Look::money : Look::plain);
    }
    if (cell.is(Cell::kFlag)) return {SheetCell::Kind::flag, cell == Cell::flag(true) ? "TRUE" : "FALSE"};
    if (cell.is(Cell::kDate)) return SheetCell::date(cell.as_date());
    return cell.is_gap()
               ? SheetCell::formula("NA()")
               : SheetCell::text(to_text(cell, unit, tracer_.symbols(), tracer_.books().calendar()));
  }

  std::string literal(const SheetCell& cell) {
    if (cell.kind != SheetCell::Kind::text)
      return cell.content.starts_with('-') ? "(" + cell.content + ")" : cell.content;
    if (!documents::fits_in_formula(cell.content))
      return address({sheet_.add({SheetCell::text("text"), cell}), nullptr}, 0);
    return '"' + replace_all(cell.content, "\"", "\"\"") + '"';
  }

  /// A row with the step's values as they are, for the reader to change.
  Place given_row(const std::string& name, const Step& step, const std::string& source) {
    const Unit unit = step.node->type.unit;
    SheetRow row{SheetCell::text(name),
                 {},
                 SheetCell::text(unit.to_string()),
                 {},
                 SheetCell::text(source, Look::note)};
    if (!step.cell.is(Cell::kCurve)) {
      row[kValueColumn] = constant(step.cell, unit).as_input();
      return add_row(std::move(row), step);
    }
    const Grid* grid = grid_of(step.where.when);
    const engine::Curve& curve = step.cell.as_curve();
    for (const int start : grid->starts) {
      const bool continues = start != 0 && !std::binary_search(curve.ends, curve.ends + curve.count, start);
      row.push_back(continues ? SheetCell::formula(address({sheet_.next_row(), grid}, start - 1))
                              : constant(value_at(step.cell, start), unit).as_input());
    }
    return add_row(std::move(row), step);
  }

  SheetRow computed_row(const Step& step, const Step& body,
                        const std::function<std::string(int)>& formula_at) {
    const lang::Type& type = body.node->type;
    std::string name = step.value != nullptr ? step.value->name : step.is(Op::term) ? "  term" : "  part";
    name += writer_.whose(step.where, id_);
    std::string source = trace::written(*body.node);
    for (size_t i = 0; step.value != nullptr && i < step.value->notes.size(); ++i) {
      if ((step.notes >> i & 1) != 0) source += fmt::format("  [{}]", step.value->notes[i].text);
    }
    const auto live = [&](int second) {
      const Cell cell = step.is(Op::term) ? Cell::unset() : value_at(step.cell, second);
      const SheetCell ours = cell.is(Cell::kUnset) ? SheetCell() : constant(cell, type.unit);
      return SheetCell::formula(
          without_brackets(formula_at(second)), ours.look,
          ours.kind == SheetCell::Kind::number ? Decimal::parse(ours.content) : std::nullopt);
    };
    SheetRow row{SheetCell::text(name),
                 {},
                 SheetCell::text(type.unit.to_string()),
                 {},
                 SheetCell::text(source, Look::note)};
    if (const Grid* grid = type.varying ? grid_of(step.where.when) : nullptr) {
      for (const int start : grid->starts) row.push_back(live(start));
    } else {
      row[kValueColumn] = live(0);
      if (!step.is(Op::term) && !step.cell.is_gap()) row[3] = constant(value_at(step.cell, 0), type.unit);
    }
    return row;
  }

  std::string field(const Step& step, int second) {
    const trace::Input* input = step.operand(0)->input;
    if (input == nullptr) return "NA()";
    const std::pair key(input->event, step.node->index);
    if (!fields_.contains(key)) {
      const trace::UsedInput used = describe(*input, tracer_);
      const std::string name =
          fmt::format("{}.{}", used.row_name(), input->table->columns[step.node->index].name);
      fields_[key] = given_row(name, step, fmt::format("{}: {}", used.time, used.origin()));
    }
    return address(fields_.at(key), second);
  }

  std::string parameter(const Step& step) {
    const lang::ParameterSyntax* given = step.node->parameter;
    if (!parameters_.contains(given))
      parameters_[given] =
          given_row(given->name.word, step, "parameter of " + tracer_.books().label(*step.node->rule));
    return address(parameters_.at(given), 0);
  }

  std::string over_hour(const Step& step) {
    const Step& body = *step.operand(0);
    const Grid* grid = body.node->type.varying ? grid_of(step.where.when) : nullptr;
    if (grid == nullptr) return formula(&body, 0);
    placed(body, 0);
    const std::string values = across(rows_.at(&body).row, *grid);
    if (step.is(Op::within_hour)) return fold_formula(step.node->fold, values);
    const std::string sum = fmt::format("SUMPRODUCT({},{})", values, across(grid->seconds_row, *grid));
    if (!step.cell.is_number()) return fmt::format("({}/3600)", sum);
    Fraction largest;
    for (const int start : grid->starts)
      largest = std::max(largest, FloatNoise::size_of(value_at(body.cell, start)));
    const Fraction hour = Fraction::whole(kSecondsPerHour);
    return fmt::format("({}/3600)",
                       noise_.summed(step, sum, step.cell.as_number() * hour, largest * hour, false));
  }

  std::string aggregate(const Step& step, int second) {
    const Op fold = step.node->fold;
    std::vector<const Step*> terms;
    std::ranges::copy_if(step.operands, std::back_inserter(terms),
                         [](const Step* operand) { return operand != nullptr && operand->is(Op::term); });
    if (terms.empty() || step.node->type.base == lang::Type::text || step.node->type.base == lang::Type::time)
      return literal(constant(value_at(step.cell, second), {}));
    if (!rows_.contains(terms[0])) {
      const std::string nothing = fold == Op::add           ? "0"
                                  : fold == Op::logical_or  ? "FALSE"
                                  : fold == Op::logical_and ? "TRUE"
                                                            : "\"\"";
      std::vector<SheetRow> rows;  // made first, so that what they need does not come between them
      rows.reserve(terms.size());
      for (const Step* term : terms) {
        rows.push_back(computed_row(*term, *term, [&](int at) {
          if (term->operand(2) != nullptr && term->node->type.varying && term->operand(1) == nullptr &&
              value_at(term->cell, at) == Cell::flag(false))
            return nothing;
          const std::string body = formula(term->operand(0), at);
          return term->operand(1) == nullptr ? body
                                             : fmt::format("IF({},{},{})", counted(*term, at), body, nothing);
        }));
      }
      for (size_t i = 0; i < terms.size(); ++i) rows_[terms[i]] = add_row(std::move(rows[i]), *terms[i]);
    }
    const std::string folded = fold_formula(
        fold, address(rows_.at(terms[0]), second) + ":" + address(rows_.at(terms.back()), second));
    const Cell total = value_at(step.cell, second);
    if (fold != Op::add || !total.is_number()) return folded;
    Fraction largest;
    for (const Step* term : terms) {
      if (term->operand(0) != nullptr && value_at(term->cell, second) == Cell::flag(true))
        largest = std::max(largest, FloatNoise::size_of(value_at(term->operand(0)->cell, second)));
    }
    return noise_.summed(step, folded, total.as_number(), largest, false);
  }

  /// A term's filter, or FALSE where its row does not cover the moment.
  std::string counted(const Step& term, int second) {
    const Cell filter = value_at(term.operand(1)->cell, second);
    return value_at(term.cell, second) == Cell::flag(false) && filter != Cell::flag(false)
               ? "FALSE"
               : formula(term.operand(1), second);
  }

  std::string earlier(const Step& step, int second) {
    if (const Step* now = step.is(Op::previous) ? step.operand(1) : nullptr;
        now != nullptr && step.cell.is(Cell::kCurve)) {
      const engine::Curve& curve = step.cell.as_curve();
      const auto index =
          static_cast<size_t>(std::upper_bound(curve.ends, curve.ends + curve.count, second) - curve.ends);
      if (index > 0) return placed(*now, curve.start(index) - 1);
    }
    if (step.target() == nullptr) return step.is(Op::carried) ? formula(step.operand(0), 0) : "NA()";
    if (periods_ == kPeriodsFollowed)
      return address(given_row(step.node->value->name + " brought in", step,
                               "from the periods before; `tieout explain` lists their inputs"),
                     0);
    ++periods_;
    const std::string result = placed(*step.target(), kSecondsPerHour - 1);
    --periods_;
    return result;
  }

  static SheetCell item_of(const lang::Expr& given) {
    if (given.form == lang::Expr::Form::text) return SheetCell::text(given.word);
    if (given.form == lang::Expr::Form::flag) return {SheetCell::Kind::flag, given.flag ? "TRUE" : "FALSE"};
    return given.form == lang::Expr::Form::date ? SheetCell::date(given.date)
                                                : SheetCell::number(given.number);
  }

  std::string membership(const Step& step, int second) {
    const auto items = std::span(step.node->operands).subspan(1);
    if (items.empty()) return "FALSE";
    const std::string sought = formula(step.operand(0), second);
    const auto test = [&](const std::string& item) {
      return items[0]->literal->form == lang::Expr::Form::text ? fmt::format("EXACT({},{})", sought, item)
                                                               : fmt::format("{}={}", sought, item);
    };
    if (!lists_.contains(step.node) && items.size() <= kLongList) {
      Strings tests;
      for (const lang::Node* item : items) tests.push_back(test(literal(item_of(*item->literal))));
      if (const std::string all = join(tests, ","); all.size() <= kLongFormula)
        return fmt::format("OR({})", all);
    }
    std::string& range = lists_[step.node];
    if (range.empty()) {
      const std::string name = step.node->parameter != nullptr ? step.node->parameter->name.word : "list";
      const size_t first = sheet_.next_row();
      for (const lang::Node* item : items)
        sheet_.add({SheetCell::text(name), item_of(*item->literal).as_input()});
      range = address({first, nullptr}, 0) + ":" + address({sheet_.rows.size(), nullptr}, 0);
    }
    return fmt::format("(SUMPRODUCT(--({}))>0)", test(range));
  }

  std::string by_pattern(const Step& step, int second) {
    const Op op = step.node->op;
    const std::string_view pattern =
        pattern_of(op, !step.node->operands.empty() && step.node->operands[0]->type.base == lang::Type::text);
    if (pattern.empty()) return literal(constant(value_at(step.cell, second), {}));
    std::string a = formula(step.operand(0), second);
    if (op == Op::otherwise && step.operand(1) == nullptr) return a;
    std::string b = step.node->operands.size() > 1 ? formula(step.operand(1), second) : "";
    const Cell left = value_at(step.operand(0)->cell, second);
    // Either side can decide a condition, whatever the other lacks.
    if ((op == Op::logical_and || op == Op::logical_or) && left.is_gap()) std::swap(a, b);
    const Cell right = step.operand(1) == nullptr ? Cell::unset() : value_at(step.operand(1)->cell, second);
    if (!left.is_number() || !right.is_number()) return fmt::format(fmt::runtime(pattern), a, b);
    const Fraction largest = std::max(FloatNoise::size_of(left), FloatNoise::size_of(right));
    // Floats must not break a tie that the exact numbers make.
    if (op >= Op::equal && op <= Op::greater_equal && left.as_number() == right.as_number())
      a = noise_.summed(step, fmt::format("{}-{}", a, std::exchange(b, "0")), {}, largest, true);
    const std::string text = fmt::format(fmt::runtime(pattern), a, b);
    const Cell result = value_at(step.cell, second);
    if ((op != Op::add && op != Op::subtract) || !result.is_number()) return text;
    // An edit can make any difference small, so each is cleared.
    const std::string bare = without_brackets(text);
    const std::string cleared = noise_.summed(step, bare, result.as_number(), largest, op == Op::subtract);
    return cleared == bare ? text : cleared;
  }

  std::string operation(const Step& step, int second) {
    if (step.node->type.base == lang::Type::row)
      return value_at(step.cell, second) == Cell::flag(true) ? "TRUE" : "NA()";
    switch (step.node->op) {
      case Op::parameter: return parameter(step);
      case Op::field: return field(step, second);
      case Op::local:
      case Op::lookup: return step.target() == nullptr ? "NA()" : placed(*step.target(), second);
      case Op::previous:
      case Op::carried: return earlier(step, second);
      case Op::on: return formula(step.operand(0), 0);
      case Op::round: {
        const Cell exact =
            step.operand(0) == nullptr ? Cell::unset() : value_at(step.operand(0)->cell, second);
        return noise_.rounded(step, without_brackets(formula(step.operand(0), second)),
                              exact.is_number() ? exact.as_number() : Fraction());
      }
      case Op::integral:
      case Op::average:
      case Op::within_hour: return over_hour(step);
      case Op::over_rows:
      case Op::over_hours: return aggregate(step, second);
      case Op::member_of: return membership(step, second);
      case Op::choice: break;
      default: return by_pattern(step, second);
    }
    Strings parts;
    for (size_t i = 0; i < 3; ++i) parts.push_back(without_brackets(formula(step.operand(i), second)));
    return fmt::format("IF({})", join(parts, ","));
  }

  std::string formula(const Step* step, int second) {
    if (step == nullptr) return "NA()";
    if (rows_.contains(step) && !step->is(Op::term)) return address(rows_.at(step), second);
    const std::string text = operation(*step, second);
    noise_.pass_on(*step);
    return text.size() > kLongFormula || documents::nesting_of(text) > kDeepFormula ? placed(*step, second)
                                                                                    : text;
  }

  const trace::Tracer& tracer_;
  trace::FormulaWriter writer_;
  FloatNoise noise_;
  const LineId& id_;
  documents::Sheet& sheet_;
  std::map<When, Grid> grids_;
  std::map<const Step*, Place> rows_;
  std::map<std::pair<uint64_t, size_t>, Place> fields_;
  std::map<const lang::ParameterSyntax*, Place> parameters_;
  std::map<const lang::Node*, std::string> lists_;  ///< the ranges of those too long for a formula
  int periods_ = 0;
};

}  // namespace

std::string add_calculation(const trace::TracedLine& traced, const trace::Tracer& tracer,
                            documents::Sheet& sheet) {
  return SheetBuilder(traced, tracer, sheet).placed(traced.amount(), 0);
}

}  // namespace tieout::evidence
