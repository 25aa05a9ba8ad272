#pragma once
// Every step that went into some lines, kept after the evaluator has moved on.

#include "replay/engine/settlement.h"

namespace tieout::trace {

struct Input {
  const Table* table = nullptr;
  uint64_t event = 0;
  int32_t time = 0;
  uint32_t source = 0;
  uint32_t row = 0;
  engine::Symbol key = engine::Symbol::empty;
  bool retraction = false;
  uint16_t intervals = 1;  ///< how many rows of its file it holds; `row` is the first
};

/// An input, an operation or a named value.
struct Step {
  const lang::Node* node = nullptr;    ///< of an operation
  const lang::Value* value = nullptr;  ///< of a named value, whose one operand is its body
  /// The input itself, or the row that the step gives. `cell` is then true.
  const Input* input = nullptr;
  engine::Cell cell = engine::Cell::unset();
  engine::Where where = {};
  uint32_t notes = 0;
  /// In the node's order, null where one was not reached; whatever else it used follows them.
  std::span<const Step* const> operands = {};

  bool is_input() const { return node == nullptr && value == nullptr; }
  bool is(lang::Op op) const { return node != nullptr && node->op == op; }
  const Step* operand(size_t i) const { return i < operands.size() ? operands[i] : nullptr; }
  /// The named value that a reference to one, in this period or an earlier, leads to; or null.
  const Step* target() const;
};

struct TracedLine {
  OwnedLine line;
  const lang::Charge* charge = nullptr;
  /// The amount, quantity, rate, payer and payee, and the row that the line is for, if any.
  std::array<const Step*, 6> roots = {};

  const Step& amount() const { return *roots[0]; }
  /// Visits each step once, however long a carried value's history is.
  void for_each_step(const std::function<void(const Step&)>& visit) const;
  /// By event.
  std::vector<const Input*> inputs() const;
  /// The versions whose values or parameters were used, by event.
  std::vector<const lang::Rule*> rules() const;
};

/// Traced lines are valid as long as their tracer, and it as long as the books.
class Tracer {
 public:
  explicit Tracer(const Books& books, engine::Recorder::Detail detail = engine::Recorder::Detail::steps);

  /// Refuses, saying why, a line that does not exist or that lacks an input.
  TracedLine trace(const LineId& id);
  /// A daily value that has no keys, as the first root of no line.
  TracedLine trace(const lang::Value& value, Day day);

  /// Of all the lines traced so far.
  const std::vector<const lang::Rule*>& consulted_rules() const {
    return worker_.evaluator.consulted_rules();
  }
  const Books& books() const { return worker_.evaluator.books(); }
  const engine::Symbols& symbols() const { return *worker_.evaluator.symbols(); }

 private:
  Worker worker_;
  Hour last_hour_;
};

}  // namespace tieout::trace
