#pragma once
// Recognises the downloads of NYISO, PJM and FRED by their headers and names.

#include <map>

#include "replay/inputs/sources.h"

namespace tieout::inputs {

enum class Feed : uint8_t {
  own,  ///< a table in our own columns
  nyiso_day_ahead,
  nyiso_hourly,     ///< rtlbmp: today's file ends in an unfinished hour
  nyiso_intervals,  ///< realtime: each row is stamped with its end
  nyiso_report,     ///< the same from a custom report, which can open at any time
  nyiso_loads,
  nyiso_flows,
  pjm,
  fred,
};

inline bool is_stamped_by_end(Feed feed) {
  return feed == Feed::nyiso_intervals || feed == Feed::nyiso_report;
}

struct Publication {
  Feed feed = Feed::own;
  std::string table;
  /// The field for each of our column names; also for "stamp", "stamp_utc", "zone label" and "current".
  std::map<std::string, size_t> fields;
};

/// Lower-case letters and digits only, so that names compare whatever their case and spacing.
std::string squashed(std::string_view name);

/// Whether a header is a publisher's, be it one that recognise() takes or refuses.
bool is_published(const Strings& header);
/// Refuses a file that is advisory, or whose market is not known. `table` is the user's choice, or empty.
std::optional<Publication> recognise(const Strings& header, const Document& document, std::string_view table);

}  // namespace tieout::inputs
