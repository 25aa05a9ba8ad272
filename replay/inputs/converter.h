#pragma once
// From a field's text to a cell. Every function throws BadValue.

#include "replay/inputs/habits.h"

namespace tieout::inputs {

class Converter {
 public:
  Converter(const Habits& habits, const Options& options, Feed feed);

  /// A name, or one of the column's choices, as the ledger spells it.
  std::string name(const Table& table, const Column& column, std::string_view text);
  void put_cell(Bytes& out, const Table& table, const Column& column, std::string_view text);

  /// The first number that was rounded, zone that was renamed and word that was taken for no value,
  /// described; or empty.
  const std::string& rounded() const { return rounded_; }
  const std::string& renamed() const { return renamed_; }
  const std::string& emptied() const { return emptied_; }

 private:
  DecimalMark mark_;
  bool day_first_;
  bool renames_zones_;
  bool is_published_;
  std::string rounded_;
  std::string renamed_;
  std::string emptied_;
};

/// Empty, or a spreadsheet user's way to say so.
bool is_absent(std::string_view text);
bool parse_flag(std::string_view text);

}  // namespace tieout::inputs
