#pragma once
// A statement's rows, as its issuer wrote them. docs/formats.md specifies their events.

#include "ledger/trust/event_source.h"
#include "replay/catalog/statement.h"
#include "replay/core/table.h"

namespace tieout {

/// The subject of a row that is a total over all of them.
inline constexpr std::string_view kAllSubjects = "*";

/// The hour, day or month that holds `hour`.
Period span_of(Grain grain, Hour hour, const Calendar& calendar);

struct RowPlace {
  uint32_t source = 0;
  uint32_t row = 0;
  uint64_t event = 0;  ///< 0 if it is in no ledger
  auto operator<=>(const RowPlace&) const = default;
};

/// Its views point into the bytes that it was read from.
struct StatementRow {
  std::string_view code;
  std::string_view subject;
  Period span;
  Decimal amount;
  std::optional<Decimal> quantity = {};
  std::optional<Decimal> rate = {};
  RowPlace place = {};

  bool is_hourly() const { return span.hours() == 1 && subject != kAllSubjects; }
  void add_to(CodeTotals& codes) const;
};

/// The table of a statement that has a position.
Table table_of(const Statement& statement);
/// Appends the cells of the columns after the keys.
void put_values(const StatementRow& row, Bytes& cells);
/// `key` starts with the code and the subject. Throws Damage.
StatementRow row_of(ByteView key, ByteView values, Hour start, RowPlace place);
StatementRow row_of(const EventView& event);

/// Rows, and the bytes that they point into.
struct HourRows {
  std::vector<StatementRow> rows;
  std::vector<Bytes> buffers;
  std::deque<Block> blocks;
};

/// Safe on several threads.
class StatementRows {
 public:
  virtual ~StatementRows() = default;
  /// Replaces `out` with the rows that start in an hour.
  virtual void read(Hour hour, HourRows& out) const = 0;
  /// "statement.csv, row 7"
  virtual std::string describe(RowPlace place) const = 0;
};

class RecordedRows final : public StatementRows {
 public:
  /// Both must outlive it.
  RecordedRows(const EventSource& events, const Statement& statement);

  void read(Hour hour, HourRows& out) const override;
  std::string describe(RowPlace place) const override;
  Provenance provenance(RowPlace place) const;

  /// Throws Damage unless the rows are those that the statement counts.
  void check_totals() const;

  /// Throws Damage unless the event was recorded with the statement.
  StatementRow checked_row(const EventView& event) const;

 private:
  const EventSource& events_;
  const Statement& statement_;
  std::string table_;
  uint64_t end_;  ///< of its commit
};

}  // namespace tieout
