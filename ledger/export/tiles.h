#pragma once
// The files of C2SP tlog-tiles. No I/O.

#include "ledger/proof/merkle.h"

namespace tieout {

inline constexpr uint64_t kTileWidth = 256;

/// "tile/entries/x001/234.p/56". `level` is a number or "entries".
std::string tile_path(std::string_view level, uint64_t index, uint64_t width);

/// Turns leaves into tiles, each as soon as it is full.
class TileMaker {
 public:
  using Sink = std::function<void(const std::string& path, ByteView bytes)>;
  explicit TileMaker(Sink sink) : sink_(std::move(sink)) {}

  void add(ByteView leaf, const Hash& hash);
  /// Sends the partial tiles.
  void finish();

 private:
  struct Level {
    Hashes hashes;
    uint64_t full_tiles = 0;
  };

  Sink sink_;
  Bytes entries_;
  std::vector<Level> levels_{1};
};

}  // namespace tieout
