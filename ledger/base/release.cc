#include "ledger/base/release.h"

namespace tieout {

std::string_view release() { return TIEOUT_VERSION; }

}  // namespace tieout
