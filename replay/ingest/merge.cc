#include "replay/ingest/merge.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <span>
#include <utility>

#include "replay/inputs/diagnostics.h"
#include "replay/inputs/publishers.h"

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

bool overlap(const StagedRow& a, const StagedRow& b) {
  return a.end == 0 || (a.start < b.end && b.start < a.end);
}
bool same(const StagedRow& a, const StagedRow& b) {
  return a.start == b.start && a.end == b.end && a.cells == b.cells;
}

/// Finds new keys that differ from held ones only in case, spacing or punctuation. Both would be billed.
class Lookalikes {
 public:
  explicit Lookalikes(const std::vector<HeldInput>& held) : held_(held) {}

  /// The held spelling, the first time that `key` is asked about; otherwise empty.
  ByteView of(ByteView key) {
    if (held_.empty() || !asked_.try_emplace(absl::string_view(key.data(), key.size())).second) return {};
    for (; indexed_ < held_.size(); ++indexed_) {
      if (!held_[indexed_].is_retraction())
        spellings_[inputs::squashed(held_[indexed_].key())].insert(held_[indexed_].key());
    }
    const auto found = spellings_.find(inputs::squashed(key));
    return found == spellings_.end() || found->first.empty() || found->second.contains(key)
               ? ByteView()
               : *found->second.begin();
  }

 private:
  const std::vector<HeldInput>& held_;
  size_t indexed_ = 0;
  std::map<std::string, std::set<ByteView>> spellings_;
  absl::flat_hash_map<std::string, bool> asked_;
};

class Merger {
 public:
  Merger(MergeJob& job, const ReadSources& sources, const Calendar& calendar)
      : job_(job), table_(*job.table), keys_(table_.key_count()), sources_(sources), calendar_(calendar) {}

  /// `rows` are one key's, in reading order. `held` is the ledger's latest event for it, or null.
  void add(int32_t time, std::span<const StagedRow> rows, const HeldInput* held) {
    time_ = time;
    const auto in_sequence = [](const StagedRow& a, const StagedRow& b) {
      return a.end != 0 && a.end <= b.start && a.source == b.source;
    };
    const bool simple = std::ranges::adjacent_find(rows, std::not_fn(in_sequence)) == rows.end();
    if (!simple && !remove_duplicates(rows)) return;
    if (!simple) job_.tally.unchanged += rows.size() - kept_.size();
    if (!simple) rows = kept_;
    const StagedRow first = simple ? rows.front() : std::ranges::min(rows, {}, [](const StagedRow& row) {
      return std::pair(row.source, row.line);
    });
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
    if (tally.unchanged == tally.rows()) return;
    if ((!simple || held != nullptr) && !has_one_signer(rows, first)) return;
    encode(rows);
    if (tally.corrected > 0) {
      const auto after = cells::to_text(event_, table_, table_.value_count(), 0);
      for (ValueChange& change : changes_between(held->text(table_), after, table_, time, calendar_))
        job_.changes.emplace_back(place(first), std::move(change));
    }
    for (const StagedRow& row : rows) {
      if (row.source != 0 && row.source != last_needed_) job_.needed.insert(last_needed_ = row.source);
    }
    const auto is_full = [](const Leaves& leaves) {
      return leaves.count >= kMaxBlockEvents || leaves.frames.size() >= kFullBlockBytes;
    };
    if (job_.blocks.empty() || is_full(job_.blocks.back().leaves)) job_.blocks.push_back({table_.name, {}});
    job_.blocks.back().leaves.add(InputEvent{first.line, time, first.source, table_.position, event_});
  }

 private:
  std::string place(const StagedRow& row) const {
    return fmt::format("{}, row {}", sources_.at(row.source).shown, row.line);
  }

  std::string subject(const StagedRow& row) const {
    const std::string time = table_.grain == Grain::interval
                                 ? calendar_.format(Hour{time_}.start() + row.start)
                                 : show_time(table_, time_, calendar_);
    return fmt::format("{}{} at {}", table_.name, row.key.empty() ? "" : " for " + show_key(row.key), time);
  }

  bool problem(std::string text) {
    if (job_.problems.size() <= inputs::Diagnostics::kProblemsShown) job_.problems.push_back(std::move(text));
    return false;
  }

  /// Leaves in kept_, by time, rows that do not overlap.
  bool remove_duplicates(std::span<const StagedRow> rows) {
    kept_.clear();
    for (const StagedRow& row : rows) {
      const auto clash =
          std::ranges::find_if(kept_, [&](const StagedRow& other) { return overlap(row, other); });
      if (clash == kept_.end()) {
        kept_.push_back(row);
        continue;
      }
      if (same(row, *clash)) continue;
      const std::string& choice = sources_.at(row.source).duplicates;
      if (row.start != clash->start || row.end != clash->end) {
        return problem(fmt::format("{}, column start: {} overlaps the interval in {}. Correct one of them.",
                                   place(row), subject(row), place(*clash)));
      }
      if (choice.empty()) {
        return problem(
            fmt::format("{}, column {}: {} has another value in {}. Remove one row, or give --duplicates "
                        "first or --duplicates last.",
                        place(row), first_difference(row, *clash), subject(row), place(*clash)));
      }
      if (choice == "last") *clash = row;
      job_.needed.insert(clash->source);
      job_.chosen.push_back(
          fmt::format("{}: kept, of the differing rows of {}", place(*clash), subject(row)));
    }
    std::ranges::sort(kept_, {}, &StagedRow::start);
    return true;
  }

  std::string first_difference(const StagedRow& a, const StagedRow& b) const {
    cells::Reader left(a.cells, 0);
    cells::Reader right(b.cells, 0);
    size_t column = keys_;
    while (left.cell(table_.columns[column].kind) == right.cell(table_.columns[column].kind)) ++column;
    return table_.columns[column].name;
  }

  /// A held event's rows, with source 0 and with empty cells for columns that were added since.
  std::vector<StagedRow> rows_of(const HeldInput& held) {
    cells::Reader reader(held.cells, held.position);
    const ByteView key = reader.key();
    std::vector<StagedRow> rows(reader.count(kSecondsPerHour));
    size_t second = 0;
    for (size_t i = 0; i < rows.size() && table_.grain == Grain::interval; ++i) {
      rows[i].start = static_cast<uint16_t>(second += reader.count(kSecondsPerHour));
      rows[i].end = static_cast<uint16_t>(second += reader.count(kSecondsPerHour));
    }
    held_cells_.assign(rows.size(), {});
    for (size_t column = keys_; column < table_.columns.size(); ++column) {
      for (Bytes& row : held_cells_) {
        if (column < held.definition->columns.size()) {
          row += reader.cell(table_.columns[column].kind);
        } else {
          cells::put_empty(row);
        }
      }
    }
    for (size_t i = 0; i < rows.size(); ++i) {
      rows[i].key = key;
      rows[i].cells = held_cells_[i];
    }
    return rows;
  }

  /// Leaves in overlaid_ the new rows, and what they do not cover of the held ones.
  Tally overlay(const HeldInput& held, std::span<const StagedRow> rows) {
    overlaid_.assign(rows.begin(), rows.end());
    Tally tally;
    const StagedRow* counted = nullptr;
    for (StagedRow old : rows_of(held)) {
      for (const StagedRow& row : rows) {
        if (!overlap(old, row)) continue;
        if (std::exchange(counted, &row) != &row) ++(same(old, row) ? tally.unchanged : tally.corrected);
        if (old.start < row.start) overlaid_.push_back({old.key, old.cells, 0, 0, old.start, row.start});
        old.start = std::min(row.end, old.end);
        if (old.start == old.end) break;
      }
      if (old.start < old.end) overlaid_.push_back(old);
    }
    std::ranges::sort(overlaid_, {}, &StagedRow::start);
    tally.added = rows.size() - tally.rows();
    return tally;
  }

  /// An event has one signer, so a party's signed rows cannot share one with rows from elsewhere.
  bool has_one_signer(std::span<const StagedRow> rows, const StagedRow& first) {
    const auto attested = [&](const StagedRow& row) {
      return row.source != 0 && sources_.at(row.source).attested;
    };
    if (std::ranges::all_of(rows, [&](const StagedRow& row) { return row.source == first.source; }) ||
        std::ranges::none_of(rows, attested))
      return true;
    return problem(fmt::format(
        "{}: the hour of {} would mix a signed file's rows with others. Put the whole hour in one file.",
        place(first), subject(first)));
  }

  void encode(std::span<const StagedRow> rows) {
    event_.clear();
    cells::put_key(event_, rows.front().key);
    cells::put_varint(event_, rows.size());
    unsigned second = 0;
    for (size_t i = 0; i < rows.size() && table_.grain == Grain::interval; ++i) {
      cells::put_varint(event_, rows[i].start - second);
      cells::put_varint(event_, static_cast<unsigned>(rows[i].end - rows[i].start));
      second = rows[i].end;
    }
    if (rows.size() == 1) {
      event_ += rows.front().cells;
      return;
    }
    readers_.clear();
    size_t size = 0;
    for (const StagedRow& row : rows) {
      readers_.emplace_back(row.cells, 0);
      size += row.cells.size();
    }
    event_.resize(event_.size() + size);
    char* out = event_.data() + event_.size() - size;
    for (size_t column = keys_; column < table_.columns.size(); ++column) {
      for (cells::Reader& reader : readers_) {
        for (const char byte : reader.cell(table_.columns[column].kind)) *out++ = byte;
      }
    }
  }

  MergeJob& job_;
  const Table& table_;
  size_t keys_;
  const ReadSources& sources_;
  const Calendar& calendar_;

  int32_t time_ = 0;
  uint32_t last_needed_ = 0;
  std::vector<StagedRow> kept_;
  std::vector<StagedRow> overlaid_;
  std::vector<Bytes> held_cells_;
  std::vector<cells::Reader> readers_;
  Bytes event_;
};

}  // namespace

void merge(MergeJob& job, const Staging& staging, const ReadSources& sources, const EventSource& events,
           const Catalog& catalog) {
  job.blocks.clear();
  job.tally = {};
  job.changes.clear();
  job.problems.clear();
  job.chosen.clear();
  job.lookalikes.clear();
  job.needed.clear();
  const auto held =
      latest_versions(events, catalog, *job.table, {job.buckets.front()->first, job.buckets.back()->first});
  auto next_held = held.begin();
  Lookalikes lookalikes(held);
  Merger merger(job, sources, catalog.calendar());
  for (const auto* entry : job.buckets) {
    const int32_t time = entry->first;
    staging.read(entry->second, job.buffers, job.rows);

    sort_by_key(job.rows, job.sorted);
    for (auto from = job.rows.begin(); from != job.rows.end();) {
      const auto to =
          std::find_if(from + 1, job.rows.end(), [&](const StagedRow& row) { return row.key != from->key; });
      while (next_held != held.end() &&
             std::pair(next_held->time, next_held->key()) < std::pair(time, from->key))
        ++next_held;
      const bool is_held =
          next_held != held.end() && next_held->time == time && next_held->key() == from->key;
      if (const ByteView other = is_held ? ByteView() : lookalikes.of(from->key); !other.empty()) {
        job.lookalikes.push_back(
            fmt::format("{}, row {}: {} is new to {}, which holds {}. If they are the same, retract one, or "
                        "both will count",
                        sources.at(from->source).shown, from->line, inputs::in_quotes(show_key(from->key)),
                        job.table->name, inputs::in_quotes(show_key(other))));
      }
      merger.add(time, {from, to}, is_held ? &*next_held : nullptr);
      from = to;
    }
  }
}

}  // namespace tieout::ingest
