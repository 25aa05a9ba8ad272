#pragma once
// Rows of text as an aligned table, CSV or JSON.

#include "cli/command.h"
#include "cli/output/terminal.h"
#include "replay/documents/heading.h"

namespace tieout::cli {

using documents::Heading;
using documents::Headings;
using documents::in_dollars;
using documents::numeric;
using documents::text_headings;
using documents::true_or_false;

enum class Format : uint8_t { table, csv, json };
Format format_of(const Args& args);

/// Prints nothing before finish().
class Listing {
 public:
  Listing(Format format, Headings columns);

  void add(const Strings& row);
  size_t size() const { return size_; }
  /// In the table format, prints `if_empty` in place of a table with no rows.
  void finish(std::string_view if_empty = "");

  /// For CSV and JSON made elsewhere, as by encode(). JSON rows each start with a comma.
  void add_encoded(std::string_view rows);
  /// Safe on several threads.
  void encode(const Strings& row, std::string& out) const;

 private:
  void lay_out();
  void add_aligned(const Strings& row);

  Format format_;
  Headings columns_;
  HeldOutput output_;
  size_t size_ = 0;
  bool started_ = false;
  std::vector<Strings> first_rows_;  ///< that decide a table's widths
  std::vector<size_t> widths_;
  bool stacked_ = false;
};

using Facts = std::vector<std::pair<Heading, std::string>>;
/// Named facts about one thing: `sentence` in the table format, else one row.
void print_record(Format format, std::string_view sentence, const Facts& facts);

/// Under a table that --limit has cut short.
void say_how_many_more(uint64_t count, std::string_view noun);

/// A closing sentence: part of a table's output, and a notice beside CSV or JSON.
void conclude(Format format, const std::string& text);

}  // namespace tieout::cli
