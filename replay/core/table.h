#pragma once
// What an input table holds.

#include "ledger/base/text.h"
#include "replay/core/time.h"

namespace tieout {

/// Powers of $, MW and h.
struct Unit {
  int dollars = 0;
  int megawatts = 0;
  int hours = 0;

  /// $, MW, MWh or h, or such names with slashes between them.
  static std::optional<Unit> parse(std::string_view text);
  /// Empty for a plain number.
  std::string to_string() const;
  /// Money is shown with its cents.
  int min_decimals() const { return dollars == 1 ? 2 : 0; }

  Unit operator*(Unit other) const {
    return {dollars + other.dollars, megawatts + other.megawatts, hours + other.hours};
  }
  Unit operator/(Unit other) const {
    return {dollars - other.dollars, megawatts - other.megawatts, hours - other.hours};
  }
  bool operator==(const Unit&) const = default;
};

inline constexpr Unit kDollars{1, 0, 0};
inline constexpr Unit kHours{0, 0, 1};
inline constexpr Unit kMegawattHours{0, 1, 1};

/// In the order of schemas/event.capnp.
enum class Grain : uint8_t { interval, hour, day, month, quarter, effective };
enum class ColumnKind : uint8_t { number, text, flag, date };

/// Whether events of this grain are timed by the hour. The others are timed by the day.
inline bool is_hourly(Grain grain) { return grain == Grain::interval || grain == Grain::hour; }
/// "interval", "hour", ...; except for intervals, also the name of the time column.
std::string_view name_of(Grain grain);
Strings time_columns(Grain grain);
/// The day under which a table of this grain files its row for `day`.
Day filing_day(Grain grain, Day day);

struct Column {
  std::string name;
  ColumnKind kind = ColumnKind::text;
  bool key = false;
  bool optional = false;
  Unit unit;
  Strings choices;

  /// "MW", "optional flag", "one of a, b".
  std::string describe() const;
  bool operator==(const Column&) const = default;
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

  size_t key_count() const;
  size_t value_count() const { return columns.size() - key_count(); }
  Strings column_names() const;
  Strings key_names() const;
  std::optional<size_t> find(std::string_view column) const;
  /// Whether this is `earlier` with, at most, optional columns added at the end.
  bool extends(const Table& earlier) const;
};

}  // namespace tieout
