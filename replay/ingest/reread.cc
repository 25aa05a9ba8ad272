#include "replay/ingest/reread.h"

#include <algorithm>

#include "ledger/base/release.h"
#include "ledger/format/damage.h"
#include "replay/catalog/commit_inputs.h"
#include "replay/ingest/intake.h"
#include "replay/ingest/statement_intake.h"

namespace tieout::ingest {
namespace {

/// Gets an event, and the other forms that any of its batch may have.
using EventSink = std::function<void(const EventView&, std::span<const Bytes> variants)>;

class Rereader {
 public:
  Rereader(const Ledger& ledger, const Commit& commit, const Catalog& catalog, unsigned threads)
      : ledger_(ledger),
        commit_(commit),
        notes_(ledger.notes_of(commit.first())),
        catalog_(catalog),
        before_(ledger, commit.first()),
        threads_(threads) {}

  enum class Reader : uint8_t { first, today };

  /// Returns how many events that confirms.
  uint64_t confirm(Reader reader) const {
    CommitInputs recorded(ledger_, commit_);
    uint64_t confirmed = 0;
    try {
      read(reader, 0, [&](const EventView& event, std::span<const Bytes> variants) {
        const EventView* found = recorded.current();
        if (found == nullptr ||
            (found->bytes != event.bytes &&
             (std::ranges::count(variants, found->bytes) == 0 || order_of(*found) != order_of(event)))) {
          const InputEvent input = decode_input(event);
          damaged(found != nullptr ? found->position : commit_.end() - 1, Fault::bad_source,
                  "it is not what row {} of {} says for {}", input.row, name_of(input.source),
                  table_of(input).name);
        }
        recorded.advance();
        ++confirmed;
      });
    } catch (const Refusal& refusal) {
      damaged(commit_.first(), Fault::bad_source, "its commit's files cannot be read again: {}",
              refusal.what());
    }
    for (; recorded.current() != nullptr; recorded.advance()) {
      const EventView& event = *recorded.current();
      const InputEvent input = decode_input(event);
      if (!cells::is_retraction(input.cells, event.position) || input.source != 0)
        damaged(event.position, Fault::bad_source, "no kept file gives this value");
    }
    return confirmed;
  }

  void compare_with_today(RereadReport& result) const {
    if (try_comparing(0, result).empty()) return;
    // One file that is refused must not hide what differs in the others.
    for (const auto& [number, kept] : notes_.sources) {
      const std::string refusal = kept.within == 0 ? try_comparing(number, result) : "";
      if (!refusal.empty() && is_in_force(number)) result.refusals.push_back(refusal);
    }
  }

 private:
  const Table& table_of(const InputEvent& input) const {
    return catalog_.definition(input.definition, commit_.end());
  }
  uint32_t file_of(uint32_t source) const {
    return source == 0 ? 0 : notes_.outermost(notes_.source(source, commit_.first())).number;
  }
  std::string name_of(uint32_t source) const {
    const CommitNotes::KeptSource& kept = notes_.source(source, commit_.first());
    return full_name(notes_, kept) + (kept.sheet.empty() ? "" : ", sheet " + kept.sheet);
  }
  std::tuple<std::string_view, int32_t, ByteView> order_of(const EventView& event) const {
    const InputEvent input = decode_input(event);
    return std::tuple(std::string_view(table_of(input).name), input.time,
                      cells::Reader(input.cells, event.position).key());
  }

  /// Sends the events that the commit's files give; or only the file with the number `only`.
  void read(Reader reader, uint32_t only, const EventSink& sink) const {
    if (notes_.sources.empty()) return;
    const Catalog catalog(before_);
    Events events;
    const auto send = [&](const PendingBlocks& blocks, std::span<const Bytes> variants = {}) {
      for (const PendingBlock& block : blocks) {
        events.assign(block.leaves);
        for (const EventView& event : events.list()) sink(event, variants);
      }
    };
    if (commit_.seal.sections[0].stream != stream::kStatements) {
      Intake intake(before_, catalog, threads_, {});
      reader == Reader::first ? intake.read_kept_files_as_at_first(ledger_, notes_)
                              : intake.read_kept_files(ledger_, notes_, only);
      intake.merge_all({[&](MergeJob& job) { send(job.blocks, job.variants); }});
      return;
    }
    Block block;
    ledger_.read(ledger_.locate(commit_.first()), block);
    const Statement statement = decode_statement(block.events.list()[0]);
    StatementIntake intake(catalog, statement.mapping, {statement.firsts_are_months});
    intake.read_kept_files(ledger_, notes_, only);
    intake.finish();
    intake.for_each_block(statement, send);
  }

  /// Returns why today's reader refuses, with `result` as it was; or nothing.
  std::string try_comparing(uint32_t only, RereadReport& result) const {
    const std::pair before(result.differing, result.differences.size());
    CommitInputs recorded(ledger_, commit_);
    HeldFinder then(before_, catalog_);
    HeldFinder now(ledger_, catalog_);
    const auto pass_recorded = [&](const EventView* until) {
      for (; recorded.current() != nullptr &&
             (until == nullptr || order_of(*recorded.current()) < order_of(*until));
           recorded.advance()) {
        const InputEvent input = decode_input(*recorded.current());
        if (input.source == 0 || (only != 0 && file_of(input.source) != only)) continue;
        const auto [table, time, key] = order_of(*recorded.current());
        // Today's reader gives no event, so what was held before would stand.
        const HeldInput* held = then.find(table_of(input), time, key);
        note_difference(input,
                        held != nullptr ? held->text(table_of(input)) : cells::TextRows{std::string(key), {}},
                        now, result);
      }
    };
    try {
      read(Reader::today, only, [&](const EventView& event, std::span<const Bytes>) {
        pass_recorded(&event);
        const InputEvent input = decode_input(event);
        const bool is_paired =
            recorded.current() != nullptr && order_of(*recorded.current()) == order_of(event);
        if (!is_paired || decode_input(*recorded.current()).cells != input.cells)
          note_difference(input,
                          cells::to_text(input.cells, table_of(input), table_of(input).value_count(), 0), now,
                          result);
        if (is_paired) recorded.advance();
      });
    } catch (const Refusal& refusal) {
      result.differing = before.first;
      result.differences.resize(before.second);
      return refusal.what();
    }
    pass_recorded(nullptr);
    return "";
  }

  void note_difference(const InputEvent& input, const cells::TextRows& today, HeldFinder& now,
                       RereadReport& result) const {
    const Table& table = table_of(input);
    const HeldInput* held = now.find(table, input.time, today.key);
    if (held != nullptr && held->position >= commit_.end()) return;
    for (ValueChange& change : changes_between(held != nullptr ? held->text(table) : cells::TextRows(), today,
                                               table, input.time, catalog_.calendar())) {
      if (++result.differing <= RereadReport::kDifferencesKept)
        result.differences.push_back({name_of(input.source), input.row, std::move(change)});
    }
  }

  /// Whether any value from the file has not been corrected or retracted since.
  bool is_in_force(uint32_t file) const {
    HeldFinder now(ledger_, catalog_);
    for (CommitInputs recorded(ledger_, commit_); recorded.current() != nullptr; recorded.advance()) {
      const InputEvent input = decode_input(*recorded.current());
      const HeldInput* held =
          file_of(input.source) == file
              ? now.find(table_of(input), input.time, std::get<2>(order_of(*recorded.current())))
              : nullptr;
      if (held != nullptr && held->position == recorded.current()->position) return true;
    }
    return false;
  }

  const Ledger& ledger_;
  const Commit& commit_;
  const CommitNotes& notes_;
  const Catalog& catalog_;
  Snapshot before_;
  unsigned threads_;
};

}  // namespace

void read_again(const Ledger& ledger, const Commit& commit, const Catalog& catalog, unsigned threads,
                RereadReport& result) {
  const auto& sources = ledger.notes_of(commit.first()).sources;
  const bool is_first =
      commit.seal.sections[0].stream != stream::kStatements &&
      std::ranges::none_of(sources, [](const auto& entry) { return entry.second.needs_later_reader; });
  const bool is_todays =
      std::ranges::all_of(sources, [](const auto& entry) { return entry.second.reader == release(); });
  const Rereader rereader(ledger, commit, catalog, threads);
  if (is_first || is_todays) {
    result.confirmed += rereader.confirm(is_todays ? Rereader::Reader::today : Rereader::Reader::first);
  } else {
    for (const Section& section : commit.seal.sections)
      result.compared += stream::is_table(section.stream) ? section.count - section.block_list_count : 0;
  }
  if (!is_todays) rereader.compare_with_today(result);
}

}  // namespace tieout::ingest
