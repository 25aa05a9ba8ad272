#pragma once
// How release 1.0 read files, less its messages and with its mistakes. A format-1 signature covers only a
// file's bytes, so this reading is part of that format. Nothing in this folder is ever mended or extended:
// that is done in replay/inputs, which shares no code with it.

#include "ledger/format/records.h"
#include "replay/containers/content.h"
#include "replay/containers/staging.h"
#include "replay/core/calendar.h"

namespace tieout::first_reader {

using Tables = std::span<const Table* const>;
using Field = std::optional<size_t>;

enum class Feed : uint8_t { own, day_ahead, hourly, intervals, report, loads, flows, pjm, fred };

struct Layout {
  const Table* table = nullptr;
  Feed feed = Feed::own;
  char delimiter = ',';
  Strings header;
  uint64_t body_offset = 0;
  uint32_t body_row = 1;
  std::vector<Field> columns;
  Field stamp, end, date, label, current;
  std::string clock;
  std::optional<bool> ending;
};

struct Visitor {
  /// Gives a zip's member or a sheet its number, or 0 to pass over it.
  std::function<uint32_t(const Source&)> admit;
  /// If given, false passes over the rows of a document.
  std::function<bool(uint32_t source, const Layout&)> wants_rows = {};
};

/// Whether release 1.0 knew each of these NAME=VALUE.
bool knows_options(const Strings& options);

/// Adds the rows of a file whose own number is `number`. False if release 1.0 refused it.
bool read_file(const Content& content, const std::string& name, uint32_t number, const Strings& options,
               Tables tables, const Calendar& calendar, const Visitor& visitor, Staging& staging);

}  // namespace tieout::first_reader
