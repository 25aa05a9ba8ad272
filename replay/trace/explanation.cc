#include "replay/trace/explanation.h"

#include <utility>

#include "replay/catalog/held.h"
#include "replay/trace/formula.h"

namespace tieout::trace {
namespace {

using engine::Cell;
using lang::Op;
using Kind = Branch::Kind;

std::vector<Remark> remarks_of(const lang::Notes& notes) {
  std::vector<Remark> remarks;
  for (const lang::NoteSyntax& note : notes) remarks.push_back({note.kind, note.text});
  return remarks;
}

class TreeBuilder {
 public:
  TreeBuilder(const TracedLine& traced, const Tracer& tracer, bool with_history)
      : tracer_(tracer),
        calendar_(tracer.books().calendar()),
        writer_(tracer),
        id_(traced.line.id),

        periods_shown_(with_history ? kPeriodsInFullTree : 1) {}

  void add_named(const Step& step, Branch& parent, const lang::Rule* parent_rule) {
    const Step& body = *step.operand(0);
    if (step.value->type().base == lang::Type::row) {
      visit(&body, parent, parent_rule);
      return;
    }
    if (!shown_.insert(&step).second) return;
    const lang::Rule* rule = step.value->block->rule;
    Branch branch{Kind::value, (parent_rule == nullptr ? step.value->name : name_of(*step.value)) +
                                   writer_.whose(step.where, id_, periods_ > 0 || in_hours_)};
    branch.value = shown(step.cell, step.value->type().unit);
    branch.formula = written(*body.node);
    const std::string filled = writer_.filled(body);
    if (filled != branch.formula && !branch.value.starts_with(filled)) branch.filled = filled;
    if (parent_rule == nullptr || rule->syntax != parent_rule->syntax)
      branch.rule = tracer_.books().label(*rule);
    for (size_t i = 0; i < step.value->notes.size(); ++i) {
      if ((step.notes >> i & 1) != 0)
        branch.remarks.push_back({step.value->notes[i].kind, std::string(step.value->notes[i].text)});
    }
    if (flattened(step.cell).is(Cell::kCurve))
      branch.details.push_back(by_interval(step, step.value->type().unit));
    visit(&body, branch, rule);
    parent.children.push_back(std::move(branch));
  }

  Branch& add_input(const Input& input, Branch& parent) {
    cited_.insert(&input);
    // Of a long sum's rows, only the last few are likely to come again.
    constexpr size_t kLookedAt = 200;
    for (Branch& child : std::span(parent.children).last(std::min(kLookedAt, parent.children.size()))) {
      if (child.input && child.input->event == input.event) return child;
    }
    const UsedInput used = describe(input, tracer_);
    const std::string name = fmt::format("{} at {}", used.row_name(), used.time);
    return parent.children.emplace_back(Branch{
        .kind = Kind::input, .name = name, .value = input.retraction ? "retracted" : "", .input = used});
  }

  bool has_cited(const Input& input) const { return cited_.contains(&input); }

 private:
  std::string shown(Cell cell, Unit unit) const {
    cell = flattened(cell);
    if (cell.is(Cell::kCurve)) return unit == Unit() ? "varies" : "varies, in " + unit.to_string();
    return with_unit(writer_.value(cell, unit), cell.is_number() ? unit : Unit());
  }

  std::string by_interval(const Step& step, Unit unit) const {
    const engine::Curve& curve = step.cell.as_curve();
    Strings parts;
    std::string last;
    for (size_t i = 0; i < curve.count; ++i) {
      const std::string text = writer_.value(curve.cells[i], unit);
      if (text != last)
        parts.push_back(fmt::format("{} from {}", text, writer_.clock(step.where.when, curve.start(i))));
      last = text;
    }
    return join(parts);
  }

  void add_intervals(const Step& term, Branch& parent) const {
    if (!flattened(term.cell).is(Cell::kCurve)) return;
    const engine::Curve& curve = term.cell.as_curve();
    for (size_t i = 0; i < curve.count; ++i) {
      const std::string filled = writer_.filled(term, curve.start(i));
      const std::string result = writer_.value(curve.cells[i], term.node->type.unit);
      parent.details.push_back(
          fmt::format("{} for {} s: {}{}", writer_.clock(term.where.when, curve.start(i)),
                      curve.ends[i] - curve.start(i), filled == result ? "" : filled + " = ", result));
    }
  }

  void add_field(const Step& step, Branch& parent) {
    const Column& column = step.node->table->columns[step.node->index];
    const bool varies = flattened(step.cell).is(Cell::kCurve);
    const std::string text = fmt::format(
        "{} = {}", column.name, varies ? by_interval(step, column.unit) : shown(step.cell, column.unit));
    Strings& details = add_input(*step.operand(0)->input, parent).details;
    if (!contains(details, text)) details.push_back(text);
  }

  static void add_once(Branch leaf, Branch& parent) {
    if (std::ranges::count(parent.children, leaf.name, &Branch::name) == 0)
      parent.children.push_back(std::move(leaf));
  }

  void add_parameter(const Step& step, Branch& parent) const {
    const lang::ParameterSyntax& parameter = *step.node->parameter;
    const std::string value =
        step.is(Op::member_of)
            ? std::string(step.node->parameters_rule->syntax->source.at(parameter.value.span))
            : shown(step.cell, step.node->type.unit);
    add_once(
        {.kind = Kind::parameter,
         .name =
             (step.node->parameters_rule == step.node->rule ? "" : step.node->parameters_rule->name() + ".") +
             parameter.name.word,
         .value = replace_all(value, "\n", ""),
         .remarks = remarks_of(parameter.notes)},
        parent);
  }

  void add_terms(const Step& step, Branch& parent, const lang::Rule* rule) {
    const bool outer = std::exchange(in_hours_, true);
    if (const Step* extreme = extreme_term(step))
      parent.details.push_back(fmt::format("{} at {}", fold_name(step.node->fold, true),
                                           extreme->where.when.to_string(calendar_)));
    for (const Step* operand : step.operands) visit(operand, parent, rule);
    in_hours_ = outer;
  }

  void visit(const Step* step, Branch& parent, const lang::Rule* rule) {
    if (step == nullptr) return;
    if (step->is_input()) {
      add_input(*step->input, parent);
      return;
    }
    if (step->value != nullptr) {
      add_named(*step, parent, rule);
      return;
    }
    const lang::Node& node = *step->node;
    if (node.op == Op::over_periods || node.op == Op::peak) {
      add_terms(*step, parent, rule);
      return;
    }
    if (const Step* before = node.op == Op::carried ? step->operand(1) : nullptr;
        before != nullptr && (before->is_cut() || periods_ == periods_shown_)) {
      const std::string name =
          fmt::format("{} at {}", node.value->name, before->where.when.to_string(calendar_));
      add_once(before->opening != nullptr ? Branch{Kind::opening, name, shown(before->cell, node.type.unit)}
                                          : Branch{Kind::folded, name + ", and the periods before it"},
               parent);
      return;
    }
    periods_ += node.op == Op::carried ? 1 : 0;
    for (const Step* operand : step->operands) {
      // A value that only passes through an earlier period brings its own rows.
      if (node.rule != nullptr || node.op != Op::local || operand == step->operand(0))
        visit(operand, parent, rule);
    }
    periods_ -= node.op == Op::carried ? 1 : 0;
    if (node.parameter != nullptr) add_parameter(*step, parent);
    if (node.op == Op::field && step->operand(0)->input != nullptr) add_field(*step, parent);
    if (node.op == Op::integral || node.op == Op::average) add_intervals(*step->operand(0), parent);
    if (node.op == Op::row && step->cell.is(Cell::kNone))
      add_once({Kind::absence, tieout::describe(step->cell.gaps()[0], tracer_.symbols())}, parent);
  }

  const Tracer& tracer_;
  const Calendar& calendar_;
  FormulaWriter writer_;
  const LineId& id_;

  int periods_shown_;
  int periods_ = 0;
  bool in_hours_ = false;
  std::set<const Step*> shown_;
  std::set<const Input*> cited_;
};

/// The innermost test that makes a condition false.
const Step* deciding_test(const Step* step) {
  if (step->value != nullptr) return deciding_test(step->operand(0));
  if (const Step* target = step->target()) {
    const Step* inner = deciding_test(target);
    return inner->is(Op::logical_or) || inner->is(Op::field) ? step : inner;
  }
  if (!step->is(Op::logical_and)) return step;
  const bool first_decides =
      flattened(step->operand(0)->cell) == Cell::flag(false) || step->operand(1) == nullptr;
  return deciding_test(step->operand(first_decides ? 0 : 1));
}

std::string why_zero(const TracedLine& traced, const Tracer& tracer) {
  const Step& body = *traced.amount().operand(0);
  if (body.is(Op::choice) && body.operand(0)->cell == Cell::flag(false)) {
    const Step& test = *deciding_test(body.operand(0));
    const std::string filled = FormulaWriter(tracer).filled(test);
    return fmt::format("{} does not hold{}", written(*test.node),
                       filled == "false" || filled == written(*test.node) ? "" : " (" + filled + ")");
  }
  if (traced.line.quantity && traced.line.quantity->is_zero()) return "the quantity is zero";
  if (traced.line.rate && traced.line.rate->is_zero()) return "the rate is zero";
  return "the amount comes to less than half a cent";
}

}  // namespace

std::string UsedInput::origin() const {
  std::string text = provenance.file;
  if (!provenance.sheet.empty()) text += ", sheet " + provenance.sheet;
  if (!text.empty())
    text += fmt::format(", {}row {}{}, ", intervals > 1 ? fmt::format("{} intervals from ", intervals) : "",
                        row, provenance.derived());
  text += fmt::format("event {}, signed by {}", event, provenance.signer);
  if (!provenance.recorded_by.empty()) text += ", recorded by " + provenance.recorded_by;
  if (!provenance.reason.empty()) text += fmt::format(" (\"{}\")", provenance.reason);
  return provenance.compromised ? text + "; KEY COMPROMISED" : text;
}

std::string_view Remark::label() const {
  return std::array{"cite", "reading", "unconfirmed"}.at(static_cast<size_t>(kind));
}

UsedInput describe(const Input& input, const Tracer& tracer) {
  const Books& books = tracer.books();
  return {input.event,
          input.table->name,
          std::string(tracer.symbols().subject(input.key)),
          show_time(*input.table, input.time, books.calendar()),
          input.row,
          input.retraction,
          provenance_of_input(books.events(), input.event, input.table->name, input.source),
          input.intervals};
}

UsedRule describe(const lang::Rule& rule, const Books& books) {
  UsedRule used{books.label(rule), rule.syntax->effective, rule.position, {}, remarks_of(rule.syntax->notes)};
  if (rule.position == 0) return used;
  used.provenance = provenance_of(books.events(), rule.position);
  const std::vector<uint64_t>& approval = books.catalog().proposals().at(rule.position).events;
  used.provenance.compromised = std::ranges::any_of(approval, [&](uint64_t event) {
    return event >= rule.position && provenance_of(books.events(), event).compromised;
  });
  return used;
}

std::vector<Branch> tree_of(const TracedLine& traced, const Tracer& tracer, bool with_history) {
  TreeBuilder builder(traced, tracer, with_history);
  Branch root;
  const auto& [amount, quantity, rate, payer, payee, subject_row] = traced.roots;
  builder.add_named(*amount, root, nullptr);
  for (const Step* part : {quantity, rate, payer, payee}) {
    const Step& body = *part->operand(0);
    const bool guarded =
        body.is(Op::choice) && amount->operand(0)->is(Op::choice) && (part == quantity || part == rate);
    const bool plain = body.operands.empty() || body.operand(0) == nullptr;
    if (guarded && body.operand(1) != nullptr && body.operand(1)->target() != nullptr)
      part = body.operand(1)->target();
    if (!plain && (!guarded || body.operand(1) != nullptr))
      builder.add_named(*part, root, traced.charge->block->rule);
  }
  if (subject_row != nullptr && !builder.has_cited(*subject_row->input))
    builder.add_input(*subject_row->input, root);
  return std::move(root.children);
}

Explanation explain(const TracedLine& traced, const Tracer& tracer) {
  Explanation explanation{traced.line, traced.line.amount.is_zero() ? why_zero(traced, tracer) : "", {}, {}};
  for (const lang::Rule* rule : traced.rules()) explanation.rules.push_back(describe(*rule, tracer.books()));
  for (const Input* input : traced.inputs()) {
    ++explanation.input_count;
    if (provenance_of_input(tracer.books().events(), input->event, input->table->name, input->source)
            .compromised)
      ++explanation.compromised_inputs;
  }
  for (const Step* step : traced.openings())
    explanation.openings.push_back(
        fmt::format("It starts from {}, as its invoice signed that. The periods before are not here.",
                    describe_opening(*step, tracer)));
  return explanation;
}

std::vector<UsedInput> inputs_of(const TracedLine& traced, const Tracer& tracer) {
  std::vector<UsedInput> inputs;
  for (const Input* input : traced.inputs()) inputs.push_back(describe(*input, tracer));
  return inputs;
}

std::string describe_opening(const Step& step, const Tracer& tracer) {
  const Calendar& calendar = tracer.books().calendar();
  const Opening& opening = *step.opening;
  const size_t point = opening.value.find('.');
  const Unit unit = tracer.books()
                        .rules()
                        .program(calendar.day_of(opening.start))
                        .rule(opening.value.substr(0, point))
                        ->find(opening.value.substr(point + 1))
                        ->type()
                        .unit;
  return fmt::format(
      "{}{} at {} = {}", opening.value, opening.key.empty() ? "" : "[" + show_key(opening.key) + "]",
      step.where.when.to_string(calendar),
      with_unit(FormulaWriter(tracer).value(step.cell, unit), step.cell.is_number() ? unit : Unit()));
}

}  // namespace tieout::trace
