#pragma once

#include "replay/ferc/netting.h"

namespace tieout::ferc {

/// Of some statements together, each with those that it adjusts. Where a charge's energy has no MWh for an
/// hour, those of our own lines stand in. Refuses energy that cannot be placed among purchases or sales.
Netting net_statements(const Figures& figures, std::span<const Statement* const> statements,
                       FormsRule& forms);

}  // namespace tieout::ferc
