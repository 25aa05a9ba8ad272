#include "replay/ingest/ingest.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/layout/headings.h"

namespace tieout::ingest {

namespace {

/// Warns of a --constant or --unit for a column that none of the tables read has.
void note_idle_options(const inputs::Options& options, Intake& intake, const Catalog& catalog) {
  Strings columns{"date", "day", "hour", "start", "end", "month", "quarter", "effective"};
  for (const ShownLayout& layout : intake.layouts()) {
    const std::string table(inputs::Options(layout.settings).get("table"));
    std::ranges::copy(catalog.table(table).column_names(), std::back_inserter(columns));
  }
  for (const std::string_view option : {"constant", "unit"}) {
    for (const std::string& value : options.all(option)) {
      if (std::ranges::count(columns, squashed(inputs::sides_of(value).first), squashed) == 0)
        intake.diagnostics().notice(
            "idle " + value,
            fmt::format("warning: --{} {} did nothing, as no table that was read has that column", option,
                        value));
    }
  }
}

}  // namespace

bool Outcome::has_events() const {
  return std::ranges::any_of(
      tables, [](const auto& entry) { return entry.second.added + entry.second.corrected > 0; });
}

Outcome ingest(std::vector<inputs::GivenFile> given, const Request& request, const EventSource& events,
               const Catalog& catalog, Writer* writer) {
  inputs::require_known_columns(request.options, catalog.table_list());
  Intake intake(events, catalog, request.threads, request.progress);
  intake.read_files(std::move(given), request.options);
  inputs::note_absent_headings(request.options, intake.headings(), intake.diagnostics());
  note_idle_options(request.options, intake, catalog);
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
  intake.check_signatures();
  if (writer != nullptr && outcome.has_events())
    intake.record_sources(std::move(needed), request.options, *writer);
  outcome.layouts = intake.layouts();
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
  cells::Encoder encoder;
  for (const TimeRange piece : pieces_of(events, table, range_of(table, period, calendar))) {
    std::vector<Bytes> retractions;
    for (const HeldInput& held : latest_versions(events, catalog, table, piece)) {
      if (held.is_retraction() || !filter.admits(held.key())) continue;
      encode_input({0, held.time, 0, table.position, encoder.retraction(table, held.key())},
                   retractions.emplace_back());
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
