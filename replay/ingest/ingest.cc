#include "replay/ingest/ingest.h"

#include <algorithm>
#include <utility>

#include "ledger/base/compress.h"
#include "ledger/base/pipeline.h"
#include "ledger/trust/attestation.h"
#include "replay/inputs/headings.h"

namespace tieout::ingest {
namespace {

/// Hashes a file and gives it to the writer, compressed.
Hash keep_file(const inputs::GivenFile& file, uint32_t number, const Request& request, Writer& writer) {
  constexpr size_t kPieceBytes = size_t{1} << 20;
  struct Piece {
    uint64_t offset = 0;
    Bytes buffer;
    ByteView bytes;
    Bytes frame;
  };
  Hasher hasher;
  uint64_t offset = 0;
  Pipeline<Piece>(file.content.size() <= kPieceBytes ? 1 : request.threads)
      .parallel([&](Piece& piece) {
        piece.bytes = file.content.read(piece.offset, kPieceBytes, piece.buffer);
        piece.frame.clear();
        compress(piece.bytes, piece.frame);
      })
      .in_order([&](Piece& piece) {
        hasher.update(piece.bytes);
        writer.keep_piece(number, piece.frame);
        if (request.progress) request.progress("keeping " + file.name, piece.offset, file.content.size());
      })
      .run([&](Piece& piece) {
        piece.offset = std::exchange(offset, offset + kPieceBytes);
        return piece.offset < file.content.size();
      });
  return hasher.digest();
}

void keep_sources(std::map<uint32_t, inputs::GivenFile>& files, const ReadSources& sources,
                  std::set<uint32_t> needed, const Request& request, Writer& writer) {
  // What holds a source has a lower number, so going down reaches it later.
  for (auto number = needed.rbegin(); number != needed.rend(); ++number) {
    if (const uint32_t within = sources.at(*number).source.within; within != 0) needed.insert(within);
  }
  for (const uint32_t number : needed) {
    Source source = sources.at(number).source;
    if (source.within == 0) {
      inputs::GivenFile& file = files.at(number);
      file.content.reopen();
      source.sha256 = keep_file(file, number, request, writer);
      file.content.require_unchanged();
      file.content.close();
    }
    writer.add_source(std::move(source));
  }
}

}  // namespace

bool Outcome::has_events() const {
  return std::ranges::any_of(
      tables, [](const auto& entry) { return entry.second.added + entry.second.corrected > 0; });
}

Outcome ingest(std::vector<inputs::GivenFile> given, const Request& request, const EventSource& events,
               const Catalog& catalog, Writer* writer) {
  std::vector<const Table*> tables;
  for (const auto& [name, table] : catalog.tables()) tables.push_back(table);
  inputs::require_known_columns(request.options, tables);
  Intake intake(events, catalog, request.threads, request.progress);
  std::map<uint32_t, inputs::GivenFile> files;
  uint32_t last_number = 0;
  for (size_t i = 0; i < given.size() && !intake.diagnostics().full(); ++i) {
    const uint32_t number = ++last_number;
    inputs::GivenFile& file = files.emplace(number, std::move(given[i])).first->second;
    file.content.reopen();
    intake.read(file, number, request.options, [&](const Source&) { return ++last_number; });
    file.content.close();
  }

  inputs::note_absent_headings(request.options, intake.headings(), intake.diagnostics());
  Outcome outcome;
  std::set<uint32_t> needed;
  Intake::Stages stages{[&](MergeJob& job) {
    outcome.tables[job.table->name] += job.tally;
    needed.merge(job.needed);
    for (const auto& [place, change] : job.changes) {
      if (!request.correct) {
        intake.diagnostics().problem(
            fmt::format("{}: this would change {}. If it is a correction, give --correct \"REASON\".", place,
                        change.describe()));
      } else if (request.on_change) {
        request.on_change(change);
      }
    }
    if (writer != nullptr) writer->chain(job.blocks);
  }};
  if (writer != nullptr) {
    stages.then_parallel = [](MergeJob& job) { Writer::pack(job.blocks); };
    stages.then_in_order = [&](MergeJob& job) { writer->stage(job.blocks); };
  }
  intake.merge_all(stages);
  if (writer != nullptr && outcome.has_events())
    keep_sources(files, intake.sources(), std::move(needed), request, *writer);
  outcome.notices = intake.diagnostics().notices();
  return outcome;
}

uint64_t retract(const Table& table, const KeyFilter& filter, Period period, const EventSource& events,
                 const Catalog& catalog, Writer* writer, const ChangeSink& on_change) {
  const Calendar& calendar = catalog.calendar();
  const Day first = period.first_day(calendar);
  const Day after = period.last_day(calendar) + 1;
  const bool whole_rows = period == Period::of_days(first, after - 1, calendar) &&
                          (table.grain == Grain::effective || (filing_day(table.grain, first) == first &&
                                                               filing_day(table.grain, after) == after));
  if (!is_hourly(table.grain) && !whole_rows) {
    refuse("{} has a row for each {}. Give a period of whole ones.", table.name,
           table.grain == Grain::effective ? "day" : name_of(table.grain));
  }
  uint64_t count = 0;
  for (const TimeRange piece : pieces_of(events, table, range_of(table, period, calendar))) {
    std::vector<Bytes> retractions;
    for (const HeldInput& held : latest_versions(events, catalog, table, piece)) {
      if (held.is_retraction() || !filter.admits(held.key())) continue;
      Bytes bytes;
      cells::put_key(bytes, held.key());
      cells::put_varint(bytes, 0U);
      encode_input({0, held.time, 0, table.position, bytes}, retractions.emplace_back());
      for (const ValueChange& change :
           changes_between(held.text(table), {std::string(held.key()), {}}, table, held.time, calendar))
        on_change(change);
    }
    count += retractions.size();
    if (writer != nullptr && !retractions.empty()) writer->append(table.name, retractions);
  }
  if (count == 0 && table.grain == Grain::effective) {
    refuse(
        "no such row of {0} takes effect in {1}. Give the row's own `effective` day, which `tieout values "
        "{0} --period {1}` shows.",
        table.name, period.to_string(calendar));
  }
  if (count == 0)
    refuse("{0} holds no such values in {1}. `tieout values {0} --period {1}` shows what it holds.",
           table.name, period.to_string(calendar));
  return count;
}

}  // namespace tieout::ingest
