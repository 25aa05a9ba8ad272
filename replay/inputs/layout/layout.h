#pragma once
// All that is decided about a document before its rows are read: they follow from it with no guessing.

#include <array>

#include "replay/inputs/grid/csv.h"
#include "replay/inputs/grid/document.h"
#include "replay/inputs/text/diagnostics.h"
#include "replay/inputs/text/numbers.h"
#include "replay/inputs/text/options.h"
#include "replay/inputs/text/units.h"

namespace tieout::inputs {

enum class Feed : uint8_t {
  own,              ///< a table in the user's own columns
  published,        ///< a publisher's, whose rows all stand as they are
  nyiso_hourly,     ///< rtlbmp: today's file ends in an unfinished hour
  nyiso_intervals,  ///< realtime: each row is stamped with its end
  nyiso_report,     ///< the same from a custom report, which can open at any time
  frame_intervals,  ///< the same from gridstatus
  nyiso_loads,
  nyiso_flows,
  fred,
};

/// The usual length of a real-time interval.
inline constexpr int kDispatchSeconds = 300;

inline bool is_stamped_by_end(Feed feed) {
  return feed == Feed::nyiso_intervals || feed == Feed::nyiso_report || feed == Feed::frame_intervals;
}

struct TimeFields {
  Field stamp;  ///< the time, an interval's start, or an hour beside `date`
  Field end;
  Field date;
  Field label;        ///< EST, EDT or an offset
  std::string clock;  ///< what the document says of it, as clock_named() gives it
  /// Whether the document says that `stamp` is its row's end, if it says.
  std::optional<bool> ending;

  enum class Joint : uint8_t { none, date_and_hour, start_and_end };
  /// What the field `joined` holds together, and two added fields hold apart.
  Joint joint = Joint::none;
  Field joined;
};

/// Values that run across the page. Each becomes a record of its own, with two added fields.
struct Across {
  struct Heading {
    size_t field = 0;
    std::string name;  ///< a key's value, or an hour
    std::optional<FileUnit> unit = {};
  };
  std::vector<Heading> headings;
  bool is_of_hours = false;
  size_t column = 0;  ///< that they hold
  size_t name_field = 0;
  size_t value_field = 0;
  Field total;
};

/// The unit of one column's values.
struct ColumnUnit {
  std::optional<FileUnit> fixed;
  bool is_chosen = false;  ///< by --unit
  /// Those that give each row's unit.
  std::vector<size_t> fields;
};

/// How a day's rows use hour numbers.
struct HourNumbers {
  std::array<uint64_t, 26> rows{};
  std::array<uint64_t, 26>
      zeros{};  ///< of those, across the page, where 0 may stand for an hour that the day lacks
  bool starred = false;
  bool last_is_repeat = false;  ///< 25 stands next to the small hours
};

/// What only the whole document shows.
struct Notation {
  DecimalMark mark = DecimalMark::point;
  bool day_first = false;
  bool stamps_are_ends = false;
  bool has_times = false;             ///< so a date alone is midnight
  bool has_clockless_times = false;   ///< with no offset or label
  bool ascends = true;                ///< row order can tell a repeated hour's two occurrences apart
  bool midnight_closes_day = false;   ///< 00:00 is written for 24:00
  int row_seconds = kSecondsPerHour;  ///< of a row with only one time
  int ends_short_by = 0;              ///< seconds, where 00:14 is written for 00:15
  bool adds_congestion = false;
  std::map<Day, HourNumbers> hour_numbers;
};

struct Layout {
  const Table* table = nullptr;
  /// Of a statement, whose columns depend on its document: what `table` points to.
  std::shared_ptr<Table> own_table;
  Feed feed = Feed::own;
  bool is_table_guessed = false;  ///< from the header alone
  /// Those given, and those that say what was inferred.
  Options options;

  char delimiter = ',';
  uint32_t header_row = 0;
  Strings header;
  /// Fields that follow the header's in every record, each with a name and any constant text.
  std::vector<std::pair<std::string, std::string>> added;
  CsvReader::Place body;

  std::vector<Field> columns;     ///< for each of the table's
  std::vector<ColumnUnit> units;  ///< likewise
  TimeFields time;
  std::optional<Across> across;
  Field current;  ///< false in a superseded row
  Field market;
  /// If not empty, rows whose `market` says anything else are left out. Otherwise another market is a
  /// problem.
  std::string only_market;
  Field energy;                   ///< a price's energy component
  Field node_id;                  ///< of a PJM node that is read by its name
  bool has_shared_names = false;  ///< one name has several such IDs
  std::vector<size_t> unread;     ///< the fields that have a heading, and are neither read nor ignored
  bool is_lenient = false;        ///< as in StatementHints

  Notation notation;

  size_t add_field(std::string name, std::string text = "") {
    added.emplace_back(std::move(name), std::move(text));
    return header.size() + added.size() - 1;
  }
  bool is_constant(Field field) const {
    return field && *field >= header.size() && !added[*field - header.size()].second.empty();
  }
  /// Whether its times and units are as a user left them, and not fixed by a publisher.
  bool is_users() const { return feed == Feed::own || feed == Feed::frame_intervals; }
  /// A field's heading, or else its number.
  std::string heading(Field field) const;
  /// The field of the document itself in which a row starts with a date or a time.
  Field leading_time() const;
  RowLength row_length() const {
    return {table->grain, table->grain == Grain::hour && feed == Feed::own && options.has("add-up")};
  }
  /// The option that says so, for the next reader of this layout.
  void note(const std::string& setting) { options = options.with({setting}); }
};

/// A document with all that is needed to read it.
struct ReadContext {
  const Document& document;
  const Layout& layout;
  Diagnostics& diagnostics;

  /// "loads.csv, row 3, column hour"
  std::string place(uint32_t line, Field field) const;
  void problem(uint32_t line, Field field, std::string_view text, const Remedies& remedies = {}) const;
  /// Notices of one topic are merged across documents.
  void notice(std::string_view topic, std::string_view text) const;
};

/// Gives only one document's first notice of each topic.
class FirstNotices {
 public:
  explicit FirstNotices(const ReadContext& context) : context_(context) {}

  template <typename... Args>
  void add(std::string_view topic, fmt::format_string<Args...> text, Args&&... args) {
    if (contains(said_, topic)) return;
    said_.emplace_back(topic);
    context_.notice(topic, fmt::format(text, std::forward<Args>(args)...));
  }

 private:
  const ReadContext& context_;
  Strings said_;
};

}  // namespace tieout::inputs
