#pragma once

#include "replay/language/lexer.h"
#include "replay/language/syntax.h"

namespace tieout::lang {

/// What follows the word `table`.
TableSyntax parse_table(Tokens& tokens);

}  // namespace tieout::lang
