#pragma once

#include "replay/catalog/changes.h"
#include "replay/inputs/grid/sources.h"

namespace tieout::scenario {

/// Unsigned events in memory, on which rules are tried with no ledger.
class MemoryEvents final : public EventSource {
 public:
  /// Refuses rules that do not check. Of two versions with one effective date, the later wins.
  MemoryEvents(const Calendar& calendar, const RuleTexts& rules);

  /// Reads the files as one correcting ingest would, and returns its notices.
  Strings load(std::vector<inputs::GivenFile> files, const inputs::Options& options = {},
               unsigned threads = 1);

  std::vector<BlockRef> find(std::string_view stream, TimeRange range) const override;
  void read(const BlockRef& ref, Block& block) const override;
  const Authority& authority() const override { return authority_; }
  const Commit& commit_of(uint64_t /*position*/) const override { return commit_; }
  const CommitNotes& notes_of(uint64_t /*position*/) const override { return notes_; }

 private:
  void add(PendingBlock block);

  std::map<uint64_t, PendingBlock> blocks_;
  uint64_t size_ = 1;
  Commit commit_;
  CommitNotes notes_;
  Authority authority_;
};

}  // namespace tieout::scenario
