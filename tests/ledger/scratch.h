#pragma once
// A small ledger whose amounts can be worked out by hand, and the means to alter it behind the program's
// back.

#include "ledger/format/damage.h"
#include "ledger/store/ledger.h"
#include "tests/support/workspace.h"

namespace tieout::test {

/// 2010-01-05T00:00-05:00. That day is number 14,614, and starts at 05:00 UTC.
inline constexpr int32_t kHour = 14'614 * 24 + 5;
inline constexpr const char* kLineOfA = "metered/A/2010-01-05T00:00-05:00";
inline constexpr const char* kReplay = "tieout replay --period 2010-01-05 --rule meter --format csv";

/// A database's records by their encoded keys.
using Records = std::map<Bytes, Bytes>;
inline Bytes key_of(uint64_t position, RecordKey::Type type) { return RecordKey{position, type}.encode(); }

struct ForgedBlock {
  std::string stream;
  std::vector<Bytes> events;
  std::optional<TimeRange> listed_as = {};  ///< by default kHour, in a table
};

/// A commit that is sound in every hash, made with none of the Writer's checks.
struct Forgery {
  std::string signer;  ///< a name given to add_key(), or "root"
  std::vector<ForgedBlock> blocks;
  Bytes file = {};  ///< kept for each Source event
  std::function<void(Seal&)> alter = {};
  std::optional<Frontier> tree = {};  ///< the tree to extend, if not the ledger's own
};

/// The ledger `books`, with the rule `meter`: each site pays $10 for each MWh in the table `readings`.
/// The table `loads` is there only to have a right of its own.
class MeterTest : public ::testing::Test, public Workspace {
 public:
  MeterTest();

  /// Writes readings.csv, with rows such as "A,5" for kHour.
  void write_readings(const Strings& rows) const;
  void ingest(const Strings& rows, const std::string& options = "") const;
  /// Rows for sites S0, S1, ... of 1 MWh each.
  static Strings many_rows(uint64_t count);
  /// Such as "A 50.00".
  Strings billed(const std::string& options = "") const;
  /// Makes NAME.key and NAME.key.pub, and has the root add them.
  void add_key(const std::string& name, const std::string& rights = "") const;
  PrivateKey key(const std::string& name) const;
  uint64_t size() const { return Ledger(path("books")).size(); }
  /// Every name below a folder, with each one's size and time of change.
  std::string listing(const Path& folder) const;

  /// An input event of `readings`.
  Bytes reading(const std::string& site, int64_t mwh, uint32_t source = 0, uint32_t row = 0) const;
  /// Changes the records through RocksDB, so that its checksums hold.
  void edit(const std::function<void(Records&)>& change) const;
  /// Returns the position of its first event.
  uint64_t forge(const Forgery& forgery) const;

  /// `verify` must fail, naming the event and the fault.
  void expect_named(uint64_t event, const std::string& fault) const;
  /// As expect_named(), and `replay` must fail too and print no line.
  void expect_refused(uint64_t event, const std::string& fault) const;

 private:
  uint64_t definition_ = 0;
};

/// Replaces a block's events. With `keep_hints`, the record still notes the hashes that they had.
void rewrite_block(Records& records, uint64_t first, const std::function<void(std::vector<Bytes>&)>& change,
                   bool keep_hints = false);
Bytes with_bit_flipped(Bytes bytes, size_t at);

}  // namespace tieout::test
