#pragma once

#include "replay/catalog/catalog.h"
#include "replay/containers/staging.h"
#include "replay/ingest/file_intake.h"
#include "replay/inputs/layout/find_layout.h"
#include "replay/inputs/rows/statement_reader.h"

namespace tieout::ingest {

/// `options`, and the mapping's columns.
inputs::Options with_columns(const inputs::Options& options, const Mapping& mapping);

/// A statement's files, as rows by the hour in which they start. The rows are ready after finish().
class StatementIntake final : public FileIntake, public StatementRows {
 public:
  struct Settings {
    /// Whether a date alone stands for its month. If lenient, only where every start is a month's first.
    bool firsts_are_months = false;
    /// If given, a row outside it is a problem.
    std::optional<Period> period = {};
    /// As in inputs::StatementHints. Unread columns then go unmentioned too.
    bool is_lenient = false;
    unsigned threads = 0;
    Progress progress = {};
    bool dates_are_midnights = false;
  };

  /// The catalog must outlive it.
  StatementIntake(const Catalog& catalog, const Mapping& mapping, Settings settings);

  /// Refuses if there were problems, or if rows overlap.
  void finish();
  /// After that, for digest_of() and require_signed_rows().
  void digest_signed_rows();
  /// Whether any document has a statement's header.
  bool has_found_header() const { return has_found_header_; }

  void read(Hour hour, HourRows& out) const override;
  std::string describe(RowPlace place) const override;

  const CodeTotals& codes() const { return codes_; }
  /// Of all the rows; empty if there is none.
  std::optional<Period> span() const { return span_; }
  /// What all the rows are totals of; empty if their spans differ, or are no whole hour, day or month.
  std::optional<Grain> grain() const {
    return grains_.size() > 1 ? std::nullopt : grains_.empty() ? Grain::hour : *grains_.begin();
  }
  bool has_subjects() const { return has_subjects_; }
  /// What the files give as the total of all the rows, if anything.
  std::optional<Decimal> stated_total() const { return stated_total_; }
  /// Each stated total that is not that of its rows, with its file, row and column.
  const Strings& unequal_totals() const { return unequal_totals_; }

  /// The rows as events of a statement that has a position, in order.
  void for_each_block(const Statement& statement, const std::function<void(PendingBlocks&)>& take) const;

 private:
  struct ReadDocument {
    Strings header;
    std::string start_heading = {};
    inputs::StatedTotals totals = {};
    size_t digest = 0;  ///< of its rows, in any order; 0 if it has none
  };

  bool reads_statement() const override { return true; }
  bool read_document(const inputs::Document& document, const inputs::Options& options) override;
  bool admits(const inputs::ReadContext& context, const StatementRow& row);
  void count(const StatementRow& row);
  /// Gives the rows that have a date alone their length.
  void place_dated_rows();
  /// Refuses a document that only repeats another, and warns of rows that two have.
  void check_repeats();
  void check_overlaps();
  void check_totals();

  const Calendar& calendar_;
  inputs::StatementHints hints_;
  Settings settings_;
  Staging staging_;
  Staging dated_;
  std::map<uint32_t, ReadDocument> documents_;
  CodeTotals codes_;
  std::optional<Period> span_;
  Period last_span_ = {};
  std::set<std::optional<Grain>> grains_;
  bool has_found_header_ = false;
  bool has_subjects_ = false;
  bool only_midnights_ = true;
  std::optional<Decimal> stated_total_;
  Strings unequal_totals_;
};

}  // namespace tieout::ingest
