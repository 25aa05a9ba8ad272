#pragma once
// Loading files, and withdrawing values. Both stage events in a Writer, which the caller commits.

#include "replay/ingest/intake.h"
#include "replay/ingest/key_filter.h"

namespace tieout::ingest {

using ChangeSink = std::function<void(const ValueChange&)>;

struct Request {
  inputs::Options options;
  /// Whether held values may change. If not, a change is refused.
  bool correct = false;
  unsigned threads = 0;
  ChangeSink on_change = {};
  Progress progress = {};
};

struct Outcome {
  std::map<std::string, Tally> tables;
  Strings notices;
  std::vector<ShownLayout> layouts;

  bool has_events() const;
};

/// With no writer, only finds what would happen. Keeps just the files that something new came from.
Outcome ingest(std::vector<inputs::GivenFile> files, const Request& request, const EventSource& events,
               const Catalog& catalog, Writer* writer);

/// Retracts a table's values in a period, and returns how many events that takes. Refuses if there are none.
uint64_t retract(const Table& table, const KeyFilter& filter, Period period, const EventSource& events,
                 const Catalog& catalog, Writer* writer, const ChangeSink& on_change);

}  // namespace tieout::ingest
