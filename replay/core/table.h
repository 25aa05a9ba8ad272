#pragma once
// What an input table holds.

#include "ledger/base/text.h"
#include "replay/core/decimal.h"
#include "replay/core/time.h"
#include "replay/core/unit.h"

namespace tieout {

/// In the order of schemas/event.capnp.
enum class Grain : uint8_t { interval, hour, day, month, quarter, effective };
enum class ColumnKind : uint8_t { number, text, flag, date };

/// Whether events of this grain are timed by the hour. The others are timed by the day.
inline bool is_hourly(Grain grain) { return grain == Grain::interval || grain == Grain::hour; }
/// The longest period throughout which a row can be taken to hold.
inline Cadence cadence_of(Grain grain) {
  return is_hourly(grain) ? Cadence::hour : grain == Grain::day ? Cadence::day : Cadence::month;
}
/// "interval", "hour", ...; except for intervals, also the name of the time column.
std::string_view name_of(Grain grain);
Strings time_columns(Grain grain);
/// The day under which a table of this grain files its row for `day`.
Day filing_day(Grain grain, Day day);

/// What `ingest` takes in a column of numbers. They are no part of its definition, and signed rows may break
/// them.
struct Bounds {
  std::optional<Decimal> least;
  bool excludes_least = false;
  std::optional<Decimal> most;

  bool any() const { return least || most; }
  bool admits(const Decimal& value) const {
    return (!least || value > *least || (value == *least && !excludes_least)) && (!most || value <= *most);
  }
  /// "at least 0 and at most 100"
  std::string describe() const;
};

struct Column {
  /// In the order of schemas/event.capnp.
  enum class Role : uint8_t {
    plain,
    last_day,      ///< a date after which the row no longer holds
    continuation,  ///< a flag on the parts of an interval after the hour in which it began
  };

  std::string name;
  ColumnKind kind = ColumnKind::text;
  bool key = false;
  bool optional = false;
  Unit unit;
  Strings choices;
  Role role = Role::plain;
  Bounds bounds = {};

  /// "MW, at least 0", "optional flag", "one of a, b".
  std::string describe() const;
  /// Bounds aside.
  bool operator==(const Column& other) const {
    return name == other.name && kind == other.kind && key == other.key && optional == other.optional &&
           unit == other.unit && choices == other.choices && role == other.role;
  }
};

inline constexpr size_t kMaxColumns = 200;
/// Separates the parts of a key. It sorts below every character that a part may hold.
inline constexpr char kKeySeparator = '\0';
/// A key as people see it: its parts with colons between them.
std::string show_key(std::string_view key);

struct Table {
  std::string name;
  Grain grain = Grain::hour;
  std::vector<Column> columns;  ///< keys first
  uint64_t position = 0;        ///< of the event that defines it; 0 if there is none yet
  /// A statement's file is read like a table that no ledger defines. Its rows may stand for whole days or
  /// months.
  enum class Holds : uint8_t { inputs, statement_file } holds = Holds::inputs;

  bool is_statement() const { return holds == Holds::statement_file; }
  size_t key_count() const;
  size_t value_count() const { return columns.size() - key_count(); }
  Strings column_names() const;
  Strings key_names() const;
  std::optional<size_t> find(std::string_view column) const;
  std::optional<size_t> find(Column::Role role) const;
  /// Whether each role is that of one column, whose type and grain it suits.
  bool has_sound_roles() const;
  /// Whether this is `earlier` with, at most, optional columns added at the end.
  bool extends(const Table& earlier) const;
};

}  // namespace tieout
