#include "replay/ingest/merge.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <span>
#include <utility>

#include "replay/inputs/layout/layout_file.h"
#include "replay/inputs/text/diagnostics.h"

namespace tieout::ingest {
namespace {

constexpr uint32_t kMaxBlockEvents = 8192;
constexpr size_t kFullBlockBytes = size_t{4} << 20;

/// Sorts by key, keeping reading order within a key.
void sort_by_key(std::vector<StagedRow>& rows, std::vector<StagedRow>& scratch) {
  if (std::ranges::is_sorted(rows, {}, &StagedRow::key)) return;
  absl::flat_hash_map<absl::string_view, uint32_t> groups;
  std::vector<std::pair<ByteView, uint32_t>> keys;
  std::vector<uint32_t> group_of(rows.size());
  std::vector<uint32_t> sizes;
  for (size_t i = 0; i < rows.size(); ++i) {
    const auto [found, added] =
        groups.try_emplace({rows[i].key.data(), rows[i].key.size()}, static_cast<uint32_t>(keys.size()));
    if (added) {
      keys.emplace_back(rows[i].key, found->second);
      sizes.push_back(0);
    }
    ++sizes[group_of[i] = found->second];
  }
  std::ranges::sort(keys);
  uint32_t next = 0;
  for (const auto& [key, group] : keys) next += std::exchange(sizes[group], next);
  scratch.resize(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) scratch[sizes[group_of[i]]++] = rows[i];
  rows.swap(scratch);
}

class Merger {
 public:
  Merger(MergeJob& job, const ReadSources& sources, const Calendar& calendar, bool has_signed_files)
      : job_(job),
        table_(*job.table),
        keys_(table_.key_count()),
        sources_(sources),
        calendar_(calendar),
        has_signed_files_(has_signed_files) {}

  /// `rows` are one key's, in reading order. `held` is the ledger's latest event for it, or null.
  void add(int32_t time, std::span<const StagedRow> rows, const HeldInput* held) {
    time_ = time;
    const bool has_signed_rows = has_signed_files_ && std::ranges::any_of(rows, [&](const StagedRow& row) {
                                   return covers(row) == Signed::rows;
                                 });
    gave_way_ = false;
    const uint32_t recorded = record(rows, held, has_signed_rows);
    // Without the other sources, reading the kept files again would give no event, or another row's number.
    for (const StagedRow& row : recorded != 0 && needs_every_source_ ? rows : std::span<const StagedRow>())
      job_.needed.insert(row.source);
    for (auto from = rows.begin(), to = from; has_signed_rows && job_.problems.empty() && from != rows.end();
         from = to) {
      to = std::find_if(from, rows.end(),
                        [&](const StagedRow& row) { return file_of(row.source) != file_of(from->source); });
      if (covers(*from) != Signed::rows || !remove_duplicates({from, to})) continue;
      const StagedRow first = first_of(kept_);
      encode_input(
          {first.line, time, first.source, table_.position, encoder_.encode(table_, first.key, kept_)},
          job_.signed_rows.emplace_back(Bytes(), recorded == 0 || file_of(first.source) != file_of(recorded))
              .first);
    }
  }

 private:
  Signed covers(const StagedRow& row) const {
    return row.source == 0 ? Signed::nothing : sources_.at(row.source).covers;
  }

  uint32_t file_of(uint32_t source) const { return sources_.at(source).file; }

  static StagedRow first_of(std::span<const StagedRow> rows) {
    return std::ranges::min(rows, {}, [](const StagedRow& row) { return std::pair(row.source, row.line); });
  }

  /// Returns the source that the new event names, or 0 if there is none.
  uint32_t record(std::span<const StagedRow> rows, const HeldInput* held, bool has_signed_rows) {
    const auto in_sequence = [](const StagedRow& a, const StagedRow& b) {
      return a.span.end != 0 && a.span.end <= b.span.start && a.source == b.source;
    };
    const bool simple = std::ranges::adjacent_find(rows, std::not_fn(in_sequence)) == rows.end();
    if (!simple && !remove_duplicates(rows, true)) return 0;
    if (!simple) job_.tally.unchanged += rows.size() - kept_.size();
    if (!simple) rows = kept_;
    const StagedRow first = simple && !has_signed_rows ? rows.front() : first_of(rows);
    const uint32_t lowest_line =
        simple && rows.size() > 1 && job_.rereads_kept_files ? first_of(rows).line : first.line;
    needs_every_source_ = (has_signed_rows && gave_way_) || (!simple && first.line != rows.front().line);
    Tally tally;
    if (held == nullptr) {
      tally.added = rows.size();
    } else if (held->is_retraction()) {
      tally.corrected = rows.size();
    } else {
      tally = overlay(*held, rows);
      rows = overlaid_;
    }
    job_.tally += tally;
    // A signed row may give way to another file's only where the commit shows that.
    if (tally.unchanged == tally.rows() && !(has_signed_rows && gave_way_)) return 0;
    if ((!simple || held != nullptr) && !has_one_signer(rows, first)) return 0;
    const ByteView event = encoder_.encode(table_, first.key, rows);
    if (tally.corrected > 0) {
      const auto after = cells::to_text(event, table_, table_.value_count(), 0);
      for (ValueChange& change : changes_between(held->text(table_), after, table_, time_, calendar_))
        job_.changes.emplace_back(place(first), std::move(change));
    }
    for (const StagedRow& row : rows) {
      if (row.source != 0 && row.source != last_needed_) job_.needed.insert(last_needed_ = row.source);
    }
    const auto is_full = [](const Leaves& leaves) {
      return leaves.count >= kMaxBlockEvents || leaves.frames.size() >= kFullBlockBytes;
    };
    if (job_.blocks.empty() || is_full(job_.blocks.back().leaves)) job_.blocks.push_back({table_.name, {}});
    job_.blocks.back().leaves.add(InputEvent{first.line, time_, first.source, table_.position, event});
    if (lowest_line != first.line)
      encode_input({lowest_line, time_, first.source, table_.position, event}, job_.variants.emplace_back());
    return first.source;
  }

  std::string place(const StagedRow& row) const {
    return fmt::format("{}, row {}", sources_.at(row.source).shown, row.line);
  }

  std::string subject(const StagedRow& row) const {
    const std::string time = table_.grain == Grain::interval
                                 ? calendar_.format(Hour{time_}.start() + row.span.start)
                                 : show_time(table_, time_, calendar_);
    return fmt::format("{}{} at {}", table_.name, row.key.empty() ? "" : " for " + show_key(row.key), time);
  }

  bool problem(const StagedRow& row, const std::string& text, inputs::Remedies remedies = {}) {
    if (job_.problems.size() <= inputs::Diagnostics::kProblemsShown)
      job_.problems.emplace_back(text, std::move(remedies), sources_.at(sources_.at(row.source).file).shown);
    return false;
  }

  /// Leaves in kept_, by time, rows that do not overlap. `is_final` is false for a look at one file's rows
  /// alone.
  bool remove_duplicates(std::span<const StagedRow> rows, bool is_final = false) {
    kept_.clear();
    for (const StagedRow& row : rows) {
      const auto clash =
          std::ranges::find_if(kept_, [&](const StagedRow& other) { return row.overlaps(other); });
      if (clash == kept_.end()) {
        kept_.push_back(row);
        continue;
      }
      if (row.has_values_of(*clash)) continue;
      const ReadSource& source = sources_.at(row.source);
      const std::string_view choice = source.options.get("duplicates");
      if (row.span != clash->span)
        return problem(row,
                       fmt::format("{}, column start: {} overlaps the interval in {}. Correct one of them.",
                                   place(row), subject(row), place(*clash)));
      const auto conflict = [&] {
        return fmt::format("{}, column {}: {} has another value in {}.", place(row),
                           first_difference(row, *clash), subject(row), place(*clash));
      };
      if (const std::string by_id = "column=location=" + source.node_heading;
          !source.node_heading.empty() && row.source == clash->source)
        return problem(row,
                       fmt::format("{} Two of PJM's nodes share a name. Give {} to read them by their IDs.",
                                   conflict(), inputs::as_typed(by_id)),
                       {{by_id}});
      if (choice.empty())
        return problem(row, conflict() + " Remove one row, or give --duplicates first or --duplicates last.",
                       inputs::either("duplicates", {"first", "last"}));
      gave_way_ = gave_way_ || file_of(row.source) != file_of(clash->source);
      if (choice == "last") *clash = row;
      if (!is_final) continue;
      job_.needed.insert(clash->source);
      job_.chosen.push_back(
          fmt::format("{}: kept, of the differing rows of {}", place(*clash), subject(row)));
    }
    std::ranges::sort(kept_, {}, start_of);
    return true;
  }

  static uint16_t start_of(const StagedRow& row) { return row.span.start; }

  std::string first_difference(const StagedRow& a, const StagedRow& b) const {
    cells::Reader left(a.cells, 0);
    cells::Reader right(b.cells, 0);
    size_t column = keys_;
    while (left.cell(table_.columns[column].kind) == right.cell(table_.columns[column].kind)) ++column;
    return table_.columns[column].name;
  }

  /// Leaves in overlaid_ the new rows, and with source 0 what they do not cover of the held ones.
  Tally overlay(const HeldInput& held, std::span<const StagedRow> rows) {
    overlaid_.assign(rows.begin(), rows.end());
    held_rows_ = cells::to_rows(held.cells, *held.definition, table_.value_count(), held.position);
    Tally tally;
    const StagedRow* counted = nullptr;
    for (const cells::OwnedRow& held_row : held_rows_) {
      StagedRow old{{held_row.cells, held_row.span}, rows.front().key};
      for (const StagedRow& row : rows) {
        if (!old.overlaps(row)) continue;
        if (std::exchange(counted, &row) != &row)
          ++(old.has_values_of(row) ? tally.unchanged : tally.corrected);
        if (old.span.start < row.span.start)
          overlaid_.push_back({{old.cells, {old.span.start, row.span.start}}, old.key});
        old.span.start = std::min(row.span.end, old.span.end);
        if (old.span.start == old.span.end) break;
      }
      if (old.span.start < old.span.end) overlaid_.push_back(old);
    }
    std::ranges::sort(overlaid_, {}, start_of);
    tally.added = rows.size() - tally.rows();
    return tally;
  }

  /// An event has one signer, so a party's signed rows cannot share one with rows from elsewhere.
  bool has_one_signer(std::span<const StagedRow> rows, const StagedRow& first) {
    const auto attested = [&](const StagedRow& row) { return covers(row) != Signed::nothing; };
    if (std::ranges::all_of(rows, [&](const StagedRow& row) { return row.source == first.source; }) ||
        std::ranges::none_of(rows, attested))
      return true;
    return problem(
        first,
        fmt::format(
            "{}: the hour of {} would mix a signed file's rows with others. Put the whole hour in one file.",
            place(first), subject(first)));
  }

  MergeJob& job_;
  const Table& table_;
  size_t keys_;
  const ReadSources& sources_;
  const Calendar& calendar_;
  bool has_signed_files_;

  int32_t time_ = 0;
  uint32_t last_needed_ = 0;
  std::vector<StagedRow> kept_;
  std::vector<StagedRow> overlaid_;
  std::vector<cells::OwnedRow> held_rows_;
  bool gave_way_ = false;  ///< one file's row, to another's with other values
  bool needs_every_source_ = false;
  cells::Encoder encoder_;
};

}  // namespace

void merge(MergeJob& job, const Staging& staging, const ReadSources& sources, const EventSource& events,
           const Catalog& catalog) {
  job.blocks.clear();
  job.tally = {};
  job.changes.clear();
  job.problems.clear();
  job.chosen.clear();
  job.signed_rows.clear();
  job.names.clear();
  job.variants.clear();
  job.needed.clear();
  const auto held =
      latest_versions(events, catalog, *job.table, {job.buckets.front()->first, job.buckets.back()->first});
  auto next_held = held.begin();
  Merger merger(job, sources, catalog.calendar(), job.has_signed_files);
  for (const auto* entry : job.buckets) {
    const int32_t time = entry->first;
    staging.read(entry->second, job.buffers, job.rows);

    sort_by_key(job.rows, job.sorted);
    job.name_finder.find(*job.table, job.rows, job.names);
    for (auto from = job.rows.begin(); from != job.rows.end();) {
      const auto to =
          std::find_if(from + 1, job.rows.end(), [&](const StagedRow& row) { return row.key != from->key; });
      while (next_held != held.end() &&
             std::pair(next_held->time, next_held->key()) < std::pair(time, from->key))
        ++next_held;
      const bool is_held =
          next_held != held.end() && next_held->time == time && next_held->key() == from->key;

      merger.add(time, {from, to}, is_held ? &*next_held : nullptr);
      from = to;
    }
  }
}

}  // namespace tieout::ingest
