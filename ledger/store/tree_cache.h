#pragma once

#include <deque>

#include "ledger/proof/merkle.h"
#include "ledger/store/database.h"

namespace tieout {

/// Grows the Merkle tree, and makes the records that cache its large subtrees.
class GrowingTree {
 public:
  struct Record {
    uint64_t position;
    Bytes hashes;  ///< of level kStoredLevel and up
  };

  explicit GrowingTree(Frontier frontier = {}) : frontier_(std::move(frontier)) {}

  /// `subtrees` are from reduce(), with no level above kStoredLevel.
  void append(const std::vector<Subtree>& subtrees) {
    for (const Subtree& subtree : subtrees) {
      frontier_.append(subtree, [this](const Subtree& complete) {
        if (complete.id.level == kStoredLevel) records_.push_back({complete.id.end() - 1, ""});
        if (complete.id.level >= kStoredLevel) records_.back().hashes += complete.hash.view();
      });
    }
  }

  const Frontier& frontier() const { return frontier_; }
  /// The records made so far, oldest first, for the caller to take.
  std::deque<Record>& records() { return records_; }

 private:
  Frontier frontier_;
  std::deque<Record> records_;
};

}  // namespace tieout
