#pragma once
// Pages that need no network and run no script. Text becomes markup only by being escaped.

#include "ledger/base/text.h"
#include "replay/core/decimal.h"
#include "replay/documents/heading.h"

namespace tieout::documents {

class Html {
 public:
  Html() = default;
  // NOLINTBEGIN(google-explicit-constructor): text stands wherever markup can, and is escaped.
  Html(std::string_view text);
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}
  // NOLINTEND(google-explicit-constructor)
  /// For markup that holds no text of a user's.
  static Html trusted(std::string markup);

  Html& operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
  }
  friend Html operator+(Html a, const Html& b) { return a += b; }
  const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

/// `opening` is a tag's name with any attributes, and never a user's text.
Html tag(std::string_view opening, const Html& content);
Html link(std::string_view address, const Html& content);
/// For a tag's opening: a space, and NAME="VALUE" with the value escaped.
std::string attribute(std::string_view name, std::string_view value);
/// 1,234.50, with a true minus sign.
Html figure(const Decimal& dollars);
inline Html figure(Money amount) { return figure(amount.dollars()); }

/// The same with its sign: $1,234.50.
Html dollar_figure(const Decimal& dollars);

class HtmlTable {
 public:
  explicit HtmlTable(const Headings& headings);
  void add(const std::vector<Html>& cells, bool is_total = false) {
    add_row(is_total ? "tr class=total" : "tr", cells);
  }
  /// The row that the reader came for.
  void add_marked(const std::vector<Html>& cells) { add_row("tr class=marked aria-current=true", cells); }
  Html html() const;

 private:
  void add_row(std::string_view opening, const std::vector<Html>& cells);

  std::vector<bool> numeric_;
  Html head_;
  Html body_;
};

/// Names and their values, side by side.
Html facts(const std::vector<std::pair<std::string, Html>>& entries);
/// Headline figures, each under its name.
Html tiles(const std::vector<std::pair<std::string, Html>>& entries);
/// Sets in code whatever starts with `tieout and ends with a back quote.
Html with_commands(std::string_view text);
Html bullets(const Strings& items);
/// Set off from the text, each as the terminal gave it.
Html warning_boxes(const Strings& warnings);

/// What a page has when it is one of the explorer's, and not a document that stands alone.
struct Surroundings {
  Html menu;
  Html filters;
  bool reloads = false;  ///< by itself, after a moment
};
/// For the explorer's pages. It lets in their own style and forms, and nothing else.
const std::string& explorer_policy();

/// A whole document, with the house style.
class Page {
 public:
  Page(std::string kind, std::string title, Html lead)
      : kind_(std::move(kind)), title_(std::move(title)), lead_(std::move(lead)) {}

  void add_section(const std::string& heading, const Html& content);
  std::string text() const;
  std::string text(const Surroundings& surroundings) const;

 private:
  Html header(const Html& last) const;
  std::string framed(const std::string& head, const std::string& style, const Html& body) const;

  std::string kind_;
  std::string title_;
  Html lead_;
  Html contents_;
  Html body_;
  int sections_ = 0;
};

}  // namespace tieout::documents
