#pragma once
// Gives rows their start and end. Those in a repeated hour wait, as only their order can tell which is which.

#include <set>

#include "replay/containers/staging.h"
#include "replay/inputs/rows/row_times.h"

namespace tieout::inputs {

class RowPlacer {
 public:
  /// All must outlive it.
  RowPlacer(const ReadContext& context, const Calendar& calendar, const RowSink& sink)
      : context_(context), layout_(context.layout), calendar_(calendar), sink_(sink) {}

  void add(ReadRow& row, const RowTime& time);
  /// Sends the rows that waited.
  void finish();

 private:
  struct WaitingRow {
    ReadRow row;
    RowTime time;
  };
  std::optional<std::vector<bool>> second_pass(const std::vector<WaitingRow>& rows) const;
  void resolve(const std::vector<WaitingRow>& rows);
  void emit(ReadRow& row, const RowTime& time, Instant start, bool has_second_pass);
  bool has_sound_length(const ReadRow& row);
  void note_load(const ReadRow& row, const RowTime& time);

  const ReadContext& context_;
  const Layout& layout_;
  const Calendar& calendar_;
  const RowSink& sink_;
  FirstNotices notices_{context_};
  std::map<std::pair<std::string, Day>, std::vector<WaitingRow>> waiting_;
  std::set<std::pair<std::string, Day>> ended_at_one_;
};

}  // namespace tieout::inputs
