#pragma once

#include "cli/options.h"
#include "replay/billing/register.h"

namespace tieout::cli {

/// What to compare, from one invoice's ID or two, narrowed by --period, --rule, --party and --subject.
struct Comparison {
  billing::Scope scope;
  uint64_t from = 0;
  uint64_t to = 0;
};
/// With no `second`, the later point is `size`.
Comparison comparison_of(const Args& args, const Calendar& calendar, const billing::Issue& first,
                         const billing::Issue* second, uint64_t size);

}  // namespace tieout::cli
