#include "replay/documents/html.h"

#include "replay/embedded.h"

namespace tieout::documents {

Html::Html(std::string_view text) {
  static const std::string_view kSpecial = "&<>\"";
  for (const char c : printable(text)) {
    const size_t special = kSpecial.find(c);
    markup_ += special == std::string_view::npos ? std::string_view(&c, 1)
                                                 : std::array{"&amp;", "&lt;", "&gt;", "&quot;"}.at(special);
  }
}

Html Html::trusted(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

Html tag(std::string_view opening, const Html& content) {
  return Html::trusted(
      fmt::format("<{}>{}</{}>", opening, content.markup(), opening.substr(0, opening.find(' '))));
}

Html figure(const Decimal& dollars) {
  return (dollars < Decimal() ? "−" : "") + group_thousands(dollars.abs().to_string(2));
}

HtmlTable::HtmlTable(const Strings& headings) {
  for (const std::string& heading : headings) {
    numeric_.push_back(heading.starts_with('>'));
    head_ += numeric_.back() ? tag("th class=n", heading.substr(1)) : tag("th", heading);
  }
}

void HtmlTable::add(const std::vector<Html>& cells, bool is_total) {
  constexpr size_t kLongestWord = 24;
  Html row;
  for (size_t i = 0; i < cells.size(); ++i) {
    // A browser would break a date or a name at its hyphens.
    const bool one_word =
        cells[i].markup().size() <= kLongestWord && cells[i].markup().find(' ') == std::string::npos;
    row += tag(numeric_[i] ? "td class=n" : one_word ? "td class=w" : "td", cells[i]);
  }
  body_ += tag(is_total ? "tr class=total" : "tr", row) + "\n";
}

Html HtmlTable::html() const {
  return tag("div class=wide", tag("table", tag("thead", tag("tr", head_)) + tag("tbody", body_)));
}

Html facts(const std::vector<std::pair<std::string, Html>>& entries) {
  Html list;
  for (const auto& [name, value] : entries) list += tag("dt", name) + tag("dd", value);
  return tag("dl", list);
}

Html with_commands(std::string_view text) {
  const size_t open = text.find("`tieout ");
  const size_t close = open == std::string_view::npos ? open : text.find('`', open + 1);
  if (close == std::string_view::npos) return text;
  return Html(text.substr(0, open)) + tag("code", text.substr(open + 1, close - open - 1)) +
         with_commands(text.substr(close + 1));
}

Html bullets(const Strings& items) {
  Html list;
  for (const std::string& item : items) list += tag("li", with_commands(item));
  return tag("ul", list);
}

Html warning_boxes(const Strings& warnings) {
  Html boxes;
  for (const std::string& warning : warnings)
    boxes += tag(warning.starts_with("warning") ? "p class=warning" : "p class=remark", warning);
  return boxes;
}

void Page::add_section(const std::string& heading, const Html& content) {
  ++sections_;
  contents_ += tag(fmt::format("a href=\"#s{}\"", sections_), heading);
  body_ += tag(fmt::format("section id=s{}", sections_),
               tag("h2", tag("span", std::to_string(sections_)) + heading) + content) +
           "\n";
}

std::string Page::text() const {
  return fmt::format(
      "<!doctype html>\n<html lang=en><head><meta charset=utf-8>\n<meta name=viewport "
      "content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src "
      "'unsafe-inline'\">\n{}\n<style>\n{}</style></head>\n<body>{}</body></html>\n",
      tag("title", kind_ + ": " + title_).markup(), embedded_styles()[0].bytes,
      tag("main",
          tag("header", tag("p class=kind", kind_) + tag("h1", title_) + lead_ + tag("nav", contents_)) +
              body_)
          .markup());
}

}  // namespace tieout::documents
