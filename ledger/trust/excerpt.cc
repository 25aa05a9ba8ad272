#include "ledger/trust/excerpt.h"

#include <set>
#include <utility>

#include "ledger/format/damage.h"

namespace tieout {
namespace {

/// An event of no known kind is left for later: until its seal is checked, it may as well be damage.
bool is_seal(const EventView& event) {
  try {
    return kind_of(event) == Kind::seal;
  } catch (const Refusal&) {
    return false;
  }
}

void check_signed(const Commit& commit, const Authority& authority) {
  if (authority.current(commit.seal.signer, commit.first()) == nullptr)
    damaged(commit.first(), Fault::not_authorised, "key {} was not then a key of this ledger",
            commit.seal.signer.fingerprint());
  commit.check_signature(authority.genesis().origin);
}

}  // namespace

CheckedExcerpt::CheckedExcerpt(const Excerpt& excerpt, uint64_t horizon) : horizon_(horizon) {
  constexpr unsigned kMaxLevel = 48;
  const auto leaves = static_cast<size_t>(std::ranges::count(excerpt.pieces, Excerpt::kLeaf));
  if (leaves != excerpt.leaves.size() || excerpt.pieces.size() - leaves != excerpt.subtrees.size())
    damaged(0, Fault::missing_events, "the proof's parts do not add up");
  auto leaf = excerpt.leaves.begin();
  auto subtree = excerpt.subtrees.begin();
  Frontier tree;
  Pending pending;
  for (const char piece : excerpt.pieces) {
    const uint64_t position = tree.size();
    if (piece != Excerpt::kLeaf) {
      const auto level = static_cast<uint8_t>(piece);
      if (level > kMaxLevel || position % (uint64_t{1} << level) != 0 || position >> kMaxLevel != 0)
        damaged(position, Fault::bad_seal, "the proof has no such subtree");
      tree.append({{level, position >> level}, *subtree++}, nullptr);
    } else if (leaf->size() <= kLeafHeadBytes || leaf->size() > kMaxLeafBytes) {
      damaged(position, Fault::malformed_event, "it has an impossible length");
    } else {
      const EventView event{position, ByteView(*leaf).substr(kLeafHeadBytes)};
      const Hash hash = leaf_hash(*leaf++);
      if (is_seal(event)) {
        if (commits_.size() == excerpt.signatures.size())
          damaged(position, Fault::bad_signature, "this seal has no signature");
        const Commit commit = Commit::sealed(decode_seal(event), hash, excerpt.signatures[commits_.size()]);
        if (commit.seal.frontier != tree)
          damaged(position, Fault::changed_event,
                  "the events before this seal are not the ones that it signs");
        if (commit.first() < (commits_.empty() ? 0 : commits_.back().end()) ||
            (!pending.empty() && pending[0].first < commit.first())) {
          damaged(position, Fault::bad_seal, "an event before it has no seal of its own");
        }
        // An event counts as later only once it is known to be signed. The first commit's keys are among its
        // own events.
        if (!commits_.empty()) check_signed(commit, authority_);
        join_parts(std::exchange(pending, {}));
        admit(commits_.emplace_back(commit));
      } else {
        pending.emplace_back(position, event.bytes);
      }
      tree.append(hash);
    }
    roots_[tree.size()] = tree.root();
  }
  if (commits_.empty() || commits_.back().end() != tree.size() ||
      commits_.size() != excerpt.signatures.size() || horizon > tree.size()) {
    damaged(tree.size(), Fault::bad_seal, "the proof does not end with a signed seal");
  }
}

void CheckedExcerpt::join_parts(const Pending& leaves) {
  for (size_t from = 0, to = 0; from < leaves.size(); from = to) {
    Leaves run;
    run.first = leaves[from].first;
    for (; to < leaves.size() && leaves[to].first == run.end(); ++to) run.add(leaves[to].second);
    Events events;
    events.assign(run);
    const auto& list = events.list();
    for (size_t i = 0; i < list.size(); ++i) {
      events_[list[i].position] = {
          Bytes(list[i].bytes), (i + 1 < list.size() ? list[i + 1].position : run.end()) - list[i].position};
    }
  }
}

void CheckedExcerpt::admit(const Commit& commit) {
  OwnedEvents key_events;
  std::vector<std::pair<EventView, std::string_view>> inputs;
  CommitNotes& notes = notes_[commit.end()];
  uint64_t first = commit.first();
  for (const Section& section : commit.seal.sections) {
    uint64_t leaves = section.block_list_count;
    for (auto entry = events_.lower_bound(first);
         entry != events_.end() && entry->first < first + section.count; ++entry) {
      const EventView event{entry->first, entry->second.bytes};
      const Kind kind = kind_of(event);
      if (!BlockSummary{kind, {}, {}}.fits(section.stream))
        damaged(event.position, Fault::wrong_block_list, "it stands in a section of another kind");
      leaves += entry->second.leaves;
      entry->second.stream = section.stream;
      streams_[section.stream].emplace(kind == Kind::input ? decode_input(event).time : 0, event.position);
      if (kind == Kind::input) inputs.emplace_back(event, section.stream);
      if (section.stream == stream::kKeys) key_events.emplace(event.position, event.bytes);
      if (section.stream == stream::kNotes) notes.add(event);
    }
    if (section.stream == stream::kKeys && leaves != section.count)
      damaged(first, Fault::missing_events, "some of this commit's key changes are left out");
    first += section.count;
  }
  authority_.admit(commit, key_events);
  if (commits_.size() == 1) commit.check_signature(authority_.genesis().origin);
  std::set<std::pair<std::string_view, uint32_t>> checked;
  for (const auto& [event, table] : inputs) {
    const uint32_t source = decode_input(event).source;
    if (checked.emplace(table, source).second)
      authority_.check_source(commit, notes, source, table, event.position);
  }
}

void CheckedExcerpt::check_extends(const Checkpoint& held) const {
  if (held.origin != checkpoint().origin)
    fail_check("the checkpoint is of {}, and this is from {}", held.origin, checkpoint().origin);
  if (held.tree.size > checkpoint().tree.size) {
    fail_check(
        "it does not extend the checkpoint: that has {} events, and this was made from a ledger of {}. Give "
        "an older checkpoint, or ask its maker to make it again from the present ledger.",
        held.tree.size, checkpoint().tree.size);
  }
  const auto root = roots_.find(held.tree.size);
  if (root == roots_.end())
    refuse(
        "this holds no proof for the first {} events. Ask its maker for one made with `tieout bundle "
        "--checkpoint FILE`.",
        held.tree.size);
  if (root->second != held.tree.root)
    fail_check("forked: its ledger's first {} events are not the ones in the checkpoint", held.tree.size);
}

EventView CheckedExcerpt::event(uint64_t position, std::string_view stream) const {
  const auto found = events_.find(position);
  if (found == events_.end() || found->second.stream != stream)
    damaged(position, Fault::missing_events, "it is named and not included");
  return {position, found->second.bytes};
}

std::vector<BlockRef> CheckedExcerpt::find(std::string_view stream, TimeRange range) const {
  std::vector<BlockRef> refs;
  const auto found = streams_.find(stream);
  if (found == streams_.end()) return refs;
  for (auto entry = found->second.lower_bound(range.from);
       entry != found->second.end() && entry->first <= range.to; ++entry) {
    if (entry->second < horizon_)
      refs.push_back({entry->second,
                      events_.at(entry->second).leaves,
                      {entry->first, entry->first},
                      {},
                      {},
                      found->first});
  }
  std::ranges::sort(refs, {}, &BlockRef::first);
  return refs;
}

void CheckedExcerpt::read(const BlockRef& ref, Block& block) const {
  block.leaves = {};
  block.leaves.first = ref.first;
  block.leaves.add(events_.at(ref.first).bytes);
  block.events.assign(block.leaves);
}

const Commit& CheckedExcerpt::commit_of(uint64_t position) const {
  return *std::ranges::upper_bound(commits_, position, {}, &Commit::end);
}

uint16_t CheckedExcerpt::format() const {
  uint16_t highest = kFirstFormat;
  for (const auto& [position, held] : events_) highest = std::max(highest, format_of({position, held.bytes}));
  return highest;
}

}  // namespace tieout
