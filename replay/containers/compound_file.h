#pragma once
// The container of Office files before 2007, and of later ones that have a password.

#include "replay/containers/content.h"

namespace tieout {

bool looks_like_compound_file(const Content& content);
/// A stream at its top, or nothing if it has none of that name. Every failure is a Refusal that starts with
/// `shown`.
std::optional<Bytes> compound_stream(const Content& content, std::string_view stream,
                                     const std::string& shown);

}  // namespace tieout
