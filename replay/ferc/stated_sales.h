#pragma once

#include "replay/ferc/sales.h"

namespace tieout::ferc {

/// From what the issuer billed, with the statements that this one adjusts.
std::unique_ptr<Sales> sales_of_statement(const Figures& figures, const Statement& statement,
                                          FormsRule& forms);

}  // namespace tieout::ferc
