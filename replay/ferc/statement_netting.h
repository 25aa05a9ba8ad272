#pragma once

#include "replay/ferc/netting.h"

namespace tieout::ferc {

/// Of a statement, with those that it adjusts. Where its energy has no MWh, those of our own lines stand in.
/// Refuses energy that cannot be placed among purchases or sales.
Netting net_statement(const Figures& figures, const Statement& statement, FormsRule& forms);

}  // namespace tieout::ferc
