#pragma once
// Every step that went into some lines, kept after the evaluator has moved on.

#include "replay/engine/settlement.h"
#include "replay/trace/far_past.h"

namespace tieout::trace {

struct TracedLine {
  OwnedLine line;
  const lang::Charge* charge = nullptr;
  /// The amount, quantity, rate, payer and payee, and the row that the line is for, if any.
  std::array<const Step*, 6> roots = {};

  const Step& amount() const { return *roots[0]; }
  /// Visits each step once.
  void for_each_step(const std::function<void(const Step&)>& visit) const;
  /// The same, and then all that was used in the periods whose steps are not kept, perhaps more than once.
  void for_each_use(const std::function<void(const Step&)>& visit) const;
  /// Those that it starts from, in order.
  std::vector<const Step*> openings() const;
  /// By event.
  std::vector<const Input*> inputs() const;
  /// The versions whose values or parameters were used, by event.
  std::vector<const lang::Rule*> rules() const;
};

/// Traced lines are valid as long as their tracer, and it as long as the books.
class Tracer {
 public:
  /// It keeps the steps of a carried value for `periods_kept` periods before each line, and of earlier ones
  /// only what they used.
  explicit Tracer(const Books& books, int32_t periods_kept = 1,
                  engine::Recorder::Detail detail = engine::Recorder::Detail::steps);

  /// For a carried value in some period: openings, in order, among which are its own if it is to start from
  /// them. They must outlive the tracer.
  using OpeningSource = std::function<std::span<const Opening>(engine::When)>;
  void start_from(OpeningSource source);

  Tracer(const Tracer&) = delete;
  Tracer& operator=(const Tracer&) = delete;

  /// Refuses, saying why, a line that does not exist or that lacks an input.
  TracedLine trace(const LineId& id);
  /// A daily value that has no keys, as the first root of no line.
  TracedLine trace(const lang::Value& value, Day day);

  /// Of all the lines traced so far.
  std::vector<const lang::Rule*> consulted_rules() const;
  const Books& books() const { return worker_.evaluator.books(); }
  const engine::Symbols& symbols() const { return *worker_.evaluator.symbols(); }

 private:
  bool take_opening(engine::When when, engine::Recorder& recorder, engine::Carried& cells);
  bool take_far_past(const lang::Value& value, engine::When when, engine::Carried& cells);

  Worker worker_;
  FarPast far_past_;
  int32_t periods_kept_;
  OpeningSource openings_;
  Hour last_hour_;
};

}  // namespace tieout::trace
