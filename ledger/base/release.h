#pragma once

#include <string_view>

namespace tieout {

/// This build's version, such as "1.0.0".
std::string_view release();

}  // namespace tieout
