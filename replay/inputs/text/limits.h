#pragma once
// Limits on users' files, far above real use. docs/inputs.md states them.

#include <cstddef>
#include <cstdint>

namespace tieout::inputs {

inline constexpr int kMaxZipDepth = 4;
inline constexpr uint64_t kMaxSheetBytes = uint64_t{512} << 20;
inline constexpr size_t kMaxRowBytes = 60'000;
inline constexpr size_t kMaxTextBytes = 1000;
inline constexpr uint32_t kMaxTitleRows = 50;
inline constexpr int kMaxIntervalDays = 366;
inline constexpr size_t kMaxStatementCodes = 2000;
/// A new name is compared with those in about this many of its table's rows, the nearest in time.
inline constexpr size_t kRowsComparedByName = 500'000;
/// An interval is stored hour by hour. These bound what one file's intervals may come to beyond their first
/// kFreeHours each.
inline constexpr int kFreeHours = 25;
inline constexpr uint64_t kMaxExpandedHours = 1'000'000;
inline constexpr uint64_t kMaxExpandedBytes = uint64_t{256} << 20;

}  // namespace tieout::inputs
