#pragma once
// A leaf's hash covers the hash before it, a salt and an event. One chain of them cannot be computed in
// parallel, but stretches of it can, each from the hash that is said to stand before it.

#include <span>

#include "ledger/proof/hash.h"

namespace tieout {

inline constexpr size_t kSaltBytes = 16;
inline constexpr size_t kLeafHeadBytes = Hash::kSize + kSaltBytes;
inline constexpr size_t kStretches = 16;

inline size_t stretch_start(size_t stretch, size_t leaves) { return stretch * leaves / kStretches; }

using StretchHashes = std::array<Hash, kStretches>;

/// From the hash before each stretch to its last. `salts` has one for each event, and there are at least
/// kStretches. `all` gets every leaf's hash, unless it is empty. Nothing on a processor without lanes.
std::optional<StretchHashes> hash_stretches(const StretchHashes& befores, ByteView salts,
                                            std::span<const ByteView> events, std::span<Hash> all);

}  // namespace tieout
