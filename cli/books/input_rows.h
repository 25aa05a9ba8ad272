#pragma once
// Input events as the rows that would be ingested.

#include "cli/options/options.h"
#include "cli/output/listing.h"
#include "replay/catalog/held.h"
#include "replay/engine/settlement.h"
#include "replay/ingest/key_filter.h"

namespace tieout::cli {

/// Which of a table's rows COLUMN=VALUE, --period, --rule, --party and --subject ask for.
class RowFilter {
 public:
  RowFilter(const Args& args, const Books& books, const Table& table);

  Period period() const { return period_; }
  /// A party's rows are those that name it, or the subject of one of its lines.
  bool admits(std::string_view key, const Strings& row);
  /// Of the rows that it was asked about.
  const Names& names() const { return names_; }

 private:
  ingest::KeyFilter keys_;
  Period period_;
  Party party_;
  std::string subject_;
  std::set<std::string> partys_subjects_;
  Names names_;
};

/// The time columns, then the table's own.
Headings input_columns(const Table& table);
/// A retraction gives one row with empty values.
std::vector<Strings> input_rows(const Table& table, const HeldInput& input, const Calendar& calendar);

}  // namespace tieout::cli
