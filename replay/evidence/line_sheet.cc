#include "replay/evidence/line_sheet.h"

#include <utility>

#include "replay/evidence/fixed_steps.h"
#include "replay/evidence/float_noise.h"
#include "replay/evidence/sheet_formulas.h"
#include "replay/evidence/sheet_layout.h"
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

using Place = SheetLayout::Place;

/// A part of a formula that passes one of these gets a row of its own. No operation repeats its operands more
/// than four times or nests them more than a few deep, so the whole stays within Excel's limits.
constexpr size_t kLongFormula = 1500;
constexpr size_t kDeepFormula = 40;
/// Formulas within formulas, at which an earlier period waits to be placed from the top of the stack.
constexpr int kDeepStack = 400;

class SheetBuilder {
 public:
  SheetBuilder(const trace::TracedLine& traced, const trace::Tracer& tracer,
               std::deque<documents::Sheet>& sheets)
      : tracer_(tracer),
        writer_(tracer),
        id_(traced.line.id),
        host_(&sheets.back()),
        layout_(traced, tracer, sheets) {}

  /// The address of the step's own cell, however far back its carried values go.
  std::string place_from_top(const Step& top) {
    documents::Sheet* const own_sheet = host_;
    for (std::vector<TooDeep> waiting{{&top, 0}}; !waiting.empty();) {
      host_ = own_sheet;
      depth_ = 0;
      periods_ = waiting.back().periods;
      try {
        place_of(*waiting.back().step);
        waiting.pop_back();
      } catch (const TooDeep& earlier) {
        waiting.push_back(earlier);
      }
    }
    return placed(top, 0);
  }

 private:
  struct TooDeep {
    const Step* step;
    int periods;
  };

  std::string placed(const Step& step, int second) { return address(place_of(step), second); }

  std::string address(const Place& place, int second) const {
    return SheetLayout::address(place, second, *host_);
  }

  const Place& place_of(const Step& step) {
    if (step.value == nullptr) {
      if (places_.contains(&step)) return places_.at(&step);
      SheetLayout::Entry entry = computed(step, step, [&](int at) { return operation(step, at); });
      noise_.pass_on(step);
      return places_[&step] = layout_.add(std::move(entry), step.where.when, true);
    }
    // Each total over a month computes its hours anew.
    const std::tuple name(step.value, step.where.key, step.where.when);
    if (values_.contains(name)) return values_.at(name);
    SheetLayout::Entry entry =
        computed(step, *step.operand(0), [&](int at) { return formula(step.operand(0), at); });
    return values_[name] = layout_.add(std::move(entry), step.where.when, true);
  }

  /// A cell of the line's sheet that belongs to no step.
  Place loose_cell(const std::string& name, SheetCell cell) {
    return layout_.add({name, "", {}, "", false, {std::move(cell)}}, {}, false);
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
    if (!documents::fits_in_formula(cell.content)) return address(loose_cell("text", cell), 0);
    return '"' + replace_all(cell.content, "\"", "\"\"") + '"';
  }

  /// The step's values as they are, for the reader to change.
  Place given(const std::string& name, const Step& step, const std::string& source, bool is_periodic) {
    const lang::Type& type = step.node->type;
    SheetLayout::Entry entry{name, "", type.unit, source, type.varying, {}, {}, name, true};
    const SheetLayout::Grid starts =
        step.cell.is(Cell::kCurve) ? *layout_.grid_of(step.where.when) : SheetLayout::Grid{0};
    for (const int start : starts)
      entry.values.push_back(constant(value_at(step.cell, start), type.unit).as_input());
    const Place place = layout_.add(std::move(entry), step.where.when, is_periodic);
    for (const int start : starts) {
      if (start != 0 && !std::ranges::binary_search(
                            std::span(step.cell.as_curve().ends, step.cell.as_curve().count), start))
        SheetLayout::cell_at(place, start) =
            SheetCell::formula(SheetLayout::address(place, start - 1, *place.sheet));
    }
    return place;
  }

  SheetLayout::Entry computed(const Step& step, const Step& body,
                              const std::function<std::string(int)>& formula_at) {
    const lang::Type& type = body.node->type;
    const When when = step.where.when;
    const std::string key = writer_.whose({step.where.key, When::of(id_.start)}, id_);
    std::string name = step.is(Op::term) ? "  term" : "  part";
    if (step.value != nullptr)
      name = step.value->charge == id_.charge ? step.value->name : trace::name_of(*step.value);
    if (step.value != nullptr && !step.value->part_of.empty() && step.value->part_of != id_.charge)
      name = step.value->part_of + "'s " + name;
    SheetLayout::Entry entry{name + key,   writer_.whose({engine::Symbol::empty, when}, id_),
                             type.unit,    trace::written(*body.node),
                             type.varying, {}};
    entry.identity = fmt::format("{} {} {}", entry.name, body.node->rule->name(), entry.source);
    for (size_t i = 0; step.value != nullptr && i < step.value->notes.size(); ++i) {
      if ((step.notes >> i & 1) != 0) entry.source += fmt::format("  [{}]", step.value->notes[i].text);
    }
    documents::Sheet* const outer = std::exchange(host_, &layout_.sheet_for(when));
    const SheetLayout::Grid* grid = type.varying ? layout_.grid_of(when) : nullptr;
    for (const int start : grid != nullptr ? *grid : SheetLayout::Grid{0}) {
      const Cell cell = step.is(Op::term) ? Cell::unset() : value_at(step.cell, start);
      const SheetCell ours = cell.is(Cell::kUnset) ? SheetCell() : constant(cell, type.unit);
      entry.values.push_back(SheetCell::formula(
          without_brackets(formula_at(start)), ours.look,
          ours.kind == SheetCell::Kind::number ? Decimal::parse(ours.content) : std::nullopt));
      if (grid == nullptr && !cell.is_gap()) entry.ours = ours;
    }
    host_ = outer;
    return entry;
  }

  std::string field(const Step& step, int second) {
    const trace::Input* input = step.operand(0)->input;
    if (input == nullptr) return "NA()";
    const std::pair key(input->event, step.node->index);
    if (!fields_.contains(key)) {
      const trace::UsedInput used = describe(*input, tracer_);
      const std::string name =
          fmt::format("{}.{}", used.row_name(), input->table->columns[step.node->index].name);
      const bool is_periodic = cadence_of(input->table->grain) == step.where.when.cadence &&
                               &layout_.sheet_for(step.where.when) != &layout_.sheet_for({});
      fields_[key] =
          given(name, step, is_periodic ? used.origin() : fmt::format("{}: {}", used.time, used.origin()),
                is_periodic);
    }
    return address(fields_.at(key), second);
  }

  std::string parameter(const Step& step) {
    const lang::ParameterSyntax* own = step.node->parameter;
    if (!parameters_.contains(own))
      parameters_[own] = given(own->name.word, step,
                               "parameter of " + tracer_.books().label(*step.node->parameters_rule), false);
    return address(parameters_.at(own), 0);
  }

  std::string over_hour(const Step& step) {
    const Step& body = *step.operand(0);
    const SheetLayout::Grid* grid = body.node->type.varying ? layout_.grid_of(step.where.when) : nullptr;
    if (grid == nullptr) return formula(&body, 0);
    const std::string values = SheetLayout::across(place_of(body), *host_);
    if (step.is(Op::within_hour)) return fold_formula(step.node->fold, values);
    const std::string sum = fmt::format("SUMPRODUCT({},{})", values,
                                        SheetLayout::across(layout_.lengths_of(step.where.when), *host_));
    if (!step.cell.is_number()) return fmt::format("({}/3600)", sum);
    Fraction largest;
    for (const int start : *grid)
      largest = std::max(largest, FloatNoise::size_of(value_at(body.cell, start)));
    const Fraction hour = Fraction::whole(kSecondsPerHour);
    return fmt::format("({}/3600)",
                       noise_.summed(step, sum, step.cell.as_number() * hour, largest * hour, false));
  }

  std::vector<Place> places_of(const std::vector<const Step*>& terms, Op fold) {
    const std::string nothing = fold == Op::add           ? "0"
                                : fold == Op::logical_or  ? "FALSE"
                                : fold == Op::logical_and ? "TRUE"
                                                          : "\"\"";
    std::vector<SheetLayout::Entry> entries;  // made first, so that what they need does not come between them
    for (size_t i = 0; !places_.contains(terms[0]) && i < terms.size(); ++i) {
      const Step* term = terms[i];
      entries.push_back(computed(*term, *term, [&](int at) {
        const bool is_filtered = term->operand(1) != nullptr;
        if (value_at(term->cell, at) == Cell::flag(false) && (!is_filtered || fixed_.has(term->operand(1))))
          return nothing;
        const std::string body = formula(term->operand(0), at);
        return is_filtered ? fmt::format("IF({},{},{})", counted(*term, at), body, nothing) : body;
      }));
    }
    for (size_t i = 0; i < entries.size(); ++i)
      places_[terms[i]] = layout_.add(std::move(entries[i]), terms[i]->where.when, true);
    std::vector<Place> places;
    places.reserve(terms.size());
    for (const Step* term : terms) places.push_back(places_.at(term));
    return places;
  }

  static std::vector<const Step*> terms_of(const Step& step) {
    std::vector<const Step*> terms;
    std::ranges::copy_if(step.operands, std::back_inserter(terms),
                         [](const Step* operand) { return operand != nullptr && operand->is(Op::term); });
    return terms;
  }

  std::string peak(const Step& step) {
    std::vector<Place> places = places_of(terms_of(step), Op::max);
    const std::string values = SheetLayout::ranges(places, 0, *host_);
    if (places[0].sheet == &layout_.sheet_for({}) || values.find(',') != std::string::npos)
      return literal(constant(step.cell, {}));
    for (Place& place : places) place.column = 0;
    return fmt::format("INDEX({0},MATCH(MAX({1}),{1},0))", SheetLayout::ranges(places, 0, *host_), values);
  }

  /// The rows of one hour were looked up once, so the result holds only while that is still the hour.
  std::string on(const Step& step) {
    const std::string there = formula(step.operand(0), 0);
    const Step& time = *step.operand(1);
    if (fixed_.has(&time) || time.cell.is_gap()) return there;
    return fmt::format("IF({}={},{},NA())", formula(&time, 0), literal(constant(time.cell, {})), there);
  }

  /// The last cent, where rounding down leaves one over, was placed once.
  std::string share(const Step& step) {
    if (!step.cell.is_number() || step.operand(0)->cell.as_number().rounded(2).is_zero())
      return literal(constant(step.cell, {}));
    const std::vector<const Step*> members = terms_of(*step.operand(2));
    const std::string cost = fmt::format("ROUND({},2)", without_brackets(formula(step.operand(0), 0)));
    const std::string weight = formula(step.operand(1), 0);
    std::vector<Place> places;
    places.reserve(members.size());
    Fraction all;
    for (const Step* member : members) {
      places.push_back(place_of(*member->operand(0)));
      all = all + member->operand(0)->cell.as_number();
    }
    const Fraction exact =
        Fraction(step.operand(0)->cell.as_number().rounded(2)) * step.operand(1)->cell.as_number() / all;
    const Decimal odd_cent = step.cell.as_number().rounded(2) - exact.rounded(2);
    const Place cent = layout_.add({"cent that makes the shares add up",
                                    "",
                                    kDollars,
                                    "placed by the largest remainder",
                                    false,
                                    {SheetCell::number(odd_cent, Look::money).as_input()},
                                    {},
                                    "cent"},
                                   step.where.when, true);
    return fmt::format(
        "({}+{})",
        documents::rounded_formula(
            fmt::format("{}*{}/SUM({})", cost, weight, SheetLayout::ranges(places, 0, *host_)), 2, exact),
        address(cent, 0));
  }

  std::string aggregate(const Step& step, int second) {
    const Op fold = step.node->fold;
    const std::vector<const Step*> terms = terms_of(step);
    if (terms.empty() || step.node->type.base == lang::Type::text || step.node->type.base == lang::Type::time)
      return literal(constant(value_at(step.cell, second), {}));
    // A sum of a few lines needs no cells of its own.
    std::vector<Place> places;
    for (size_t i = 0; step.is(Op::over_subjects) && terms.size() <= kLongList && i < terms.size(); ++i)
      places.push_back(place_of(*terms[i]->operand(0)->target()));
    const std::string folded = fold_formula(
        fold, SheetLayout::ranges(places.empty() ? places_of(terms, fold) : places, second, *host_));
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

  /// Where an interval runs on from the hour before, the one before it ends earlier than that hour.
  static int second_before(const Step& step) {
    const Cell wanted = value_at(step.cell, 0);
    Cell earlier = step.target()->cell;
    const engine::Curve steps = steps_of(earlier);
    if (steps.count == 1) return 0;
    const Cell last = steps.cells[steps.count - 1];
    const bool is_last =
        last == wanted || (last.is_number() && wanted.is_number() && last.as_number() == wanted.as_number());
    return is_last ? kSecondsPerHour - 1 : steps.start(steps.count - 1) - 1;
  }

  std::string earlier(const Step& step, int second) {
    if (const Step* now = step.is(Op::previous) ? step.operand(1) : nullptr;
        now != nullptr && step.cell.is(Cell::kCurve)) {
      const engine::Curve& curve = step.cell.as_curve();
      const auto index =
          static_cast<size_t>(std::upper_bound(curve.ends, curve.ends + curve.count, second) - curve.ends);
      if (index > 0) return placed(*now, curve.start(index) - 1);
    }
    const bool is_cut = step.is(Op::carried) && step.operand(1) != nullptr && step.operand(1)->is_cut();
    if (step.target() == nullptr && !is_cut)
      return step.is(Op::carried) ? formula(step.operand(0), 0) : "NA()";
    if (is_cut || periods_ == kPeriodsFollowed || step.where.when.cadence == Cadence::month)
      return address(given(step.node->value->name + " brought in", step,
                           "from the periods before; `tieout explain` lists their inputs", false),
                     0);
    if (depth_ > kDeepStack && deferred_.insert(step.target()).second)
      throw TooDeep{step.target(), periods_ + 1};
    ++periods_;
    const std::string result = placed(*step.target(), second_before(step));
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
    std::vector<Place>& places = lists_[step.node];
    for (const lang::Node* item : items.subspan(places.size()))
      places.push_back(loose_cell(step.node->parameter != nullptr ? step.node->parameter->name.word : "list",
                                  item_of(*item->literal).as_input()));
    return fmt::format("(SUMPRODUCT(--({}))>0)", test(SheetLayout::ranges(places, 0, *host_)));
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
      case Op::on: return on(step);
      case Op::peak: return peak(step);
      case Op::share: return share(step);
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
      case Op::over_subjects:
      case Op::over_periods: return aggregate(step, second);
      case Op::member_of: return membership(step, second);
      case Op::choice: break;
      default: return by_pattern(step, second);
    }
    if (const Cell condition = value_at(step.operand(0)->cell, second);
        condition.is(Cell::kFlag) && fixed_.has(step.operand(0)))
      return formula(step.operand(condition == Cell::flag(true) ? 1 : 2), second);
    Strings parts;
    for (size_t i = 0; i < 3; ++i) parts.push_back(without_brackets(formula(step.operand(i), second)));
    return fmt::format("IF({})", join(parts, ","));
  }

  std::string formula(const Step* step, int second) {
    if (step == nullptr) return "NA()";
    if (places_.contains(step) && !step->is(Op::term)) return address(places_.at(step), second);
    ++depth_;
    const std::string text = operation(*step, second);
    --depth_;
    noise_.pass_on(*step);
    return text.size() > kLongFormula || documents::nesting_of(text) > kDeepFormula ? placed(*step, second)
                                                                                    : text;
  }

  const trace::Tracer& tracer_;
  trace::FormulaWriter writer_;
  FloatNoise noise_;
  const LineId& id_;
  documents::Sheet* host_;  ///< of the formula that is being written
  SheetLayout layout_;
  FixedSteps fixed_;
  std::map<const Step*, Place> places_;
  std::map<std::tuple<const lang::Value*, engine::Symbol, When>, Place> values_;
  std::map<std::pair<uint64_t, size_t>, Place> fields_;
  std::map<const lang::ParameterSyntax*, Place> parameters_;
  std::map<const lang::Node*, std::vector<Place>> lists_;  ///< those too long for a formula
  std::set<const Step*> deferred_;
  int periods_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string add_calculation(const trace::TracedLine& traced, const trace::Tracer& tracer,
                            std::deque<documents::Sheet>& sheets) {
  return SheetBuilder(traced, tracer, sheets).place_from_top(traced.amount());
}

}  // namespace tieout::evidence
