#include "cli/explorer/parts.h"

#include "cli/books/open_books.h"
#include "replay/documents/charts.h"

namespace tieout::explorer {
namespace {

constexpr size_t kRowsAtATime = 250;

/// From 0.
size_t first_row(const View& view, const std::string& list, size_t size) {
  if (view.address().get("list") != list) return 0;
  const std::optional<uint64_t> from = parse_count(view.address().get("from"));
  if (!from || *from == 0 || *from > std::max<size_t>(size, 1))
    refuse("the list has no row {}. It can show {}.", view.address().get("from"), count_of(size, "row"));
  return *from - 1;
}

/// `rows` start at `first`, of `size` in all, of which `kept` can be shown.
Html list_html(const View& view, const List& list, std::span<const Row> rows, size_t first, size_t kept,
               size_t size) {
  if (size == 0) return list.if_empty.empty() ? Html() : tag("p", list.if_empty);
  documents::Headings headings;
  for (const Shown& column : list.columns) headings.push_back(column.heading);
  documents::HtmlTable table(headings);
  for (const Row& row : rows) {
    std::vector<Html> cells;
    cells.reserve(list.columns.size());
    for (const Shown& column : list.columns) cells.push_back(column.cell(row));
    list.is_marked&& list.is_marked(row) ? table.add_marked(cells) : table.add(cells);
  }
  if (!list.total.empty()) table.add(list.total, true);
  if (rows.size() == size) return table.html();
  const size_t end = first + rows.size();
  const auto from = [&](size_t row, const char* label) {
    return documents::link(view.address().listing_from(list.name, row + 1).text() + "#" + list.name, label);
  };
  Html pager = tag(
      "span",
      fmt::format("Rows {} to {} of {}.{}{}", grouped(first + 1), grouped(end), grouped(size),
                  list.total.empty() ? "" : " The total is of all.",
                  kept < size ? fmt::format(" Only the download has those after {}.", grouped(kept)) : ""));
  if (first > 0) pager += from(0, "First") + from(first - std::min(first, kRowsAtATime), "Previous");
  if (end < kept) pager += from(end, "Next") + from((kept - 1) / kRowsAtATime * kRowsAtATime, "Last");
  return tag("nav class=choices aria-label=Rows" + documents::attribute("id", list.name), pager) +
         table.html() + tag("nav class=choices aria-label=Rows", pager);
}

bool is_warning(const std::string& notice) {
  return lower_case(notice).starts_with("warning") || notice.starts_with(cli::kPartialResult) ||
         notice.starts_with("nothing was found");
}

}  // namespace

Html broken_at_slashes(std::string_view name) {
  if (name.find('/') == std::string_view::npos) return name;
  const size_t first = name.find('/') + 1;
  const size_t last = name.rfind('/') + 1;
  return tag("span class=part", name.substr(0, first)) +
         tag("span class=part", name.substr(first, last - first)) + tag("span class=part", name.substr(last));
}

Shown text_column(Heading heading, std::string column) {
  return {std::move(heading), [column = std::move(column)](const Row& row) { return Html(row[column]); }};
}

Shown number_column(const std::string& heading, std::string column) {
  return {numeric(heading), [column = std::move(column)](const Row& row) {
            return row[column].empty() ? Html() : Html(replace_all(group_thousands(row[column]), "-", "−"));
          }};
}

Shown dollars_column(const std::string& heading, std::string column) {
  return number_column(heading + ", $", std::move(column));
}

Shown link_column(Heading heading, std::string column, std::function<Address(const Row&)> target) {
  return {std::move(heading), [column = std::move(column), target = std::move(target)](const Row& row) {
            return row[column].empty() ? Html() : link(target(row), broken_at_slashes(row[column]));
          }};
}

Shown size_column(const Rows& rows, const std::string& column) {
  Decimal largest;
  for (const Row& row : rows)
    largest = std::max(largest, row[column].empty() ? Decimal() : row.number(column).abs());
  return {"", [=](const Row& row) {
            return row[column].empty() ? Html() : documents::size_bar(row.number(column), largest);
          }};
}

Html List::html(const View& view, const Rows& rows) const {
  const size_t first = first_row(view, name, rows.size());
  return list_html(view, *this, std::span(rows).subspan(first, std::min(kRowsAtATime, rows.size() - first)),
                   first, rows.size(), rows.size());
}

Html List::html(View& view) const {
  const Answer& answer = view.answer(name);
  const size_t first = first_row(view, name, answer.kept());
  return answered(
      view, name, answer,
      list_html(view, *this, answer.rows(first, kRowsAtATime), first, answer.kept(), answer.size()));
}

Html answered(const View& view, const std::string& name, const Answer& answer, const Html& content) {
  Html warnings;
  Html remarks;
  for (const std::string& notice : answer.notices()) {
    // A page may have made a notice a part of its content.
    if (content.markup().find(Html(sentence(notice)).markup()) != std::string::npos) continue;
    const Html text = documents::with_commands(sentence(notice));
    is_warning(notice) ? warnings += tag("p class=warning", text) : remarks += tag("div", text);
  }
  return warnings + content + (remarks.markup().empty() ? remarks : tag("div class=remark", remarks)) +
         view.credit(name);
}

Html answered_if_quick(View& view, const std::string& name,
                       const std::function<Html(const Answer&)>& content) {
  const Answer* answer = view.answer_if_quick(name);
  if (answer == nullptr)
    return tag("p class=remark role=status", "Not known yet: this is still being computed.");
  if (!answer->has_result())
    return tag("p class=warning", sentence(join(answer->notices(), "\n"))) + view.credit(name);
  return answered(view, name, *answer, content(*answer));
}

Html choices(const View& view, const std::string& label,
             const std::vector<std::pair<std::string, Address>>& links, const std::string& current) {
  Html all;
  for (const auto& [text, address] : links) {
    const bool is_current = text == current || address.text() == view.address().text();
    all += tag("a" + documents::attribute("href", address.text()) + (is_current ? " aria-current=page" : ""),
               text);
  }
  return tag("nav class=choices" + documents::attribute("aria-label", label), all);
}

std::string sentence(std::string text) {
  if (!text.ends_with('.') && !text.ends_with('?') && text.find('\n') == std::string::npos) text += '.';
  // A file's or a table's name keeps its case.
  const size_t word_end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz");
  if (word_end != std::string::npos && (text[word_end] == ' ' || text.starts_with("warning:")))
    text.replace(0, 1, upper_case(text.substr(0, 1)));
  return text;
}

}  // namespace tieout::explorer
