#pragma once
// Each fuzzer defines try_input(). It may refuse or fail a check; anything else that it throws is a bug.

#include "ledger/base/bytes.h"
#include "ledger/base/error.h"

namespace tieout::fuzz {

void try_input(ByteView bytes);

inline void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(property);
}

}  // namespace tieout::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): each fuzzer is one file.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  try {
    tieout::fuzz::try_input({data, size});
  } catch (const tieout::Refusal&) {
    return 0;
  } catch (const tieout::CheckFailure&) {
    return 0;
  }
  return 0;
}
