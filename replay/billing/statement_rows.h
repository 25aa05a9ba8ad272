#pragma once

#include "replay/billing/reconcile.h"
#include "replay/ingest/staging.h"
#include "replay/inputs/table_reader.h"

namespace tieout::billing {

/// The hour, day or month that holds `hour`.
Period span_of(Grain grain, Hour hour, const Calendar& calendar);

struct RowPlace {
  uint32_t document = 0;
  uint32_t row = 0;
  auto operator<=>(const RowPlace&) const = default;
};

struct StatementRow {
  ByteView key;  ///< the charge and the subject
  Period span;
  Decimal amount;
  RowPlace place;
};

/// A statement's rows, by the hour in which they start, under our names.
class StatementRows {
 public:
  /// Refuses files with problems. The books and the request must outlive it.
  StatementRows(const Books& books, const ReconcileRequest& request, std::vector<inputs::GivenFile>& files);

  /// What the rows are totals of; empty if their spans differ, or are no whole hour, day or month. Refuses if
  /// no row is wanted.
  std::optional<Grain> grain();
  /// False if no row names a subject, so that each charge is compared in total.
  bool by_subject() const { return has_subjects_ || staging_.tables().empty(); }
  /// Safe on several threads.
  void for_each_starting(Hour hour, const std::function<void(const StatementRow&)>& visit) const;
  /// "statement.csv, row 7"
  std::string describe(RowPlace place) const {
    return fmt::format("{}, row {}", documents_.at(place.document), place.row);
  }

  inputs::Diagnostics diagnostics;

 private:
  bool read_document(const inputs::Document& document);
  void note_left_out();
  /// Empty if the row lies outside what was asked for.
  std::optional<std::string> key_of(const inputs::Reading& reading, const inputs::Row& row);

  const Calendar& calendar_;
  const ReconcileRequest& request_;
  std::map<std::string, const lang::Charge*> ours_;
  std::set<std::string> unknown_;
  ingest::Staging staging_;
  Strings documents_;
  std::set<std::string> headings_;
  bool has_subjects_ = false;
  std::set<std::optional<Grain>> grains_;
  bool only_first_days_ = true;
  bool only_midnights_ = true;
  uint64_t left_out_ = 0;
  uint32_t first_left_out_ = 0;
  Decimal amount_left_out_;
};

}  // namespace tieout::billing
