#pragma once
// Tables' files on their way to events. Ingesting, signing and checking a past commit against its files share
// this.

#include "replay/ingest/first_reader_comparison.h"
#include "replay/ingest/merge.h"

namespace tieout::ingest {

class Intake final : public FileIntake {
 public:
  /// `events` is the ledger before the commit. It and the catalog must outlive the intake.
  Intake(const EventSource& events, const Catalog& catalog, unsigned threads, Progress progress);

  /// A past commit's files, as the first release reads them.
  void read_kept_files_as_at_first(const Ledger& ledger, const CommitNotes& notes);

  /// The stages that each job passes after it is merged; any may be empty.
  struct Stages {
    std::function<void(MergeJob&)> in_order;
    std::function<void(MergeJob&)> then_parallel = {};
    std::function<void(MergeJob&)> then_in_order = {};
  };
  /// Jobs come by table, then time. Refuses if there were problems, before merging or after.
  void merge_all(const Stages& stages);

  /// After merge_all(). Refuses a file whose signature does not stand for the rows that were read.
  void check_signatures();
  /// Whether the first release reads the same rows from all of a file.
  bool is_read_as_at_first(uint32_t file);
  /// After check_signatures(): records the sources from which something came, and what the signed ones among
  /// them repeat.
  void record_sources(std::set<uint32_t> needed, const inputs::Options& given, Writer& writer);

 private:
  void begin_file() override { expanded_hours_ = expanded_bytes_ = 0; }
  bool read_document(const inputs::Document& document, const inputs::Options& options) override;
  /// Refuses the interval with which the file passes its limit.
  void count_expansion(const inputs::ReadContext& context, const ReadRow& row);
  void take_signed_rows(const MergeJob& job);
  void record_repeats(const std::set<uint32_t>& needed, Writer& writer) const;
  /// Whether the first release reads the same from those of `wanted` that are in the file.
  bool is_read_as_at_first(uint32_t file, const std::set<uint32_t>& wanted);

  const EventSource& events_;
  const Catalog& catalog_;
  std::vector<const Table*> tables_;
  Staging staging_;
  ReadDocuments documents_;
  Spool repeats_;
  std::vector<Spool::Piece> repeat_batches_;
  uint64_t expanded_hours_ = 0;  ///< of the file being read, as is the next
  uint64_t expanded_bytes_ = 0;
};

}  // namespace tieout::ingest
