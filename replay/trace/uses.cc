#include "replay/trace/uses.h"

#include <utility>

namespace tieout::trace {
namespace {

using engine::Arena;
using engine::Cell;
using engine::Ref;

// A Ref is a set of items. An item is an event (odd), or points to the digest of a value of another period.
// A set of one item is that item. A larger one points, with bit 1 set, to its size and then its items.
Ref event_item(uint64_t position) { return position << 1 | 1; }
bool is_event(Ref item) { return (item & 1) != 0; }
bool is_list(Ref ref) { return (ref & 3) == 2; }

std::span<const Ref> items_of(const Ref& ref) {
  if (!is_list(ref)) return {&ref, ref == 0 ? 0U : 1U};
  const Ref* list = std::bit_cast<const Ref*>(ref - 2);
  return {list + 1, list[0]};
}

/// Sorted, each once.
void gather(std::span<const Ref> sets, std::vector<Ref>& items) {
  constexpr size_t kManySets = 16;
  std::array<Ref, 31> recent{};
  const auto was_just_seen = [&](Ref item) {
    return std::exchange(recent[item % recent.size()], item) == item;
  };
  items.clear();
  for (const Ref& set : sets) {
    for (const Ref item : items_of(set)) {
      // A sum's terms mostly repeat one input beside their own, and sorting costs more than this look.
      if (sets.size() < kManySets || !was_just_seen(item)) items.push_back(item);
    }
  }
  if (!std::ranges::is_sorted(items)) std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

Ref make_set(std::span<const Ref> items, Arena& arena) {
  if (items.size() < 2) return items.empty() ? 0 : items[0];
  Ref* list = arena.array<Ref>(items.size() + 1);
  list[0] = items.size();
  for (size_t i = 0; i < items.size(); ++i) list[i + 1] = items[i];
  return std::bit_cast<Ref>(list) + 2;
}

struct alignas(8) Digest {
  Hash hash;
};

Hash digest(std::span<const Ref> sets, const lang::Rule& rule, std::optional<uint64_t> calendar) {
  thread_local std::vector<Ref> all;
  thread_local std::vector<Ref> items;
  thread_local Hashes earlier;
  thread_local Bytes message;
  all.assign(sets.begin(), sets.end());
  for (const auto& used : rule.closure) all.push_back(event_item(used.second->position));
  if (calendar) all.push_back(event_item(*calendar));
  gather(all, items);
  earlier.clear();
  message.clear();
  append_big_endian(message, static_cast<uint64_t>(std::ranges::count_if(items, is_event)), 8);
  for (const Ref item : items) {
    if (is_event(item)) {
      append_big_endian(message, item >> 1, 8);
    } else {
      earlier.push_back(std::bit_cast<const Digest*>(item)->hash);
    }
  }
  std::ranges::sort(earlier);
  earlier.erase(std::unique(earlier.begin(), earlier.end()), earlier.end());
  for (const Hash& hash : earlier) message += hash.view();
  return sha256(message);
}

class SetRecorder : public engine::Recorder {
 public:
  /// With no test, it records every input.
  explicit SetRecorder(InputTest is_watched = {})
      : Recorder(Detail::inputs), is_watched_(std::move(is_watched)) {}

  Ref input(const engine::Row& row) final {
    return !is_watched_ || is_watched_(row) ? event_item(row.event) : 0;
  }

  Ref step(const lang::Node& /*node*/, Cell /*cell*/, std::span<const Ref> operands, engine::Where /*where*/,
           Arena& arena) final {
    if (operands.empty()) return 0;
    // Most steps add nothing to their largest operand, or join just two inputs.
    const Ref& largest =
        *std::ranges::max_element(operands, {}, [](const Ref& ref) { return items_of(ref).size(); });
    const std::span<const Ref> held = items_of(largest);
    const auto is_held = [&](const Ref& ref) {
      return ref == 0 || ref == largest || std::ranges::includes(held, items_of(ref));
    };
    if (std::ranges::all_of(operands, is_held)) return largest;
    if (operands.size() == 2 && held.size() == 1) {
      return make_set(std::array{std::min(operands[0], operands[1]), std::max(operands[0], operands[1])},
                      arena);
    }
    gather(operands, items_);
    return make_set(items_, arena);
  }

  Ref named(const lang::Value& /*value*/, Cell /*cell*/, Ref body, uint32_t /*notes*/,
            engine::Where /*where*/) final {
    return body;
  }
  Ref keep(Ref ref, const lang::Rule& /*rule*/, Arena& arena) override {
    return make_set(items_of(ref), arena);
  }

 private:
  InputTest is_watched_;
  std::vector<Ref> items_;
};

/// Another period's value becomes one digest, so that a long history costs each line nothing.
class DigestRecorder final : public SetRecorder {
 public:
  Ref shows_fault(Ref /*evidence*/) override { return 0; }
  Ref keep(Ref ref, const lang::Rule& rule, Arena& arena) override {
    return std::bit_cast<Ref>(arena.make(Digest{digest({&ref, 1}, rule, std::nullopt)}));
  }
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
  Ref named(const lang::Value& /*value*/, Cell /*cell*/, Ref body, uint32_t /*notes*/,
            engine::Where /*where*/) override {
    return body;
  }
  Ref keep(Ref ref, const lang::Rule& /*rule*/, Arena& /*arena*/) override { return ref; }
};

}  // namespace

std::unique_ptr<engine::Recorder> make_digest_recorder() { return std::make_unique<DigestRecorder>(); }

Hash digest_of(const Line& line, const Books& books) {
  return digest(line.refs, *line.charge->block->rule, books.catalog().calendar_position());
}

std::unique_ptr<engine::Recorder> make_watch_recorder(InputTest is_watched) {
  return std::make_unique<SetRecorder>(std::move(is_watched));
}

std::vector<uint64_t> watched_by(const Line& line) {
  std::vector<Ref> items;
  gather(line.refs, items);
  for (Ref& item : items) item >>= 1;
  return items;
}

std::unique_ptr<engine::Recorder> make_latest_recorder() { return std::make_unique<LatestRecorder>(); }

}  // namespace tieout::trace
