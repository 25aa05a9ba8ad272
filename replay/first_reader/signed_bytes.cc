#include "replay/first_reader/signed_bytes.h"

#include <set>

#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"
#include "replay/catalog/commit_inputs.h"
#include "replay/catalog/held.h"
#include "replay/first_reader/document.h"

namespace tieout::first_reader {
namespace {

Strings options_of(const CommitNotes& notes, const CommitNotes::KeptSource& source) {
  const auto signature = open_attestation(notes.outermost(source).attestation);
  return signature ? signature->options : notes.reason.options;
}

/// One file's rows for one key and time, in time order. Empty if they conflict.
std::vector<StagedRow> without_duplicates(std::span<const StagedRow> rows, std::string_view choice) {
  std::vector<StagedRow> kept;
  for (const StagedRow& row : rows) {
    const auto other = std::ranges::find_if(kept, [&](const StagedRow& one) { return row.overlaps(one); });
    if (other == kept.end()) {
      kept.push_back(row);
    } else if (row.span != other->span || (row.cells != other->cells && choice.empty())) {
      return {};
    } else if (choice == "last") {
      *other = row;
    }
  }
  std::ranges::sort(kept, {}, [](const StagedRow& row) { return row.span.start; });
  return kept;
}

class BytesChecker {
 public:
  BytesChecker(const Ledger& ledger, const Commit& commit, const Catalog& catalog)
      : commit_(commit),
        notes_(ledger.notes_of(commit.first())),
        after_(ledger, commit.end()),
        held_(after_, catalog) {
    for (const auto& [number, source] : notes_.sources) {
      const Strings choices = all_of(options_of(notes_, source), "duplicates");
      if (!choices.empty()) choices_[number] = choices.back();
    }
    may_give_way_ = !choices_.empty() && std::ranges::count_if(notes_.sources, [](const auto& entry) {
                                           return entry.second.within == 0;
                                         }) > 1;
  }

  uint32_t file_of(uint32_t source) const {
    return source == 0 ? 0 : notes_.outermost(notes_.source(source, commit_.first())).number;
  }

  void check(const Table& table, int32_t time, std::span<const StagedRow> rows) {
    const StagedRow& first = rows.front();
    const std::vector<StagedRow> kept = without_duplicates(rows, choices_[first.source]);
    const ByteView cells = encoder_.encode(table, first.key, kept);
    const HeldInput* held = held_.find(table, time, first.key);
    const bool is_new = held != nullptr && held->position >= commit_.first();
    const auto is_named = [&](const StagedRow& row) {
      return row.source == held->source && row.line == held->row;
    };
    if (!kept.empty() && is_new && file_of(held->source) == file_of(first.source)) {
      if (held->cells == cells && held->definition->position == table.position &&
          std::ranges::any_of(rows, is_named)) {
        confirmed_.push_back(held->position);
        return;
      }
    } else if (!kept.empty() && held != nullptr && (may_give_way_ || held->includes(cells, table))) {
      return;
    }
    damaged(is_new ? held->position : commit_.end() - 1, Fault::bad_source,
            "it is not what row {} of {} says for {}", first.line,
            full_name(notes_, notes_.source(first.source, commit_.first())), table.name);
  }

  void check_no_others(const std::vector<const CommitNotes::KeptSource*>& files) {
    std::ranges::sort(confirmed_);
    for (CommitInputs inputs(after_, commit_); inputs.current() != nullptr; inputs.advance()) {
      const EventView& event = *inputs.current();
      const uint32_t source = decode_input(event).source;
      const auto* file = source == 0 ? nullptr : &notes_.outermost(notes_.source(source, event.position));
      if (std::ranges::count(files, file) > 0 && !std::ranges::binary_search(confirmed_, event.position))
        damaged(event.position, Fault::bad_source, "the signed file does not give this value");
    }
  }

 private:
  const Commit& commit_;
  const CommitNotes& notes_;
  Snapshot after_;
  HeldFinder held_;
  std::map<uint32_t, std::string> choices_;
  bool may_give_way_ = false;
  cells::Encoder encoder_;
  std::vector<uint64_t> confirmed_;
};

}  // namespace

void read_kept_file(const Ledger& ledger, const CommitNotes::KeptSource& file, const Catalog& before,
                    Staging& staging) {
  const CommitNotes& notes = ledger.notes_of(file.position);
  Content content;
  ledger.read_source(file, [&](ByteView piece) { content.append(piece); });
  const Visitor visitor{[&](const Source& found) { return notes.number_of(found); }};
  if (!read_file(content, file.name, file.number, options_of(notes, file), before.table_list(),
                 before.calendar(), visitor, staging))
    damaged(file.position, Fault::bad_source, "{} cannot be read as the first release read it", file.name);
}

void check_signed_bytes(const Ledger& ledger, const Commit& commit,
                        const std::vector<const CommitNotes::KeptSource*>& files) {
  const Snapshot before(ledger, commit.first());
  const Catalog catalog(before);
  Staging staging;
  for (const CommitNotes::KeptSource* file : files) read_kept_file(ledger, *file, catalog, staging);
  BytesChecker checker(ledger, commit, catalog);
  std::vector<Bytes> buffers;
  std::vector<StagedRow> rows;
  const auto group = [&](const StagedRow& row) { return std::pair(row.key, checker.file_of(row.source)); };
  for (const auto& [table, buckets] : staging.tables()) {
    for (const auto& [time, bucket] : buckets) {
      staging.read(bucket, buffers, rows);
      std::ranges::stable_sort(rows, {}, group);
      for (auto from = rows.begin(), to = from; from != rows.end(); from = to) {
        to = std::find_if(from, rows.end(), [&](const StagedRow& row) { return group(row) != group(*from); });
        checker.check(catalog.table(table), time, {from, to});
      }
    }
  }
  checker.check_no_others(files);
}

}  // namespace tieout::first_reader
