#include "replay/trace/far_past.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "replay/trace/item_sets.h"

namespace tieout::trace {

/// One value in one period.
struct PastUses {
  const std::vector<engine::Ref>* marks;  ///< the same few lists serve all periods
  std::span<const engine::Ref> items;     ///< its inputs, and the PastUses of other periods
};

namespace {

using engine::Cell;
using engine::Ref;

/// An item points to one of these, and says which in its two lowest bits.
enum PastItem : uint8_t { kPastUses = 0, kPastInput = 1, kPastMark = 3 };
PastItem kind_of_item(Ref item) { return static_cast<PastItem>(item & 3); }
template <typename T>
const T* target_of_item(Ref item) {
  return std::bit_cast<const T*>(item & ~Ref{3});
}

class PastRecorder final : public engine::Recorder {
 public:
  PastRecorder() : Recorder(Detail::steps) {}

  Ref input(const engine::Row& row) override {
    const Input*& known = past_inputs_[row.event];
    if (known == nullptr) known = arena_.make(Input::of(row));
    return std::bit_cast<Ref>(known) | kPastInput;
  }

  Ref step(const lang::Node& node, Cell /*cell*/, std::span<const Ref> operands, engine::Where where,
           engine::Arena& arena) override {
    const Ref all = sets_.joined(operands, where.key, arena);
    if (node.parameter == nullptr && !node.searches()) return all;
    return sets_.joined(std::array{all, mark(&node, 0, {.node = &node})}, where.key, arena);
  }

  Ref named(const lang::Value& value, Cell /*cell*/, Ref body, uint32_t notes, engine::Where where,
            engine::Arena& arena) override {
    return sets_.joined(std::array{body, mark(&value, notes, {.value = &value, .notes = notes})}, where.key,
                        arena);
  }

  Ref opening(const Opening& opening, Cell cell, engine::Where where, engine::Arena& /*arena*/) override {
    return lasting(mark(&opening, 0, {.cell = cell.copy_to(arena_), .where = where, .opening = &opening}));
  }

  Ref keep(Ref ref, const lang::Rule& /*rule*/, engine::Arena& /*arena*/) override { return lasting(ref); }

 private:
  Ref mark(const void* what, uint32_t notes, const Step& step) {
    const Step*& known = marks_[{what, notes}];
    if (known == nullptr) known = arena_.make(step);
    return std::bit_cast<Ref>(known) | kPastMark;
  }

  Ref lasting(Ref set) {
    gather({&set, 1}, items_);
    if (items_.size() == 1 && kind_of_item(items_[0]) == kPastUses) return items_[0];
    const auto marks =
        std::ranges::stable_partition(items_, [](Ref item) { return kind_of_item(item) != kPastMark; });
    return std::bit_cast<Ref>(
        arena_.make(PastUses{&*mark_lists_.emplace(marks.begin(), marks.end()).first,
                             arena_.copy(std::span<const Ref>(items_.begin(), marks.begin()))}));
  }

  engine::Arena arena_;
  ItemSets sets_;
  std::vector<Ref> items_;
  absl::flat_hash_map<uint64_t, const Input*> past_inputs_;
  absl::flat_hash_map<std::pair<const void*, uint32_t>, const Step*> marks_;
  std::set<std::vector<Ref>> mark_lists_;
};

}  // namespace

void for_each_use(std::vector<const PastUses*> pasts, const std::function<void(const Step&)>& visit) {
  absl::flat_hash_set<const void*> visited;
  while (!pasts.empty()) {
    const PastUses* const past = pasts.back();
    pasts.pop_back();
    if (!visited.insert(past).second) continue;
    if (visited.insert(past->marks).second) {
      for (const Ref mark : *past->marks) visit(*target_of_item<Step>(mark));
    }
    for (const Ref item : past->items) {
      if (kind_of_item(item) == kPastInput) visit({.input = target_of_item<Input>(item)});
      if (kind_of_item(item) == kPastUses) pasts.push_back(target_of_item<PastUses>(item));
    }
  }
}

FarPast::FarPast(engine::Evaluator& near)
    : recorder_(std::make_unique<PastRecorder>()),
      evaluator_(near.books(), recorder_.get(), near.symbols()) {}

FarPast::~FarPast() = default;

void FarPast::for_each_cell(const lang::Value& value, engine::When when,
                            const std::function<void(engine::Symbol, Cell, const PastUses*)>& visit) {
  for (const auto& [key, found] : evaluator_.carried(value, when).by_key)
    visit(key, found.first, target_of_item<PastUses>(found.second));
}

}  // namespace tieout::trace
