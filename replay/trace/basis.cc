#include "replay/trace/basis.h"

namespace tieout::trace {
namespace {

using engine::Ref;

/// A Ref is the number of a set of things that a value rests on. The same few sets come again and again.
class BasisRecorder final : public engine::Recorder {
 public:
  explicit BasisRecorder(const EventSource& events) : Recorder(Detail::steps), events_(events) {}

  Ref input(const engine::Row& row) override {
    const Table* table = &row.slice->table();
    LastFile& last = last_files_[table];
    if (row.event < last.first || row.event >= last.end || row.source != last.source) {
      const Commit& commit = events_.commit_of(row.event);
      last = {commit.first(), commit.end(), row.source,
              single({.file = {commit.first(), row.source, table->name}})};
    }
    return last.ref;
  }

  Ref step(const lang::Node& node, engine::Cell /*cell*/, std::span<const Ref> operands,
           engine::Where /*where*/, engine::Arena& /*arena*/) override {
    Ref all = node.parameter == nullptr ? 0 : of_parameter(node);
    for (const Ref operand : operands) all = joined(all, operand);
    return all;
  }

  Ref named(const lang::Value& value, engine::Cell /*cell*/, Ref body, uint32_t notes,
            engine::Where /*where*/, engine::Arena& /*arena*/) override {
    const auto [entry, is_new] = values_.try_emplace({&value, notes});
    if (is_new) entry->second = single({.rule = value.block->rule});
    for (size_t i = 0; is_new && i < value.notes.size(); ++i) {
      const lang::Note& note = value.notes[i];
      const std::string& rule = value.block->rule->name();
      if ((notes >> i & 1) != 0 && note.kind != lang::NoteSyntax::Kind::cite)
        entry->second = joined(
            entry->second,
            single({.note = {value.internal ? rule : value.full_name(), note.kind, std::string(note.text)}}));
    }
    return joined(body, entry->second);
  }

  Ref keep(Ref ref, const lang::Rule& /*rule*/, engine::Arena& /*arena*/) override { return ref; }

  /// Adds what this recorder has not given before.
  void give(Ref ref, Basis& basis) {
    if (!given_.insert(ref).second) return;
    for (const uint32_t index : *sets_[ref]) {
      const Item& item = items_[index];
      if (!item.file.table.empty()) basis.files.insert(item.file);
      if (!item.note.text.empty()) basis.notes.insert(item.note);
      if (item.rule == nullptr ||
          !basis.rules.try_emplace({item.rule->name(), item.rule->position}, item.rule).second)
        continue;
      for (const lang::NoteSyntax& note : item.rule->syntax->notes) {
        if (note.kind != lang::NoteSyntax::Kind::cite)
          basis.notes.insert({item.rule->name(), note.kind, note.text});
      }
    }
  }

 private:
  /// One of the three.
  struct Item {
    Basis::File file = {};
    Basis::Note note = {};
    const lang::Rule* rule = nullptr;
    auto operator<=>(const Item&) const = default;
  };
  using Set = std::vector<uint32_t>;
  struct LastFile {
    uint64_t first = 0;
    uint64_t end = 0;
    uint32_t source = 0;
    Ref ref = 0;
  };
  struct Union {
    Ref a = 0;
    Ref b = 0;
    Ref both = 0;
  };

  Ref number_of(Set set) {
    const auto [entry, is_new] = numbers_.try_emplace(std::move(set), sets_.size());
    if (is_new) sets_.push_back(&entry->first);
    return entry->second;
  }

  Ref single(const Item& item) {
    const auto [entry, is_new] = indexes_.try_emplace(item, static_cast<uint32_t>(items_.size()));
    if (is_new) items_.push_back(item);
    return number_of({entry->second});
  }

  Ref joined(Ref a, Ref b) {
    if (a == 0 || b == 0 || a == b) return std::max(a, b);
    Union& known = unions_[(a * 31 + b) % unions_.size()];
    if (known.a == a && known.b == b) return known.both;
    Set both;
    std::ranges::set_union(*sets_[a], *sets_[b], std::back_inserter(both));
    known = {a, b, number_of(std::move(both))};
    return known.both;
  }

  Ref of_parameter(const lang::Node& node) {
    const auto [entry, is_new] = parameters_.try_emplace(node.parameter);
    if (is_new) entry->second = single({.rule = node.parameters_rule});
    for (size_t i = 0; is_new && i < node.parameter->notes.size(); ++i) {
      const lang::NoteSyntax& note = node.parameter->notes[i];
      if (note.kind != lang::NoteSyntax::Kind::cite)
        entry->second = joined(
            entry->second, single({.note = {node.parameters_rule->name() + "." + node.parameter->name.word,
                                            note.kind, note.text}}));
    }
    return entry->second;
  }

  static constexpr size_t kKnownUnions = 16'381;
  const EventSource& events_;
  std::vector<Item> items_;
  std::map<Item, uint32_t> indexes_;
  std::map<Set, Ref> numbers_{{{}, 0}};
  std::vector<const Set*> sets_{&numbers_.begin()->first};
  std::vector<Union> unions_ = std::vector<Union>(kKnownUnions);
  std::map<const Table*, LastFile> last_files_;
  std::map<std::pair<const lang::Value*, uint32_t>, Ref> values_;
  std::map<const lang::ParameterSyntax*, Ref> parameters_;
  std::set<Ref> given_;
};

}  // namespace

void add_basis(const Books& books, Query query, Basis& basis) {
  query.zero_lines = true;
  Settlement settlement(books, std::move(query),
                        [&] { return std::make_unique<BasisRecorder>(books.events()); });
  settlement.run<Basis>(
      [&](Worker& worker, Hour hour, Basis& found, Remarks& said) {
        found = {};
        auto& recorder = dynamic_cast<BasisRecorder&>(*worker.recorder);
        for (const Line& line : settlement.lines(worker, hour, said)) {
          for (const Ref ref : line.refs) recorder.give(ref, found);
        }
      },
      [&](Hour, Basis& found) {
        basis.files.merge(found.files);
        basis.rules.merge(found.rules);
        basis.notes.merge(found.notes);
      });
}

}  // namespace tieout::trace
