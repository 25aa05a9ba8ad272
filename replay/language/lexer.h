#pragma once

#include <vector>

#include "ledger/base/text.h"
#include "replay/language/source_text.h"

namespace tieout::lang {

struct Token {
  enum Type : uint8_t { word, number, date, text, unit, symbol, end };

  Type type = end;
  Span span;
  std::string_view spelling;  ///< as written, quotes included
};

/// A cursor over the tokens of part of a text, which must outlive it.
class Tokens {
 public:
  /// The words `language 2` at the start override `language`.
  Tokens(const SourceText& source, Span span, int language = 1);

  int language() const { return language_; }
  /// Refuses the next token in language 1.
  void require_second_language(std::string_view what) const;

  const SourceText& source() const { return source_; }
  const Token& peek(size_t ahead = 0) const { return tokens_[std::min(next_ + ahead, tokens_.size() - 1)]; }
  const Token& take();
  /// From the start of `first` to the end of the last token taken.
  Span since(Span first) const { return {first.begin, tokens_[next_ - 1].span.end}; }

  bool at(std::string_view spelling) const { return peek().spelling == spelling; }
  bool accept(std::string_view spelling);
  void expect(std::string_view spelling);
  const Token& expect(Token::Type type, std::string_view what);
  /// A word that the language does not reserve.
  const Token& expect_name(std::string_view what);
  [[noreturn]] void unexpected(std::string_view wanted) const;

 private:
  const SourceText& source_;
  std::vector<Token> tokens_;
  size_t next_ = 0;
  int language_;
};

bool is_reserved(std::string_view word);
/// What stands between a text's quotes. Escapes are undone, and a line break with its indentation is one
/// space.
std::string unescape(std::string_view inside);
/// The opposite, quotes included.
std::string quote(std::string_view text);

/// Refuses something that language 1 lacks.
[[noreturn]] void refuse_in_first_language(const SourceText& source, Span span, std::string_view what);

}  // namespace tieout::lang
