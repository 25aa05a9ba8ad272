#include "replay/scenario/memory_events.h"

#include "replay/catalog/rulebook.h"
#include "replay/ingest/intake.h"

namespace tieout::scenario {

MemoryEvents::MemoryEvents(const Calendar& calendar, const RuleTexts& rules) {
  commit_.seal.signer = PrivateKey::from_seed({}).public_key();
  const Bytes genesis = encode(KeyChange(Genesis{"scenario", "nobody", commit_.seal.signer}));
  authority_.admit(commit_, {{0, genesis}});
  std::vector<Rulebook::Entry> entries;
  for (const auto& rule : rules) entries.push_back({{rule, 0}});
  const Rulebook rulebook(entries, {});
  rulebook.check_all();
  PendingBlock block{std::string(stream::kRules), {}};
  block.leaves.add(encode(calendar));
  for (const Table& table : rulebook.new_tables()) block.leaves.add(encode(table));
  std::map<std::string, uint32_t> versions;
  for (const auto& rule : rules)
    block.leaves.add(encode(RuleText{rule->source.text, ++versions[rule->name.word], rule->language}));
  add(std::move(block));
}

void MemoryEvents::add(PendingBlock block) {
  block.leaves.first = size_;
  size_ = block.leaves.end();
  Events events;
  events.assign(block.leaves);
  block.summary = summarize(events);
  blocks_[block.leaves.first] = std::move(block);
}

Strings MemoryEvents::load(std::vector<inputs::GivenFile> files, const inputs::Options& options,
                           unsigned threads) {
  const Catalog catalog(*this);
  ingest::Intake intake(*this, catalog, threads, {});
  intake.read_files(std::move(files), options, static_cast<uint32_t>(notes_.sources.size()));
  PendingBlocks blocks;
  intake.merge_all(
      {[&](ingest::MergeJob& job) { std::ranges::move(job.blocks, std::back_inserter(blocks)); }});
  for (PendingBlock& block : blocks) add(std::move(block));
  for (const auto& [number, read] : intake.sources()) notes_.sources[number] = {read.source, 0};
  return intake.diagnostics().notices();
}

std::vector<BlockRef> MemoryEvents::find(std::string_view stream, TimeRange range) const {
  std::vector<BlockRef> refs;
  for (const auto& [first, block] : blocks_) {
    if (block.stream == stream && block.summary.range.overlaps(range))
      refs.push_back({first, block.leaves.count, block.summary.range, {}, {}, block.stream});
  }
  return refs;
}

void MemoryEvents::read(const BlockRef& ref, Block& block) const {
  block.leaves = blocks_.at(ref.first).leaves;
  block.events.assign(block.leaves);
}

}  // namespace tieout::scenario
