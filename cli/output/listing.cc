#include "cli/output/listing.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "replay/documents/csv.h"

namespace tieout::cli {
namespace {

void append_json(std::string& out, std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return c >= ' ' && c < 0x7F && c != '"' && c != '\\'; })) {
    out.append(1, '"').append(text).append(1, '"');
  } else {
    out += nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
  }
}

Strings names_of(const Headings& columns) {
  Strings names;
  for (const Heading& column : columns) names.push_back(column.name);
  return names;
}

}  // namespace

Format format_of(const Args& args) {
  const std::string name = args.get("--format");
  return name == "csv" ? Format::csv : name == "json" ? Format::json : Format::table;
}

Listing::Listing(Format format, Headings columns) : format_(format), columns_(std::move(columns)) {
  if (format == Format::csv) output_.add(join(names_of(columns_), ",") + "\n");
}

void Listing::encode(const Strings& row, std::string& out) const {
  if (format_ == Format::csv) {
    documents::append_csv_row(row, out);
    return;
  }
  for (size_t i = 0; i < row.size(); ++i) {
    append_json(out.append(i == 0 ? ",\n  {" : ", "), columns_[i].name);
    out += ": ";
    if (columns_[i].kind == Heading::Kind::flag) {
      out += row[i];
    } else {
      append_json(out, row[i]);
    }
  }
  out += '}';
}

void Listing::add_encoded(std::string_view rows) {
  if (format_ == Format::json && !started_ && !rows.empty()) {
    output_.add("[");
    rows.remove_prefix(1);
    started_ = true;
  }
  output_.add(rows);
}

void Listing::add(const Strings& row) {
  constexpr size_t kRowsMeasured = 5000;
  ++size_;
  if (format_ != Format::table) {
    std::string text;
    encode(row, text);
    add_encoded(text);
    return;
  }
  Strings shown;
  for (size_t i = 0; i < row.size(); ++i)
    shown.push_back(columns_[i].kind == Heading::Kind::dollars && !row[i].empty()
                        ? group_thousands(row[i])
                        : replace_all(printable(row[i]), "\n", " "));
  if (started_) {
    add_aligned(shown);
    return;
  }
  first_rows_.push_back(std::move(shown));
  if (first_rows_.size() == kRowsMeasured) lay_out();
}

void Listing::lay_out() {
  constexpr size_t kNarrowestLast = 24;
  started_ = true;
  for (const Heading& column : columns_) widths_.push_back(column.name.size());
  for (const Strings& row : first_rows_) {
    for (size_t i = 0; i < row.size(); ++i) widths_[i] = std::max(widths_[i], text_width(row[i]));
  }
  // On a terminal the last column wraps. If that is not enough, each row becomes a short list.
  const size_t before_last = std::accumulate(widths_.begin(), widths_.end() - 1, 2 * (widths_.size() - 1));
  stacked_ = before_last + std::min(widths_.back(), kNarrowestLast) > terminal_width().value_or(SIZE_MAX);
  if (!stacked_) add_aligned(names_of(columns_));
  for (const Strings& row : first_rows_) add_aligned(row);
}

void Listing::add_aligned(const Strings& row) {
  static const size_t width = terminal_width().value_or(SIZE_MAX);
  std::string line;
  if (stacked_) {
    Strings facts;
    for (size_t i = 1; i < row.size(); ++i) {
      if (!row[i].empty()) facts.push_back(fmt::format("{}:\u00A0{}", columns_[i].name, row[i]));
    }
    output_.add(replace_all(
        fmt::format("{}\n{}\n", row[0], wrapped(join(facts, "  "), "    ", "    ", width)), "\u00A0", " "));
    return;
  }
  for (size_t i = 0; i < row.size(); ++i) {
    const std::string padding(widths_[i] - std::min(widths_[i], text_width(row[i])), ' ');
    if (columns_[i].kind == Heading::Kind::text && i + 1 == row.size()) {
      line = wrapped(row[i], line, std::string(text_width(line), ' '), width);
    } else {
      line += (columns_[i].kind == Heading::Kind::text ? row[i] + padding : padding + row[i]) + "  ";
    }
  }
  output_.add(line.substr(0, line.find_last_not_of(' ') + 1) + "\n");
}

void Listing::finish(std::string_view if_empty) {
  if (format_ == Format::json) output_.add(started_ ? "\n]\n" : "[]\n");
  if (format_ == Format::table && !started_ && size_ > 0) lay_out();
  output_.release();
  if (format_ == Format::table && size_ == 0 && !if_empty.empty()) say(if_empty);
}

void print_record(Format format, std::string_view sentence, const Facts& facts) {
  if (format == Format::table) {
    say(sentence);
    return;
  }
  Headings names;
  Strings values;
  for (const auto& [name, value] : facts) {
    names.push_back(name);
    values.push_back(value);
  }
  Listing listing(format, names);
  listing.add(values);
  listing.finish();
}

void say_how_many_more(uint64_t count, std::string_view noun) {
  say(fmt::format("... and {}. --limit N shows more, and --format csv all.", count_of(count, noun)));
}

void conclude(Format format, const std::string& text) { format == Format::table ? say(text) : notice(text); }

}  // namespace tieout::cli
