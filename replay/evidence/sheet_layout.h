#pragma once
// Where a line's steps stand in a workbook. Each has a row of the line's sheet, unless the line goes through
// many hours or days: those get a sheet with a row for each, and a column for each step.

#include <set>

#include "replay/documents/spreadsheet.h"
#include "replay/trace/formula.h"

namespace tieout::evidence {

/// A carried value is followed back through a month of hours; before that it is an input.
inline constexpr int kPeriodsFollowed = 745;
/// A tracer counts them from the first of several lines that lie close together.
inline constexpr int kPeriodsTraced = kPeriodsFollowed + 100;

class SheetLayout {
 public:
  /// The seconds at which one hour's intervals start: at every edge of any of its values.
  using Grid = std::set<int>;

  struct Place {
    documents::Sheet* sheet = nullptr;
    size_t row = 0;              ///< from 1
    size_t column = 0;           ///< from 0
    const Grid* grid = nullptr;  ///< null if it has one value
  };

  /// A step's cells, and what is said of them.
  struct Entry {
    std::string name;
    std::string whose;  ///< its key and time, where they are not the line's
    Unit unit;
    std::string source;
    bool can_vary = false;
    std::vector<documents::SheetCell> values;  ///< one, or one for each interval
    documents::SheetCell ours = {};
    /// Entries of different periods share a column if they have the same.
    std::string identity = {};
    bool is_input = false;  ///< `source` is then another in each period
  };

  /// The last of `sheets` is the line's, and others are added after it. All arguments must outlive it.
  SheetLayout(const trace::TracedLine& traced, const trace::Tracer& tracer,
              std::deque<documents::Sheet>& sheets);

  /// The sheet for that period's steps; with none, the line's.
  documents::Sheet& sheet_for(std::optional<engine::When> when);
  /// Null if the hour is not cut.
  const Grid* grid_of(engine::When when) const;
  /// The lengths of an hour's intervals, in seconds.
  Place lengths_of(engine::When hour);
  /// `when` is the entry's period, which says where its intervals are cut; `is_periodic` if others have one
  /// like it.
  Place add(Entry entry, engine::When when, bool is_periodic);
  static documents::SheetCell& cell_at(const Place& place, int second);

  /// These are as a formula on the sheet `host` has them.
  static std::string address(const Place& place, int second, const documents::Sheet& host);
  static std::string across(const Place& place, const documents::Sheet& host);
  /// As few ranges as hold them all, with commas between them.
  static std::string ranges(const std::vector<Place>& places, int second, const documents::Sheet& host);

 private:
  struct Periods {
    documents::Sheet* sheet;
    std::map<std::string, size_t> columns = {};  ///< by identity
  };

  void add_period_sheet(const std::set<engine::When>& periods, std::deque<documents::Sheet>& sheets);
  /// The first column with this identity that is still free in that row.
  static size_t free_column(Periods& periods, size_t row, const Entry& entry, size_t width);

  const Calendar& calendar_;
  trace::FormulaWriter writer_;
  documents::Sheet& own_;
  std::map<engine::When, Grid> grids_;
  size_t most_intervals_ = 1;
  std::map<engine::When, Place> lengths_;
  std::map<Cadence, Periods> periods_;
  std::map<engine::When, size_t> rows_;  ///< in those sheets
};

}  // namespace tieout::evidence
