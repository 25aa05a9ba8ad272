#include "replay/ingest/intake.h"

#include "ledger/base/pipeline.h"
#include "replay/ingest/quick_reader.h"
#include "replay/inputs/feeds.h"
#include "replay/inputs/limits.h"

namespace tieout::ingest {
namespace {

/// Blocks of about this many events are cheap both to store and to read for one hour's sake.
constexpr size_t kBlockEvents = 512;
constexpr size_t kUsualIntervals = 8;
constexpr size_t kBatchBytes = size_t{4} << 20;

struct PlannedJob {
  const Table* table;
  std::vector<const Staging::Buckets::value_type*> buckets;
};

std::vector<PlannedJob> plan_jobs(const Staging& staging, const Catalog& catalog) {
  std::vector<PlannedJob> jobs;
  for (const auto& [name, buckets] : staging.tables()) {
    const Table& table = catalog.table(name);
    const auto day_of = [&](int32_t time) {
      return is_hourly(table.grain) ? catalog.calendar().day_of(Hour{time}) : Day();
    };
    size_t rows = SIZE_MAX;
    for (const auto& entry : buckets) {
      if (rows >= kBlockEvents * (table.grain == Grain::interval ? kUsualIntervals : 1) ||
          day_of(entry.first) != day_of(jobs.back().buckets[0]->first)) {
        jobs.push_back({&table, {}});
        rows = 0;
      }
      jobs.back().buckets.push_back(&entry);
      for (const Staging::Piece& piece : entry.second) rows += piece.rows;
    }
  }
  return jobs;
}

}  // namespace

Intake::Intake(const EventSource& events, const Catalog& catalog, unsigned threads, Progress progress)
    : FileIntake(threads, std::move(progress)), events_(events), catalog_(catalog) {
  for (const auto& [name, table] : catalog.tables()) tables_.push_back(table);
}

void Intake::count_expansion(const inputs::Reading& reading, const inputs::Row& row) {
  const int64_t hours = (row.end - row.start) / kSecondsPerHour - inputs::kFreeHours;
  if (hours <= 0 || recorded() != nullptr) return;
  expanded_hours_ += static_cast<uint64_t>(hours);
  expanded_bytes_ += static_cast<uint64_t>(hours) * (row.key.size() + row.cells.size());
  if (expanded_hours_ <= inputs::kMaxExpandedHours && expanded_bytes_ <= inputs::kMaxExpandedBytes) return;
  refuse(
      "{}, row {}, column {}: by this row, the file's long intervals come to more than the limit of {} or {} "
      "MiB. Check their dates, or split the file.",
      reading.document.shown, row.line, reading.layout.header[reading.layout.time.end.value_or(0)],
      count_of(inputs::kMaxExpandedHours, "hour"), inputs::kMaxExpandedBytes >> 20);
}

bool Intake::read_document(const inputs::Document& document, const inputs::Options& options) {
  const auto layout = inputs::find_layout(document, tables_, options, diagnostics());
  if (!layout) return false;
  note_headings(layout->header);
  const Table& table = *layout->table;
  const std::string step = "reading " + document.file_name;
  progress()(step, 0, document.text.size());
  const inputs::Reading reading{document, *layout, options, catalog_.calendar(), diagnostics()};
  // Only the full reader reports values that stand under no heading.
  if (!layout->header.back().empty() && read_quickly(reading, staging_, threads(), [&](uint64_t done) {
        progress()(step, done, document.text.size());
      }))
    return true;

  RowBatch batch;
  const bool by_first_reading =
      recorded() != nullptr && !recorded()->sources.at(document.source).second_reading;
  const auto reach = by_first_reading ? inputs::SampleReach::whole_hour : inputs::SampleReach::ten_minutes;
  source(document.source).second_reading =
      inputs::read_settled_rows(reading, reach, [&](const inputs::Row& row) {
        if (table.grain == Grain::interval) {
          count_expansion(reading, row);
          batch.add_interval(row.start, row.end, row.line, row.key, row.cells);
        } else {
          batch.add(table.grain == Grain::hour ? Hour::holding(row.start).number : row.day.number, row.line,
                    row.key, row.cells);
        }
        if (batch.bytes() < kBatchBytes) return;
        staging_.add(table, document.source, 0, batch);
        batch.clear();
        progress()(fmt::format("{}, row {}", step, grouped(row.line)), 0, 0);
      });
  staging_.add(table, document.source, 0, batch);
  return true;
}

void Intake::merge_all(const Stages& stages) {
  diagnostics().require_clean();
  const std::vector<PlannedJob> jobs = plan_jobs(staging_, catalog_);
  size_t started = 0;
  size_t done = 0;
  Pipeline<MergeJob> pipeline(threads());
  pipeline.parallel([&](MergeJob& job) { merge(job, staging_, sources(), events_, catalog_); });
  pipeline.in_order([&](MergeJob& job) {
    for (std::string& problem : job.problems) diagnostics().problem(std::move(problem));
    for (const std::string& choice : job.chosen) diagnostics().notice("duplicates", choice);
    for (const std::string& lookalike : job.lookalikes) diagnostics().notice("lookalikes", lookalike);
    stages.in_order(job);
    if (diagnostics().full()) diagnostics().require_clean();
    progress()("making events", ++done, jobs.size());
  });
  if (stages.then_parallel) pipeline.parallel(stages.then_parallel);
  if (stages.then_in_order) pipeline.in_order(stages.then_in_order);
  pipeline.run([&](MergeJob& job) {
    if (started == jobs.size()) return false;
    job.table = jobs[started].table;
    job.buckets = jobs[started++].buckets;
    return true;
  });
  diagnostics().require_clean();
}

}  // namespace tieout::ingest
