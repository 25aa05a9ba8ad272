#pragma once
// Files on their way to events. Ingesting and checking a past commit against its files share this.

#include "replay/ingest/merge.h"
#include "replay/inputs/sources.h"
#include "replay/inputs/table_reader.h"

namespace tieout::ingest {

/// What is being done, and how far it has come.
using Progress = std::function<void(std::string_view step, uint64_t done, uint64_t total)>;

class Intake {
 public:
  /// `events` is the ledger before the commit. It and the catalog must outlive the intake.
  Intake(const EventSource& events, const Catalog& catalog, unsigned threads, Progress progress);

  /// Stages a file's rows. A file that a party has signed is read under the name and options that it signed.
  /// `admit` numbers the members and sheets.
  void read(inputs::GivenFile& file, uint32_t number, const inputs::Options& options,
            const std::function<uint32_t(const Source&)>& admit);

  /// The stages that each job passes after it is merged; any may be empty.
  struct Stages {
    std::function<void(MergeJob&)> in_order;
    std::function<void(MergeJob&)> then_parallel = {};
    std::function<void(MergeJob&)> then_in_order = {};
  };
  /// Jobs come by table, then time. Refuses if there were problems, before merging or after.
  void merge_all(const Stages& stages);

  inputs::Diagnostics& diagnostics() { return diagnostics_; }
  const ReadSources& sources() const { return sources_; }
  /// For a past commit's files, which are read as they were then, whatever they come to. `notes` must outlive
  /// it.
  void read_as_recorded(const CommitNotes& notes) { recorded_ = &notes; }
  /// The headings of all that was read.
  const std::set<std::string>& headings() const { return headings_; }

 private:
  bool read_document(const inputs::Document& document, const inputs::Options& options);
  /// Refuses the interval with which the file passes its limit.
  void count_expansion(const inputs::Reading& reading, const inputs::Row& row);

  const EventSource& events_;
  const Catalog& catalog_;
  unsigned threads_;
  Progress progress_;
  std::vector<const Table*> tables_;
  inputs::Diagnostics diagnostics_;
  Staging staging_;
  ReadSources sources_;
  std::set<std::string> headings_;
  const CommitNotes* recorded_ = nullptr;
  uint64_t expanded_hours_ = 0;  ///< of the file being read, as is the next
  uint64_t expanded_bytes_ = 0;
};

}  // namespace tieout::ingest
