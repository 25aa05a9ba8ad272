#pragma once
// What a whole document shows of how it writes dates, hours and numbers.

#include <array>

#include "replay/inputs/layout.h"
#include "replay/inputs/numbers.h"

namespace tieout::inputs {

/// How a day's rows use hour numbers.
struct HourNumbers {
  std::array<uint64_t, 26> rows{};
  bool starred = false;
  bool last_is_repeat = false;  ///< 25 stands next to the small hours
};

struct Habits {
  DecimalMark mark = DecimalMark::point;
  bool day_first = false;
  bool hours_ending = false;
  bool has_times = false;  ///< so a date alone is midnight
  bool ascends = true;     ///< row order can tell a repeated hour's two readings apart
  std::map<Day, HourNumbers> hour_numbers;
  /// What a user should know was inferred, by topic.
  std::map<std::string, std::string> inferences;
};

/// Reads the document once. Refuses, naming the option, where it can be read two ways.
Habits survey(const Document& document, const Layout& layout, const Options& options);

/// A field's text; empty if the record has no such field.
inline std::string_view text_at(const Record& record, Field field) {
  return field && *field < record.fields.size() ? std::string_view(record.fields[*field])
                                                : std::string_view();
}

}  // namespace tieout::inputs
