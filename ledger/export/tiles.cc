#include "ledger/export/tiles.h"

#include <fmt/core.h>

namespace tieout {

std::string tile_path(std::string_view level, uint64_t index, uint64_t width) {
  std::string name = fmt::format("{:03}", index % 1000);
  for (index /= 1000; index > 0; index /= 1000) name.insert(0, fmt::format("x{:03}/", index % 1000));
  return fmt::format("tile/{}/{}{}", level, name, width < kTileWidth ? fmt::format(".p/{}", width) : "");
}

void TileMaker::add(ByteView leaf, const Hash& hash) {
  append_big_endian(entries_, leaf.size(), 2);
  entries_ += leaf;
  levels_[0].hashes.push_back(hash);
  for (size_t i = 0; levels_[i].hashes.size() == kTileWidth; ++i) {
    if (i == 0) {
      sink_(tile_path("entries", levels_[0].full_tiles, kTileWidth), entries_);
      entries_.clear();
    }
    sink_(tile_path(std::to_string(i), levels_[i].full_tiles++, kTileWidth), join_hashes(levels_[i].hashes));
    if (i + 1 == levels_.size()) levels_.emplace_back();
    levels_[i + 1].hashes.push_back(tree_root(levels_[i].hashes));
    levels_[i].hashes.clear();
  }
}

void TileMaker::finish() {
  if (!entries_.empty())
    sink_(tile_path("entries", levels_[0].full_tiles, levels_[0].hashes.size()), entries_);
  for (size_t i = 0; i < levels_.size(); ++i) {
    const Level& level = levels_[i];
    if (!level.hashes.empty())
      sink_(tile_path(std::to_string(i), level.full_tiles, level.hashes.size()), join_hashes(level.hashes));
  }
}

}  // namespace tieout
