#include "replay/ingest/intake.h"

#include "ledger/base/pipeline.h"
#include "replay/first_reader/first_reader.h"
#include "replay/first_reader/signed_bytes.h"
#include "replay/ingest/quick_reader.h"
#include "replay/inputs/layout/find_layout.h"
#include "replay/inputs/layout/survey.h"
#include "replay/inputs/rows/bounds.h"
#include "replay/inputs/rows/feeds.h"
#include "replay/inputs/text/limits.h"

#include <utility>

namespace tieout::ingest {
namespace {

/// Blocks of about this many events are cheap both to store and to read for one hour's sake.
constexpr size_t kBlockEvents = 512;
constexpr size_t kUsualIntervals = 8;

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
    : FileIntake(threads, std::move(progress)),
      events_(events),
      catalog_(catalog),
      tables_(catalog.table_list()) {}

void Intake::read_kept_files_as_at_first(const Ledger& ledger, const CommitNotes& notes) {
  list_kept_sources(notes);
  for (const auto& [number, kept] : notes.sources) {
    if (kept.within == 0) first_reader::read_kept_file(ledger, kept, catalog_, staging_);
  }
}

void Intake::count_expansion(const inputs::ReadContext& context, const ReadRow& row) {
  const int64_t hours = (row.end - row.start) / kSecondsPerHour - inputs::kFreeHours;
  if (hours <= 0 || reads_kept_files()) return;
  expanded_hours_ += static_cast<uint64_t>(hours);
  expanded_bytes_ += static_cast<uint64_t>(hours) * (row.key.size() + row.cells.size());
  if (expanded_hours_ <= inputs::kMaxExpandedHours && expanded_bytes_ <= inputs::kMaxExpandedBytes) return;
  refuse(
      "{}: by this row, the file's long intervals come to more than the limit of {} or {} "
      "MiB. Check their dates, or split the file.",
      context.place(row.line, context.layout.time.end), count_of(inputs::kMaxExpandedHours, "hour"),
      inputs::kMaxExpandedBytes >> 20);
}

bool Intake::read_document(const inputs::Document& document, const inputs::Options& options) {
  auto layout = inputs::find_layout(document, tables_, options, diagnostics());
  if (!layout) return false;
  const std::string step = "reading " + document.file_name;
  progress()(step, 0, document.text.size());
  const inputs::ReadContext context{document, *layout, diagnostics()};
  if (read_quickly(context, catalog_.calendar(), staging_, threads(),
                   [&](uint64_t done) { progress()(step, done, document.text.size()); })) {
    note_layout(document, *layout, {});
    documents_[document.source] = layout;
    return true;
  }
  inputs::survey(document, *layout, diagnostics());
  RowStager stager(staging_, *layout->table, document.source);
  // A kept file may be older than its table's bounds.
  const bool checks_bounds = inputs::has_bounds(*layout->table) && !reads_kept_files();
  note_layout(document, *layout,
              inputs::read_settled_rows(context, catalog_.calendar(), [&](const ReadRow& row) {
                if (layout->table->grain == Grain::interval) count_expansion(context, row);
                if (checks_bounds) inputs::check_bounds(context, row);
                if (stager.add(row)) progress()(fmt::format("{}, row {}", step, grouped(row.line)), 0, 0);
              }));
  stager.flush();
  documents_[document.source] = std::nullopt;
  return true;
}

void Intake::take_signed_rows(const MergeJob& job) {
  constexpr size_t kFullBytes = 50'000;
  Repeats repeats;
  size_t bytes = 0;
  for (size_t i = 0; i < job.signed_rows.size(); ++i) {
    const auto& [event, is_repeat] = job.signed_rows[i];
    add_signed_row(*job.table, decode_input({0, event}));
    if (is_repeat) bytes += repeats.inputs.emplace_back(event).size();
    if (bytes == 0 || (bytes < kFullBytes && i + 1 < job.signed_rows.size())) continue;
    repeat_batches_.push_back(repeats_.append(encode(std::exchange(repeats, {}))));
    bytes = 0;
  }
}

void Intake::merge_all(const Stages& stages) {
  diagnostics().require_clean();
  const std::vector<PlannedJob> jobs = plan_jobs(staging_, catalog_);
  const bool has_signed_files =
      std::ranges::any_of(sources(), [](const auto& entry) { return entry.second.covers == Signed::rows; });
  Lookalikes lookalikes;
  size_t started = 0;
  size_t done = 0;
  Pipeline<MergeJob> pipeline(threads());
  pipeline.parallel([&](MergeJob& job) { merge(job, staging_, sources(), events_, catalog_); });
  pipeline.in_order([&](MergeJob& job) {
    for (const inputs::Undecided& problem : job.problems) {
      diagnostics().set_path(problem.path());
      diagnostics().problem(problem);
    }
    for (const std::string& choice : job.chosen) diagnostics().notice("duplicates", choice);
    for (const NewName& name : job.names) lookalikes.add(*job.table, job.buckets[0]->first, name);
    take_signed_rows(job);
    stages.in_order(job);
    if (diagnostics().full()) diagnostics().require_clean();
    progress()("making events", ++done, jobs.size());
  });
  if (stages.then_parallel) pipeline.parallel(stages.then_parallel);
  if (stages.then_in_order) pipeline.in_order(stages.then_in_order);
  pipeline.run([&](MergeJob& job) {
    if (started == jobs.size()) return false;
    job.table = jobs[started].table;
    job.has_signed_files = has_signed_files;
    job.rereads_kept_files = reads_kept_files();
    job.buckets = jobs[started++].buckets;
    return true;
  });
  diagnostics().require_clean();
  if (!reads_kept_files()) lookalikes.report(events_, catalog_, sources(), diagnostics());
}

bool Intake::is_read_as_at_first(uint32_t number, const std::set<uint32_t>& wanted) {
  Content& content = file(number).content;
  progress()("comparing with what the first release reads in  " + file(number).name, 0, 0);
  content.reopen();
  const bool agrees =
      first_reader_agrees(content, number, wanted, {sources(), documents_, staging_}, catalog_);
  content.close();
  return agrees;
}

bool Intake::is_read_as_at_first(uint32_t number) {
  std::set<uint32_t> documents;
  for (const auto& entry : documents_) documents.insert(entry.first);
  return is_read_as_at_first(number, with_holders(std::move(documents)));
}

void Intake::check_signatures() {
  require_signed_rows();
  for (const auto& [number, read] : sources()) {
    if (number != read.file || read.covers != Signed::bytes || is_read_as_at_first(number)) continue;
    refuse(
        "{}: its signature covers only its bytes, and so stands for what Tieout 1.0 reads in them. This "
        "release reads them differently. "
        "Have it signed again with this release, and with --ledger if its table is your own.",
        read.shown);
  }
}

void Intake::record_repeats(const std::set<uint32_t>& needed, Writer& writer) const {
  constexpr size_t kBlockBytes = size_t{1} << 20;
  std::vector<Bytes> events;
  size_t bytes = 0;
  Bytes buffer;
  for (const Spool::Piece& piece : repeat_batches_) {
    Repeats repeats = decode_repeats({0, repeats_.read(piece, buffer)});
    std::erase_if(repeats.inputs,
                  [&](const Bytes& input) { return !needed.contains(decode_input({0, input}).source); });
    if (!repeats.inputs.empty()) bytes += events.emplace_back(encode(repeats)).size();
    if (bytes == 0 || (bytes < kBlockBytes && &piece != &repeat_batches_.back())) continue;
    writer.append(stream::kRepeats, std::exchange(events, {}));
    bytes = 0;
  }
}

void Intake::record_sources(std::set<uint32_t> needed, const inputs::Options& given, Writer& writer) {
  needed = with_holders(std::move(needed));
  // A signature of rows covers all of a file's documents.
  for (const auto& [number, layout] : documents_) {
    if (source(number).covers == Signed::rows && needed.contains(source(number).file)) needed.insert(number);
  }
  needed = with_holders(std::move(needed));
  record_repeats(needed, writer);
  // The comparison costs a second pass, which is of no use once the ledger needs a later release.
  bool may_stay_first =
      writer.ledger_format() == kFirstFormat && first_reader::knows_options(given.settings());
  for (const uint32_t number : needed) {
    const ReadSource& read = source(number);
    if (number == read.file)
      may_stay_first = may_stay_first && read.covers != Signed::rows &&
                       (read.covers == Signed::bytes || is_read_as_at_first(number, needed));
  }
  for (const uint32_t number : needed) source(number).source.needs_later_reader = !may_stay_first;
  keep(needed, writer);
}

}  // namespace tieout::ingest
