#pragma once
// Matches the names in a header to one table's columns.

#include <set>

#include "replay/inputs/diagnostics.h"
#include "replay/inputs/layout.h"

namespace tieout::inputs {

/// The clock that a heading names, in lower case: "utc", "utc-5", "est", "et", "pst"; or empty.
std::string clock_named(std::string_view heading);
/// Whether a remark such as "kWh" names a unit that is not the column's.
bool is_other_unit(std::string_view remark, const Column& column, const Table& table);

/// Refuses a --column whose own side is neither a column of one of the tables nor a name for a time.
void require_known_columns(const Options& options, std::span<const Table* const> tables);
/// Warns of each --column that names none of the headings that were read.
void note_absent_headings(const Options& options, const std::set<std::string>& headings,
                          Diagnostics& diagnostics);

class Headings {
 public:
  /// Applies --column and --ignore.
  Headings(const Strings& header, const Options& options);

  struct Match {
    std::vector<Field> columns;
    TimeFields time;
    Strings missing;  ///< required columns that were not found
    std::vector<size_t> used;
  };
  Match match(const Table& table) const;

  /// The field that --column gives for one of our names, if any.
  Field mapped(std::string_view name) const;
  /// The header, with the names that --ignore gives left empty.
  Strings kept() const;

  /// The fields that have a name and were neither matched nor ignored.
  std::vector<size_t> unused(const Match& match) const;
  /// Why the match cannot be trusted, with the remedy; or empty.
  std::string objection(const Table& table, const Match& match) const;

 private:
  struct Heading {
    std::string written;
    std::string whole;  ///< squashed
    std::string base;   ///< squashed, without a remark in brackets
    std::string remark;
    bool ignored = false;
    bool mapped = false;
  };

  Field find(std::string_view name) const;
  /// The first of some names, with | between them, that is there and that no column has taken.
  Field take(std::string_view names, Match& match) const;
  void match_time(Grain grain, bool takes_totals, Match& match) const;

  std::vector<Heading> headings_;
  bool hours_given_;
};

}  // namespace tieout::inputs
