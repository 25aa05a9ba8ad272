#pragma once
// Tables' files on their way to events. Ingesting and checking a past commit against its files share this.

#include "replay/ingest/merge.h"
#include "replay/inputs/sources.h"
#include "replay/inputs/table_reader.h"

namespace tieout::ingest {

class Intake final : public FileIntake {
 public:
  /// `events` is the ledger before the commit. It and the catalog must outlive the intake.
  Intake(const EventSource& events, const Catalog& catalog, unsigned threads, Progress progress);

  /// The stages that each job passes after it is merged; any may be empty.
  struct Stages {
    std::function<void(MergeJob&)> in_order;
    std::function<void(MergeJob&)> then_parallel = {};
    std::function<void(MergeJob&)> then_in_order = {};
  };
  /// Jobs come by table, then time. Refuses if there were problems, before merging or after.
  void merge_all(const Stages& stages);

 private:
  void begin_file() override { expanded_hours_ = expanded_bytes_ = 0; }
  bool read_document(const inputs::Document& document, const inputs::Options& options) override;
  /// Refuses the interval with which the file passes its limit.
  void count_expansion(const inputs::Reading& reading, const inputs::Row& row);

  const EventSource& events_;
  const Catalog& catalog_;
  std::vector<const Table*> tables_;
  Staging staging_;
  uint64_t expanded_hours_ = 0;  ///< of the file being read, as is the next
  uint64_t expanded_bytes_ = 0;
};

}  // namespace tieout::ingest
