#include "replay/documents/html.h"

#include <algorithm>

#include "ledger/proof/hash.h"
#include "replay/embedded.h"

namespace tieout::documents {
namespace {

std::string style_sheet(std::string_view name) {
  return std::string(std::ranges::find(embedded_styles(), name, &EmbeddedFile::name)->bytes);
}
std::string explorer_style() { return style_sheet("page.css") + style_sheet("explorer.css"); }

std::string policy_allowing(const std::string& style) {
  return fmt::format("default-src 'none'; style-src 'sha256-{}'", to_base64(sha256(style).view()));
}

/// A browser would break a date or a name at its hyphens.
bool is_one_word(const Html& html) {
  constexpr size_t kLongestWord = 25;
  size_t length = 0;
  bool in_tag = false;
  for (const char c : html.markup()) {
    if (!in_tag && c != '<' && (c == ' ' || ++length > kLongestWord)) return false;
    in_tag = c == '<' || (in_tag && c != '>');
  }
  return true;
}

}  // namespace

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

std::string attribute(std::string_view name, std::string_view value) {
  return fmt::format(" {}=\"{}\"", name, Html(value).markup());
}

Html link(std::string_view address, const Html& content) {
  return tag("a" + attribute("href", address), content);
}

Html figure(const Decimal& dollars) {
  return (dollars < Decimal() ? "−" : "") + group_thousands(dollars.abs().to_string(2));
}

Html dollar_figure(const Decimal& dollars) { return replace_all(pretty_dollars(dollars), "-", "−"); }

HtmlTable::HtmlTable(const Headings& headings) {
  for (const Heading& heading : headings) {
    numeric_.push_back(heading.kind != Heading::Kind::text);
    head_ += tag(numeric_.back() ? "th class=n" : "th", heading.name);
  }
}

void HtmlTable::add_row(std::string_view opening, const std::vector<Html>& cells) {
  Html row;
  for (size_t i = 0; i < cells.size(); ++i)
    row += tag(numeric_[i] ? "td class=n" : is_one_word(cells[i]) ? "td class=w" : "td", cells[i]);
  body_ += tag(opening, row) + "\n";
}

Html HtmlTable::html() const {
  constexpr size_t kColumnsOnUprightPaper = 8;
  return tag(numeric_.size() > kColumnsOnUprightPaper ? "div class=\"wide many\"" : "div class=wide",
             tag("table", tag("thead", tag("tr", head_)) + tag("tbody", body_)));
}

Html facts(const std::vector<std::pair<std::string, Html>>& entries) {
  Html list;
  for (const auto& [name, value] : entries) list += tag("dt", name) + tag("dd", value);
  return tag("dl", list);
}

Html tiles(const std::vector<std::pair<std::string, Html>>& entries) {
  Html all;
  for (const auto& [name, value] : entries) all += tag("div", tag("span", name) + tag("b", value));
  return tag("div class=tiles", all);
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

Html Page::header(const Html& last) const {
  return tag("header", tag("p class=kind", kind_) + tag("h1", title_) + lead_ + last);
}

std::string Page::framed(const std::string& head, const std::string& style, const Html& body) const {
  return fmt::format(
      "<!doctype html>\n<html lang=en><head><meta charset=utf-8>\n<meta name=viewport "
      "content=\"width=device-width,initial-scale=1\">\n{}{}\n<style>{}</style></head>\n<body>{}</body></"
      "html>\n",
      head, tag("title", kind_ + ": " + title_).markup(), style, body.markup());
}

std::string Page::text() const {
  const std::string style = style_sheet("page.css");
  return framed(
      fmt::format("<meta http-equiv=Content-Security-Policy content=\"{}\">\n", policy_allowing(style)),
      style, tag("main", header(tag("nav", contents_)) + body_));
}

std::string Page::text(const Surroundings& surroundings) const {
  return framed(surroundings.reloads ? "<meta http-equiv=refresh content=2>\n" : "", explorer_style(),
                tag("a class=skip href=#page", "Skip to the page") + surroundings.menu +
                    tag("main id=page", header(surroundings.filters) + body_));
}

const std::string& explorer_policy() {
  static const std::string policy =
      policy_allowing(explorer_style()) + "; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
  return policy;
}

}  // namespace tieout::documents
