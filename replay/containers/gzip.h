#pragma once

#include "replay/containers/zip.h"

namespace tieout {

bool looks_like_gzip(const Content& content);
/// Within a zip's limits: its size is taken off `budget`. Every failure is a Refusal that starts with `name`.
Content gunzip(const Content& content, const std::string& name, uint64_t& budget);

}  // namespace tieout
