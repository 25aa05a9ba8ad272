#pragma once

#include "replay/billing/reconcile.h"
#include "replay/ingest/staging.h"
#include "replay/inputs/table_reader.h"

namespace tieout::billing {

/// A statement's rows, by the hour in which they start, under our names.
class StatementRows {
 public:
  /// Both must outlive it.
  StatementRows(const Books& books, const ReconcileRequest& request);

  void read(inputs::GivenFile& file);
  /// What the rows read are totals of. Refuses if that is unclear, or no row is wanted.
  Grain grain();
  /// Adds a notice, if any rows lay outside what was asked for.
  void note_left_out();

  inputs::Diagnostics diagnostics;
  ingest::Staging staging;
  bool has_subjects = false;

 private:
  bool read_document(const inputs::Document& document);
  /// Empty if the row lies outside what was asked for.
  std::optional<std::string> key_of(const inputs::Reading& reading, const inputs::Row& row);

  const Calendar& calendar_;
  const ReconcileRequest& request_;
  std::map<std::string, const lang::Charge*> ours_;
  std::set<std::string> unknown_;
  std::set<Grain> grains_;
  bool only_first_days_ = true;
  bool only_midnights_ = true;
  uint64_t left_out_ = 0;
  uint32_t first_left_out_ = 0;
  Decimal amount_left_out_;
};

}  // namespace tieout::billing
