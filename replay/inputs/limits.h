#pragma once
// Limits on users' files, far above real use. docs/inputs.md states them.

#include <cstddef>
#include <cstdint>

namespace tieout::inputs {

inline constexpr uint64_t kMaxFileBytes = uint64_t{16} << 30;
/// Of everything in one zip, the zips in it included.
inline constexpr uint64_t kMaxUnzippedBytes = uint64_t{16} << 30;
/// Real tables shrink about twentyfold. Checked above kRatioAppliesFrom bytes.
inline constexpr uint64_t kMaxZipRatio = 500;
inline constexpr uint64_t kRatioAppliesFrom = uint64_t{32} << 20;
inline constexpr uint64_t kMaxZipMembers = 50'000;
inline constexpr int kMaxZipDepth = 4;
inline constexpr uint64_t kMaxSheetBytes = uint64_t{512} << 20;
inline constexpr size_t kMaxRowBytes = 60'000;
inline constexpr size_t kMaxTextBytes = 1000;
inline constexpr uint32_t kMaxTitleRows = 50;
inline constexpr int kMaxIntervalDays = 366;
inline constexpr size_t kMaxStatementCodes = 2000;
/// An interval is stored hour by hour. These bound what one file's intervals may come to beyond their first
/// kFreeHours each.
inline constexpr int kFreeHours = 25;
inline constexpr uint64_t kMaxExpandedHours = 1'000'000;
inline constexpr uint64_t kMaxExpandedBytes = uint64_t{256} << 20;

}  // namespace tieout::inputs
