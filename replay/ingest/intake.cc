#include "replay/ingest/intake.h"

#include "ledger/base/pipeline.h"
#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"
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
    : events_(events), catalog_(catalog), threads_(threads), progress_(std::move(progress)) {
  if (!progress_) progress_ = [](std::string_view, uint64_t, uint64_t) {};
  for (const auto& [name, table] : catalog.tables()) tables_.push_back(table);
}

void Intake::read(inputs::GivenFile& file, uint32_t number, const inputs::Options& given,
                  const std::function<uint32_t(const Source&)>& admit) {
  inputs::Options options = given;
  expanded_hours_ = expanded_bytes_ = 0;
  const bool attested = !file.attestation.empty();
  if (attested) {
    refuse_later_format(file.attestation, "tieout signed file v", kFirstFormat,
                        fmt::format("the signature on {}", file.shown));
    const auto attestation = open_attestation(file.attestation);
    if (!attestation || attestation->sha256 != file.content.sha256()) {
      refuse("{}: {}. Get both files again from the party that signed.", file.shown,
             attestation ? "it is not the file that its .sig signs" : "its .sig is not a valid signature");
    }
    file.name = attestation->file_name;
    options = inputs::Options(attestation->options);
  }
  const std::string duplicates(options.get("duplicates"));
  sources_[number] = {{number, file.name, {}, file.content.size(), 0, "", file.attestation},
                      file.shown,
                      attested,
                      duplicates};
  const inputs::SourceVisitor visitor{
      [&](const Source& source) {
        const uint32_t own = admit(source);
        if (own != 0) (sources_[own] = {source, "", attested, duplicates}).source.number = own;
        return own;
      },
      [&](const inputs::Document& document) { return read_document(document, options); }};
  inputs::unpack(file, number, options, visitor, diagnostics_);
}

void Intake::count_expansion(const inputs::Reading& reading, const inputs::Row& row) {
  const int64_t hours = (row.end - row.start) / kSecondsPerHour - inputs::kFreeHours;
  if (hours <= 0 || recorded_ != nullptr) return;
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
  sources_.at(document.source).shown = document.shown;
  const auto layout = inputs::find_layout(document, tables_, options, diagnostics_);
  if (!layout) return false;
  headings_.insert(layout->header.begin(), layout->header.end());
  const Table& table = *layout->table;
  const std::string step = "reading " + document.file_name;
  progress_(step, 0, document.text.size());
  const inputs::Reading reading{document, *layout, options, catalog_.calendar(), diagnostics_};
  // Only the full reader reports values that stand under no heading.
  if (!layout->header.back().empty() && read_quickly(reading, staging_, threads_, [&](uint64_t done) {
        progress_(step, done, document.text.size());
      }))
    return true;

  RowBatch batch;
  const bool by_first_reading =
      recorded_ != nullptr && !recorded_->sources.at(document.source).second_reading;
  const auto reach = by_first_reading ? inputs::SampleReach::whole_hour : inputs::SampleReach::ten_minutes;
  sources_.at(document.source).source.second_reading =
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
        progress_(fmt::format("{}, row {}", step, grouped(row.line)), 0, 0);
      });
  staging_.add(table, document.source, 0, batch);
  return true;
}

void Intake::merge_all(const Stages& stages) {
  diagnostics_.require_clean();
  const std::vector<PlannedJob> jobs = plan_jobs(staging_, catalog_);
  size_t started = 0;
  size_t done = 0;
  Pipeline<MergeJob> pipeline(threads_);
  pipeline.parallel([&](MergeJob& job) { merge(job, staging_, sources_, events_, catalog_); });
  pipeline.in_order([&](MergeJob& job) {
    for (std::string& problem : job.problems) diagnostics_.problem(std::move(problem));
    for (const std::string& choice : job.chosen) diagnostics_.notice("duplicates", choice);
    for (const std::string& lookalike : job.lookalikes) diagnostics_.notice("lookalikes", lookalike);
    stages.in_order(job);
    if (diagnostics_.full()) diagnostics_.require_clean();
    progress_("making events", ++done, jobs.size());
  });
  if (stages.then_parallel) pipeline.parallel(stages.then_parallel);
  if (stages.then_in_order) pipeline.in_order(stages.then_in_order);
  pipeline.run([&](MergeJob& job) {
    if (started == jobs.size()) return false;
    job.table = jobs[started].table;
    job.buckets = jobs[started++].buckets;
    return true;
  });
  diagnostics_.require_clean();
}

}  // namespace tieout::ingest
