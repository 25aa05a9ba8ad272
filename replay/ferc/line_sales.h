#pragma once

#include "replay/ferc/sales.h"

namespace tieout::ferc {

/// From our own lines; with an issue, from those that it billed.
std::unique_ptr<Sales> sales_of_lines(const Figures& figures, const billing::Issue* issue, FormsRule& forms);

}  // namespace tieout::ferc
