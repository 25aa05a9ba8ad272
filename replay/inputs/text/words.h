#pragma once
// What a heading or a title says of times and markets.

#include "ledger/base/text.h"

namespace tieout::inputs {

/// Runs of letters and of digits, in lower case. A capital after two small letters starts a word.
Strings words_of(std::string_view text);

/// The clock that a heading names, in lower case: "utc", "utc-5", "est", "et", "pst"; or empty.
std::string clock_named(std::string_view heading);

/// The same for "Time zone: UTC" or "All times are in EST", and not for the time at which a report was made.
std::string clock_in_title(std::string_view title);

enum class Edge : uint8_t { unsaid, start, end };
/// Which end of its row a time's heading stands for.
Edge edge_named(std::string_view heading);
/// The same for a title, such as "All times are hour ending". "Period ending 7/31/2024" says nothing.
Edge edge_in_title(std::string_view title);

enum class Market : uint8_t { unsaid, day_ahead, real_time, advisory };
/// Unsaid if it names several.
Market market_named(std::string_view text);
/// Whose prices a table holds.
Market market_of(std::string_view table);
std::string_view describe(Market market);

/// Whether a text is "Total" or the like, and nothing more.
bool is_total_word(std::string_view text);

}  // namespace tieout::inputs
