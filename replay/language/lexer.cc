#include "replay/language/lexer.h"

#include <algorithm>
#include <array>

#include "replay/core/table.h"

namespace tieout::lang {
namespace {

constexpr size_t kMaxNameBytes = 64;

/// Text pasted from a document has these.
constexpr std::string_view kNoBreakSpace = "\u00A0";

bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
bool is_space(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }

size_t run_of(std::string_view text, size_t from, bool (*belongs)(char)) {
  while (from < text.size() && belongs(text[from])) ++from;
  return from;
}

/// The length of the longest unit that starts `text`, or 0.
size_t unit_length(std::string_view text, int language) {
  constexpr size_t kLongestUnit = 24;
  constexpr std::string_view kPerMonth = "-month";
  size_t longest = 0;
  for (size_t end = 0; end < std::min(text.size(), kLongestUnit); ++end) {
    const size_t start = end;
    end = text[end] == '$' ? end + 1 : run_of(text, end, is_word_character);
    const auto part = Unit::parse(text.substr(start, end - start));
    // By itself, `month` is a word.
    if (!part || (language == 1 && !part->is_of_first_format()) || (start == 0 && part == kMonths)) break;
    if (language > 1 && text.substr(end).starts_with(kPerMonth)) {
      const size_t further = run_of(text, end + 1, is_word_character);
      if (Unit::parse(text.substr(start, further - start))) end = further;
    }
    longest = end;
    if (end == text.size() || text[end] != '/') break;
  }
  return longest;
}

size_t text_length(const SourceText& source, std::string_view rest, uint32_t at) {
  for (size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == '"') return i + 1;
    if (rest[i] == '\\') ++i;
  }
  source.error({at, at + 1}, "this text has no closing quote");
}

/// The type and length of the token that starts `rest`.
std::pair<Token::Type, size_t> scan(const SourceText& source, std::string_view rest, uint32_t at,
                                    int language) {
  const char first = rest[0];
  if (const size_t length = unit_length(rest, language)) return {Token::unit, length};
  if (is_letter(first) || first == '_') return {Token::word, run_of(rest, 0, is_word_character)};
  if (first == '"') return {Token::text, text_length(source, rest, at)};
  if (is_digit(first)) {
    const size_t whole = run_of(rest, 0, is_digit);
    if (whole == 4 && rest.size() >= 10 && rest[4] == '-' && is_digit(rest[5]) && rest[7] == '-')
      return {Token::date, 10};
    if (rest.substr(whole).starts_with(',') && run_of(rest, whole + 1, is_digit) == whole + 4) {
      source.error({at, at + static_cast<uint32_t>(whole + 4)},
                   "a number has no thousands separator. Between two numbers, put a space after the comma.");
    }
    return {Token::number, rest.substr(whole).starts_with('.') ? run_of(rest, whole + 1, is_digit) : whole};
  }
  for (const std::string_view pair : {"==", "!=", "<=", ">="}) {
    if (rest.starts_with(pair)) return {Token::symbol, 2};
  }
  if (std::string_view("+-*/<>=(){}[],.:").find(first) != std::string_view::npos) return {Token::symbol, 1};
  const auto length = static_cast<uint32_t>(std::max<size_t>(utf8_length(rest), 1));
  source.error({at, at + length}, "the character {} has no meaning here. Use + - * / and straight quotes.",
               rest.substr(0, length));
}

}  // namespace

Tokens::Tokens(const SourceText& source, Span span, int language) : source_(source), language_(language) {
  for (uint32_t at = span.begin; at < span.end;) {
    const std::string_view rest = source.at({at, span.end});
    if (is_space(rest[0])) {
      ++at;
    } else if (rest.starts_with(kNoBreakSpace)) {
      at += static_cast<uint32_t>(kNoBreakSpace.size());
    } else if (rest[0] == '#') {
      at += static_cast<uint32_t>(std::min(rest.find('\n'), rest.size()));
    } else {
      const auto [type, length] = scan(source, rest, at, language_);
      const Span place{at, at + static_cast<uint32_t>(length)};
      if (type == Token::word && length > kMaxNameBytes)
        source.error(place, "a name can have at most {} characters", kMaxNameBytes);
      tokens_.push_back({type, place, rest.substr(0, length)});
      at = place.end;
      if (tokens_.size() == 2 && tokens_[0].spelling == "language" && tokens_[1].spelling == "2")
        language_ = 2;
    }
  }
  const uint32_t end = tokens_.empty() ? span.begin : tokens_.back().span.end;
  tokens_.push_back({Token::end, {end, end}, ""});
}

void Tokens::require_second_language(std::string_view what) const {
  if (language_ == 1) refuse_in_first_language(source_, peek().span, what);
}

const Token& Tokens::take() {
  const Token& token = peek();
  if (token.type != Token::end) ++next_;
  return token;
}

bool Tokens::accept(std::string_view spelling) {
  const bool found = at(spelling);
  if (found) take();
  return found;
}

void Tokens::expect(std::string_view spelling) {
  if (!accept(spelling)) unexpected(fmt::format("`{}`", spelling));
}

const Token& Tokens::expect(Token::Type type, std::string_view what) {
  if (peek().type != type) unexpected(what);
  return take();
}

const Token& Tokens::expect_name(std::string_view what) {
  if (is_reserved(peek().spelling) || peek().type == Token::unit) {
    source_.error(peek().span, "expected {}, and `{}` is a word of the language. Choose another.", what,
                  peek().spelling);
  }
  return expect(Token::word, what);
}

void Tokens::unexpected(std::string_view wanted) const {
  constexpr size_t kShown = 30;
  const std::string_view found = peek().spelling;
  if (contains({"kW", "kWh"}, peek(found == "/" ? 1 : 0).spelling)) require_second_language("kW");
  source_.error(peek().span, "expected {}, found {}", wanted,
                peek().type == Token::end
                    ? "the end"
                    : fmt::format("`{}`", found.substr(0, std::min(kShown, found.find('\n')))));
}

bool is_reserved(std::string_view word) {
  constexpr std::array<std::string_view, 17> kReserved{"and",  "each", "else", "false", "for",  "if",
                                                       "in",   "none", "not",  "on",    "or",   "otherwise",
                                                       "says", "then", "true", "when",  "where"};
  return std::ranges::find(kReserved, word) != kReserved.end();
}

std::string unescape(std::string_view inside) {
  std::string text;
  for (size_t i = 0; i < inside.size(); ++i) {
    if (inside[i] == '\r' || inside[i] == '\n') {
      i = run_of(inside, i, is_space) - 1;
      text += ' ';
    } else {
      if (inside[i] == '\\' && i + 1 < inside.size()) ++i;
      text += inside[i];
    }
  }
  return text;
}

std::string quote(std::string_view text) {
  return '"' + replace_all(replace_all(text, "\\", "\\\\"), "\"", "\\\"") + '"';
}

void refuse_in_first_language(const SourceText& source, Span span, std::string_view what) {
  source.error(span, "language 1 does not have {}. Start the file with `language 2`.", what);
}

}  // namespace tieout::lang
