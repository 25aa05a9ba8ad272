#pragma once

#include "replay/language/lexer.h"
#include "replay/language/syntax.h"

namespace tieout::lang {

Expr parse_expression(Tokens& tokens);
/// A number with its sign and unit, a text, a date, true, false, or a list of those.
Expr parse_literal(Tokens& tokens);
Day parse_date(Tokens& tokens);
std::string parse_text(Tokens& tokens, std::string_view what);
/// A text with {expressions} in it.
std::vector<Expr> parse_message(Tokens& tokens);

}  // namespace tieout::lang
