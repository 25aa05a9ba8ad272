#pragma once

#include "replay/engine/evaluator.h"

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

  static Input of(const engine::Row& row) {
    return {&row.slice->table(), row.event, row.time,      row.source,
            row.source_row,      row.key,   row.rows == 0, row.rows};
  }
};

struct PastUses;

/// An input, an operation, a named value, or a carried value whose own steps are not kept.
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
  /// In place of a carried value's steps, one of these: what they used, or what an invoice signed for it.
  const PastUses* past = nullptr;
  const Opening* opening = nullptr;

  bool is_cut() const { return past != nullptr || opening != nullptr; }
  bool is_input() const { return node == nullptr && value == nullptr && !is_cut(); }
  bool is(lang::Op op) const { return node != nullptr && node->op == op; }
  const Step* operand(size_t i) const { return i < operands.size() ? operands[i] : nullptr; }
  /// The named value that a reference to one, in this period or an earlier, leads to; or null.
  const Step* target() const;
};

}  // namespace tieout::trace
