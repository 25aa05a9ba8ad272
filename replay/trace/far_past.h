#pragma once
// The periods of a carried value that lie too far back to be shown. Their steps would fill the memory, so
// only what they used is kept: inputs, values with their notes, parameters and openings.

#include "replay/trace/step.h"

namespace tieout::trace {

/// Visits each thing that those periods used, as a step with no operands. One may come more than once.
void for_each_use(std::vector<const PastUses*> pasts, const std::function<void(const Step&)>& visit);

/// For one thread. What it returns lasts as long as it does.
class FarPast {
 public:
  /// It computes beside `near`, which must outlive it.
  explicit FarPast(engine::Evaluator& near);
  ~FarPast();

  /// Visits each key's cell in that period, with what it used.
  void for_each_cell(const lang::Value& value, engine::When when,
                     const std::function<void(engine::Symbol, engine::Cell, const PastUses*)>& visit);
  const std::vector<const lang::Rule*>& consulted_rules() const { return evaluator_.consulted_rules(); }
  engine::Evaluator& evaluator() { return evaluator_; }
  engine::Recorder& recorder() { return *recorder_; }

 private:
  std::unique_ptr<engine::Recorder> recorder_;
  engine::Evaluator evaluator_;
};

}  // namespace tieout::trace
