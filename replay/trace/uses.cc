#include "replay/trace/uses.h"

#include "replay/trace/item_sets.h"

namespace tieout::trace {
namespace {

using engine::Arena;
using engine::Cell;
using engine::Ref;

// An item is an event (odd), or points to the digest of a value of another period.
Ref event_item(uint64_t position) { return position << 2 | 1; }
bool is_event(Ref item) { return (item & 1) != 0; }
uint64_t position_of(Ref item) { return item >> 2; }

struct alignas(8) Digest {
  Hash hash;
};

/// Adds the message whose hash is the digest of the sets and of `fixed`, which are events in order.
void add_message(std::span<const Ref> sets, std::span<const Ref> fixed, HashBatch& batch) {
  thread_local std::vector<Ref> items;
  thread_local Hashes earlier;
  gather(sets, items);
  earlier.clear();
  char* const start = batch.start(8 * (1 + fixed.size()) + Hash::kSize * items.size());
  char* at = start + 8;
  auto next = fixed.begin();
  for (const Ref item : items) {
    if (!is_event(item)) {
      earlier.push_back(std::bit_cast<const Digest*>(item)->hash);
      continue;
    }
    for (; next != fixed.end() && *next < item; ++next) at = put_big_endian(at, position_of(*next));
    at = put_big_endian(at, position_of(item));
  }
  for (; next != fixed.end(); ++next) at = put_big_endian(at, position_of(*next));
  put_big_endian(start, static_cast<uint64_t>(at - start) / 8 - 1);
  if (earlier.size() > 1) {
    std::ranges::sort(earlier);
    earlier.erase(std::unique(earlier.begin(), earlier.end()), earlier.end());
  }
  for (const Hash& hash : earlier) at = std::ranges::copy(hash.view(), at).out;
  batch.finish(at);
}

/// None of them is an input, so add_message() meets none twice.
void list_versions(const lang::Rule& rule, std::optional<uint64_t> calendar, std::vector<Ref>& events) {
  events.clear();
  for (const auto& used : rule.closure) events.push_back(event_item(used.second->position));
  if (calendar) events.push_back(event_item(*calendar));
  std::ranges::sort(events);
  events.erase(std::unique(events.begin(), events.end()), events.end());
}

class SetRecorder : public engine::Recorder {
 public:
  /// With no test, it records every input.
  explicit SetRecorder(InputTest is_watched = {})
      : Recorder(Detail::inputs), is_watched_(std::move(is_watched)) {}

  Ref input(const engine::Row& row) final {
    return !is_watched_ || is_watched_(row) ? event_item(row.event) : 0;
  }
  Ref step(const lang::Node& /*node*/, Cell /*cell*/, std::span<const Ref> operands, engine::Where where,
           Arena& arena) final {
    return sets_.joined(operands, where.key, arena);
  }
  void join(std::span<const engine::Join> joins, Arena& arena) final { sets_.join(joins, arena); }
  Ref keep(Ref ref, const lang::Rule& /*rule*/, Arena& arena) override { return sets_.copied(ref, arena); }

 private:
  InputTest is_watched_;
  ItemSets sets_;
};

/// Another period's value becomes one digest, so that a long history costs each line nothing.
class DigestRecorder final : public SetRecorder {
 public:
  Ref shows_fault(Ref /*evidence*/) override { return 0; }
  Ref keep(Ref ref, const lang::Rule& rule, Arena& arena) override {
    list_versions(rule, std::nullopt, versions_);
    batch_.clear();
    add_message({&ref, 1}, versions_, batch_);
    return std::bit_cast<Ref>(arena.make(Digest{batch_.hashes()[0]}));
  }
  Ref opening(const Opening& opening, Cell /*cell*/, engine::Where /*where*/, Arena& arena) override {
    return std::bit_cast<Ref>(arena.make(Digest{opening.uses}));
  }

 private:
  std::vector<Ref> versions_;
  HashBatch batch_;
};

/// A Ref is a position.
class LatestRecorder final : public engine::Recorder {
 public:
  LatestRecorder() : Recorder(Detail::inputs) {}

  Ref input(const engine::Row& row) override { return row.event; }
  /// A correction may have taken a row out of those that are found.
  Ref searched(const engine::Slice& rows) override { return rows.last_event(); }
  Ref step(const lang::Node& /*node*/, Cell /*cell*/, std::span<const Ref> operands, engine::Where /*where*/,
           Arena& /*arena*/) override {
    return operands.empty() ? 0 : std::ranges::max(operands);
  }
  void join(std::span<const engine::Join> joins, Arena& /*arena*/) override {
    for (const engine::Join& one : joins) *one.all = std::max(*one.all, one.more);
  }

  Ref keep(Ref ref, const lang::Rule& /*rule*/, Arena& /*arena*/) override { return ref; }
};

}  // namespace

std::unique_ptr<engine::Recorder> make_digest_recorder() { return std::make_unique<DigestRecorder>(); }

void add_digest_messages(std::span<const Line> lines, const Books& books, HashBatch& batch) {
  std::vector<Ref> fixed;
  for (size_t i = 0; i < lines.size(); ++i) {
    if (i == 0 || lines[i].charge != lines[i - 1].charge)
      list_versions(*lines[i].charge->block->rule, books.catalog().calendar_position(), fixed);
    add_message(lines[i].refs, fixed, batch);
  }
}

Hash digest_of(const Line& line, const Books& books) {
  HashBatch batch;
  add_digest_messages({&line, 1}, books, batch);
  return batch.hashes()[0];
}

const Hash& digest_of_carried(Ref ref) { return std::bit_cast<const Digest*>(ref)->hash; }

std::unique_ptr<engine::Recorder> make_watch_recorder(InputTest is_watched) {
  return std::make_unique<SetRecorder>(std::move(is_watched));
}

std::vector<uint64_t> watched_by(const Line& line) {
  std::vector<Ref> items;
  gather(line.refs, items);
  for (Ref& item : items) item = position_of(item);
  return items;
}

std::unique_ptr<engine::Recorder> make_latest_recorder() { return std::make_unique<LatestRecorder>(); }

}  // namespace tieout::trace
