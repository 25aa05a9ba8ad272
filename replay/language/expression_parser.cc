#include "replay/language/expression_parser.h"

#include <algorithm>

namespace tieout::lang {
namespace {

using Form = Expr::Form;

/// Loosest first.
enum Level : uint8_t { kOr, kAnd, kNot, kCompare, kOtherwise, kSum, kProduct, kUnary };

std::optional<Level> level_of(const Token& token) {
  const std::string_view word = token.spelling;
  if (word == "or") return kOr;
  if (word == "and") return kAnd;
  if (word == "==" || word == "!=" || word == "<" || word == "<=" || word == ">" || word == ">=" ||
      word == "in") {
    return kCompare;
  }
  if (word == "otherwise") return kOtherwise;
  if (word == "+" || word == "-") return kSum;
  if (word == "*" || word == "/") return kProduct;
  return std::nullopt;
}

bool is_bare_arithmetic(const Expr& expr) {
  return expr.form == Form::infix && !expr.bracketed && contains({"+", "-", "*", "/"}, expr.word);
}

std::string_view inside_quotes(const Token& token) {
  return token.spelling.substr(1, token.spelling.size() - 2);
}

class ExpressionParser {
 public:
  explicit ExpressionParser(Tokens& tokens) : tokens_(tokens) {}

  Expr expression() { return binary(kOr); }

  Expr literal(bool in_list) {
    const Span start = tokens_.peek().span;
    if (!in_list && tokens_.at("rows") && tokens_.peek(1).spelling == "(") return records();
    if (!in_list && tokens_.accept("[")) {
      std::vector<Expr> items;
      while (!tokens_.accept("]")) {
        items.push_back(literal(true));
        if (!tokens_.at("]")) tokens_.expect(",");
      }
      return make(Form::list, start, "", std::move(items));
    }
    Expr value;
    if (tokens_.peek().type == Token::text) {
      value.form = Form::text;
      value.word = parse_text(tokens_, "a text");
    } else if (tokens_.peek().type == Token::date) {
      value.form = Form::date;
      value.date = parse_date(tokens_);
    } else if (tokens_.at("true") || tokens_.at("false")) {
      value.form = Form::flag;
      value.flag = tokens_.take().spelling == "true";
    } else {
      number(value);
    }
    value.span = tokens_.since(start);
    return value;
  }

 private:
  /// rows (LABEL, ...) [(VALUE, ...), ...]
  Expr records() {
    tokens_.require_second_language("`rows`");
    const Span start = tokens_.take().span;
    Strings labels;
    for (tokens_.expect("("); labels.empty() || tokens_.accept(",");) labels.push_back(label(labels));
    tokens_.expect(")");
    tokens_.expect("[");
    std::vector<Expr> rows;
    while (!tokens_.accept("]")) {
      const Span opening = tokens_.peek().span;
      std::vector<Expr> values;
      for (tokens_.expect("("); values.empty() || tokens_.accept(",");) values.push_back(literal(true));
      tokens_.expect(")");
      if (values.size() != labels.size())
        tokens_.source().error(tokens_.since(opening), "a row has {}: {}", count_of(labels.size(), "value"),
                               join(labels));
      rows.push_back(make(Form::list, opening, "", std::move(values)));
      if (!tokens_.at("]")) tokens_.expect(",");
    }
    Expr list = make(Form::list, start, "", std::move(rows));
    list.labels = std::move(labels);
    return list;
  }

  std::string label(const Strings& earlier) {
    const Token& token = tokens_.expect_name("a column's name");
    if (contains(earlier, token.spelling))
      tokens_.source().error(token.span, "{} is named twice", token.spelling);
    return std::string(token.spelling);
  }

  void number(Expr& value) {
    const bool negative = tokens_.accept("-");
    if (tokens_.peek().type == Token::unit)
      tokens_.source().error(tokens_.peek().span, "a unit follows its number, as in 100 $/MWh");
    const Token& digits = tokens_.expect(Token::number, "a value");
    const auto parsed = Decimal::parse(digits.spelling);
    if (!parsed || parsed->scale() > kMaxInputDecimals ||
        parsed->abs() >= Decimal(power_of_ten(kMaxInputWholeDigits))) {
      tokens_.source().error(digits.span,
                             "a number has up to {} digits, then perhaps a point and 1 to {} decimals",
                             kMaxInputWholeDigits, kMaxInputDecimals);
    }
    value.form = Form::number;
    value.number = negative ? -*parsed : *parsed;
    const bool is_in_months =
        tokens_.language() > 1 && tokens_.at("month") && tokens_.peek(1).spelling != "=";
    if (tokens_.peek().type == Token::unit || is_in_months) value.unit = Unit::parse(tokens_.take().spelling);
  }

  Expr make(Form form, Span start, std::string_view word, std::vector<Expr> operands) const {
    Expr expr{form, tokens_.since(start), std::string(word), std::move(operands)};
    for (const Expr& operand : expr.operands) expr.height = std::max(expr.height, operand.height + 1);
    if (expr.height > kMaxNesting) too_deep(expr.span);
    return expr;
  }

  template <typename... Operands>
  static std::vector<Expr> list_of(Operands... operands) {
    std::vector<Expr> list;
    (list.push_back(std::move(operands)), ...);
    return list;
  }

  [[noreturn]] void too_deep(Span span) const {
    tokens_.source().error(span, "this goes more than {} levels deep. Give a part of it a name.",
                           kMaxNesting);
  }

  Expr binary(Level lowest) {
    const Span start = tokens_.peek().span;
    if (++depth_ > kMaxNesting) too_deep(start);
    Expr left = prefix(lowest);
    for (auto level = level_of(tokens_.peek()); level && *level >= lowest; level = level_of(tokens_.peek())) {
      const std::string_view word = tokens_.take().spelling;
      Expr right = binary(static_cast<Level>(*level + 1));
      left = make(Form::infix, start, word, list_of(std::move(left), std::move(right)));
      if (*level == kOtherwise && std::ranges::any_of(left.operands, is_bare_arithmetic)) {
        tokens_.source().error(left.span,
                               "this can be read two ways. Put brackets around `otherwise` with its two "
                               "sides, or around the arithmetic.");
      }
      if (*level == kCompare && level_of(tokens_.peek()) == kCompare) {
        tokens_.source().error(tokens_.peek().span, "comparisons do not chain. Join two with `and`.");
      }
    }
    --depth_;
    return left;
  }

  Expr prefix(Level lowest) {
    const Span start = tokens_.peek().span;
    if (tokens_.accept("if")) {
      Expr condition = expression();
      if (tokens_.at("=")) tokens_.source().error(tokens_.peek().span, "write == to compare");
      tokens_.expect("then");
      Expr yes = expression();
      tokens_.expect("else");
      Expr no = expression();
      return make(Form::choice, start, "", list_of(std::move(condition), std::move(yes), std::move(no)));
    }
    if (tokens_.accept("not"))
      return make(Form::prefix, start, "not", list_of(binary(std::max(lowest, kNot))));
    if (tokens_.at("-") && tokens_.peek(1).type != Token::number) {
      tokens_.take();
      return make(Form::prefix, start, "-", list_of(binary(kUnary)));
    }
    Expr value = postfix();
    if (!tokens_.accept("on")) return value;
    Expr day = postfix();
    return make(Form::infix, start, "on", list_of(std::move(value), std::move(day)));
  }

  Expr postfix() {
    const Span start = tokens_.peek().span;
    Expr value = primary();
    while (true) {
      if (tokens_.accept(".")) {
        const std::string_view word = tokens_.expect(Token::word, "a name").spelling;
        value = make(Form::member, start, word, list_of(std::move(value)));
      } else if (tokens_.accept("[")) {
        value = index(std::move(value), start);
      } else {
        return value;
      }
    }
  }

  Expr index(Expr target, Span start) {
    const bool is_labelled = tokens_.peek(1).spelling == ":";
    if (is_labelled) tokens_.require_second_language("COLUMN: VALUE between brackets");
    std::vector<Expr> operands = list_of(std::move(target));
    Strings labels;
    while (operands.size() == 1 || tokens_.accept(",")) {
      if (is_labelled) {
        labels.push_back(label(labels));
        tokens_.expect(":");
      }
      operands.push_back(expression());
    }
    tokens_.expect("]");
    Expr indexed = make(Form::index, start, "", std::move(operands));
    indexed.labels = std::move(labels);
    return indexed;
  }

  Expr primary() {
    const Token& token = tokens_.peek();
    if (tokens_.accept("(")) {
      Expr inner = expression();
      tokens_.expect(")");
      inner.bracketed = true;
      return inner;
    }
    if (tokens_.accept("none")) return {Form::none, token.span};
    if (token.type != Token::word || is_reserved(token.spelling)) return literal(false);
    tokens_.take();
    if (!tokens_.accept("(")) return {Form::name, token.span, std::string(token.spelling)};
    std::vector<Expr> operands = list_of(expression());
    if (tokens_.accept("for")) return aggregate(token, std::move(operands));
    while (tokens_.accept(",")) operands.push_back(expression());
    tokens_.expect(")");
    return make(Form::call, token.span, token.spelling, std::move(operands));
  }

  Expr aggregate(const Token& function, std::vector<Expr> operands) {
    std::string variable;
    Cadence cadence = Cadence::hour;
    if (tokens_.accept("each")) {
      if (tokens_.at("day")) tokens_.require_second_language("`for each day`");
      if (tokens_.accept("day")) cadence = Cadence::day;
      if (cadence == Cadence::hour) tokens_.expect("hour");
    } else {
      variable = tokens_.expect_name("a name for each row, or `each hour`").spelling;
      tokens_.expect("in");
      operands.push_back(postfix());
    }
    if (tokens_.accept("where")) operands.push_back(expression());
    tokens_.expect(")");
    Expr expr = make(variable.empty() ? Form::over_periods : Form::over_rows, function.span,
                     function.spelling, std::move(operands));
    expr.variable = variable;
    expr.cadence = cadence;
    return expr;
  }

  Tokens& tokens_;
  int depth_ = 0;
};

}  // namespace

Expr parse_expression(Tokens& tokens) { return ExpressionParser(tokens).expression(); }

Expr parse_literal(Tokens& tokens) { return ExpressionParser(tokens).literal(false); }

Day parse_date(Tokens& tokens) {
  const Token& token = tokens.expect(Token::date, "a date such as 2001-01-01");
  const auto day = Day::parse(token.spelling);
  if (!day) tokens.source().error(token.span, "there is no such date");
  return *day;
}

std::string parse_text(Tokens& tokens, std::string_view what) {
  const Token& token = tokens.expect(Token::text, what);
  std::string text = unescape(inside_quotes(token));
  if (!is_plain_line(text))
    tokens.source().error(token.span, "this text holds a control character. Remove it.");
  return text;
}

std::vector<Expr> parse_message(Tokens& tokens) {
  const Token& token = tokens.peek();
  parse_text(tokens, "a message in quotes");
  const SourceText& source = tokens.source();
  const uint32_t end = token.span.end - 1;
  const auto next = [&](char brace, uint32_t from) {
    while (from < end && source.text[from] != brace) from += source.text[from] == '\\' ? 2U : 1U;
    return std::min(from, end);
  };
  std::vector<Expr> parts;
  for (uint32_t at = token.span.begin + 1; at < end;) {
    const uint32_t open = next('{', at);
    if (open > at) parts.push_back({Form::text, {at, open}, unescape(source.at({at, open}))});
    if (open == end) break;
    const uint32_t close = next('}', open);
    if (close == end) source.error({open, open + 1}, "this brace is never closed");
    Tokens inner(source, {open + 1, close}, tokens.language());
    parts.push_back(parse_expression(inner));
    if (inner.peek().type != Token::end) inner.unexpected("`}`");
    at = close + 1;
  }
  if (parts.empty()) source.error(token.span, "a message must say something");
  return parts;
}

}  // namespace tieout::lang
