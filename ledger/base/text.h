#pragma once
// Locale-free helpers for UTF-8 text. The first release's file reader rests on them, so their meanings are
// fixed.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tieout {

using Strings = std::vector<std::string>;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const Strings& parts, std::string_view separator = ", ");
/// Without spaces, tabs, line ends and no-break spaces at either end.
std::string_view trim(std::string_view text);
/// ASCII letters only.
std::string lower_case(std::string_view text);
std::string upper_case(std::string_view text);
/// Lower-case letters and digits only, so that names compare whatever their case and spacing.
std::string squashed(std::string_view name);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
bool contains(const Strings& list, std::string_view item);

template <typename Map>
Strings keys_of(const Map& map) {
  Strings keys;
  for (const auto& entry : map) keys.emplace_back(entry.first);
  return keys;
}

/// Digits only: no sign, no spaces.
std::optional<uint64_t> parse_count(std::string_view text);
/// "1 file", "12,345 files".
std::string count_of(uint64_t count, std::string_view noun);
/// "12,345"
std::string grouped(uint64_t count);
/// The first `most` items, and how many more there are.
std::string join_first(const Strings& items, size_t most);
/// Puts commas between the thousands of a plain decimal number.
std::string group_thousands(std::string_view number);

/// The length of the well-formed UTF-8 character that starts `text`, or 0.
size_t utf8_length(std::string_view text);
bool is_utf8(std::string_view text);
/// The number of characters.
size_t text_width(std::string_view text);
/// Safe to show on a terminal: control characters other than LF, direction overrides and bytes that are
/// not UTF-8 become \xNN.
std::string printable(std::string_view text);
/// Whether `text` is one line that printable() leaves as it is.
bool is_plain_line(std::string_view text);

/// The candidate that `word` is most likely a slip for, if any is close.
std::optional<std::string> near_miss(std::string_view word, const Strings& candidates);
/// " Did you mean X?", or nothing.
std::string did_you_mean(std::string_view word, const Strings& candidates);

}  // namespace tieout
