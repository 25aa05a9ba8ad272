#pragma once
// The input events that a ledger already holds.

#include "replay/catalog/catalog.h"
#include "replay/core/cells.h"

namespace tieout {

struct HeldInput {
  uint64_t position = 0;
  int32_t time = 0;
  uint32_t source = 0;
  uint32_t row = 0;
  const Table* definition = nullptr;
  Bytes cells;

  ByteView key() const { return cells::Reader(cells, position).key(); }
  bool is_retraction() const { return cells::is_retraction(cells, position); }
  /// Whether each row of another event for its key and time is one of its own.
  bool includes(ByteView other, const Table& others_definition) const;
  cells::TextRows text(const Table& table) const {
    return cells::to_text(cells, *definition, table.value_count(), position);
  }
};

/// Throws Damage unless the input is in the one form that its definition allows, down to its padding.
void validate_input(const EventView& event, const Table& definition);

/// Every version of a table's values in `range`, by time, then key, then ledger order.
std::vector<HeldInput> all_versions(const EventSource& events, const Catalog& catalog, const Table& table,
                                    TimeRange range);
/// The last version of each, retractions included.
std::vector<HeldInput> latest_versions(const EventSource& events, const Catalog& catalog, const Table& table,
                                       TimeRange range);

/// The times under which a table files a period's rows. For `effective` tables, the rows that take effect in
/// it.
TimeRange range_of(const Table& table, Period period, const Calendar& calendar);
/// The same, except that for an `effective` table it reaches back to the first row.
TimeRange range_in_force(const Table& table, Period period, const Calendar& calendar);

/// The values that hold at some time of `period`, by time and then key.
void for_each_in_force(const EventSource& events, const Catalog& catalog, const Table& table, Period period,
                       const std::function<void(const HeldInput&)>& visit);

/// `range` cut into pieces of a size to hold in memory, leaving out times with no events.
std::vector<TimeRange> pieces_of(const EventSource& events, const Table& table, TimeRange range);
/// An event's time as it would be ingested.
std::string show_time(const Table& table, int32_t time, const Calendar& calendar);

/// Looks up last versions, quickly if they are asked for by table and time.
class HeldFinder {
 public:
  /// Both must outlive it.
  HeldFinder(const EventSource& events, const Catalog& catalog) : events_(events), catalog_(catalog) {}

  /// Null if there is none. Valid until the next call.
  const HeldInput* find(const Table& table, int32_t time, ByteView key);

 private:
  const EventSource& events_;
  const Catalog& catalog_;
  std::string table_;
  TimeRange range_;
  std::vector<HeldInput> held_;
};

}  // namespace tieout
