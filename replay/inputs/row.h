#pragma once

#include <functional>

#include "ledger/base/bytes.h"
#include "replay/core/time.h"

namespace tieout::inputs {

/// One row of a document, understood.
struct Row {
  uint32_t line = 0;
  std::string key;
  Instant start;  ///< in tables by the hour or interval
  Instant end;
  Day day;      ///< in the others
  Bytes cells;  ///< one for each column after the keys
};

using RowSink = std::function<void(const Row&)>;

}  // namespace tieout::inputs
