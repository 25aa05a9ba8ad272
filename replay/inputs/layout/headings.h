#pragma once
// Matches the names in a header to one table's columns.

#include <set>

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Refuses a --column, --constant, --unit or --across that names neither a column of one of the tables nor a
/// time.
void require_known_columns(const Options& options, std::span<const Table* const> tables);
/// Warns of each --column that names none of the headings that were read.
void note_absent_headings(const Options& options, const std::set<std::string>& headings,
                          Diagnostics& diagnostics);

class Headings {
 public:
  /// Applies --column and --ignore. Each --constant is a field after the header's.
  Headings(const Strings& header, const Options& options);

  struct Match {
    std::vector<Field> columns;
    TimeFields time;
    Strings missing;  ///< required columns that were not found, and that --across does not supply
    std::vector<size_t> used;
  };
  Match match(const Table& table) const;
  /// How many of the document's own headings a match uses.
  size_t count_own(const Match& match) const;

  /// The field that --column or --constant gives for one of our names, if any.
  Field mapped(std::string_view name) const;
  /// The header, with the names that --ignore gives left empty.
  Strings kept() const;

  /// The document's fields that have a name and were neither matched nor ignored.
  std::vector<size_t> unused(const Match& match) const;
  /// Refuses a match that cannot be trusted. `where` starts the message.
  void require_sure(const Table& table, const Match& match, const std::string& where) const;

 private:
  struct Heading {
    std::string written;
    std::string whole;  ///< squashed
    std::string base;   ///< squashed, without a remark in brackets
    bool ignored = false;
    bool mapped = false;
  };

  Field find(std::string_view name) const;
  Field find_column(const Table& table, const Column& column) const;
  /// The first of some names, with | between them, that is there and that no column has taken.
  Field take(std::string_view names, Match& match) const;
  void match_interval(Match& match) const;
  void match_hour(bool takes_totals, Match& match) const;
  void match_time(const Table& table, Match& match) const;
  void require_no_rival(const Table& table, const Match& match, size_t spare, const std::string& where) const;

  std::vector<Heading> headings_;
  size_t width_;
  bool hours_given_;
  bool has_hours_across_ = false;
  Strings supplied_;  ///< by --across, squashed
};

}  // namespace tieout::inputs
