#pragma once
// Carried values, and their texts in openings.

#include "replay/engine/recorder.h"

namespace tieout::engine {

/// A carried value's cells for one period.
struct Carried {
  const lang::Value* value = nullptr;  ///< null if that period's rule has none of the name
  Arena arena;
  std::map<Symbol, std::pair<Cell, Ref>> by_key;
};

/// The one text of that value, however the cell holds it. Empty for a number whose text would be too long.
std::optional<std::string> opening_text(Cell cell, const Symbols& symbols);

/// Gives `cells` each of the openings that is of their value and that period, and returns whether there was
/// any. `openings` are in order. Throws CheckFailure for a text that is not of the value's type.
bool add_openings(std::span<const Opening> openings, When when, const Calendar& calendar, Symbols& symbols,
                  Recorder* recorder, Carried& cells);

}  // namespace tieout::engine
