#pragma once
// Include this before any Cap'n Proto header. In C++20, clang rejects capnp/blob.h of version 0.9 unless
// these two comparisons exist.

#include <kj/string.h>

namespace kj {
inline bool operator==(const char* a, const StringPtr& b) { return b.operator==(StringPtr(a)); }
inline bool operator!=(const char* a, const StringPtr& b) { return !b.operator==(StringPtr(a)); }
}  // namespace kj
