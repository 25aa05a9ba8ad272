#pragma once
// Who may say what, and when. The writer, every reader, verify and bundles all ask this one class.

#include "ledger/trust/commit.h"

namespace tieout {

namespace right {
inline constexpr std::string_view kKeys = "keys";
inline constexpr std::string_view kRules = "rules";
inline constexpr std::string_view kInvoices = "invoices";
inline constexpr std::string_view kDisputes = "disputes";
/// To record a file that another party has signed, under that party's rights.
inline constexpr std::string_view kSubmit = "submit";
inline constexpr std::string_view kTablePrefix = "table:";
inline constexpr std::string_view kAllTables = "table:*";

/// Every right there is; the root holds them all.
Strings all();
/// All statements count as one table.
inline constexpr std::string_view kStatementsTable = "statements";
inline std::string for_table(std::string_view table) {
  return std::string(kTablePrefix).append(stream::is_statement_rows(table) ? kStatementsTable : table);
}
}  // namespace right

struct KeyRecord {
  enum class State : uint8_t { current, rotated, revoked };

  PublicKey key;
  std::string name;
  State state = State::current;
  uint64_t from = 0;            ///< it may sign commits that start at or after this position
  uint64_t until = UINT64_MAX;  ///< and before this one
  std::optional<uint64_t> compromised_since = {};

  bool valid_at(uint64_t position) const { return from <= position && position < until; }
  /// Whether its signature on a commit that ends at `end` can no longer be relied on.
  bool suspect(uint64_t end) const { return compromised_since && end > *compromised_since; }
};

class Authority {
 public:
  /// Checks that the commit's signer could write each of its sections, then applies its key changes.
  /// Commits must come in order; one with no key changes may be left out. Throws Damage.
  void admit(const Commit& commit, const OwnedEvents& key_events);

  /// Whether the commit's signer has the right to `table` itself. If not, each input needs check_source().
  bool signer_owns(const Commit& commit, std::string_view table) const {
    return owns(signer(commit), table, commit.first());
  }
  /// The party that signed the file behind an input of `table`, or null if it is the commit's signer's own
  /// word. Throws Damage, naming `event`, if whoever it is lacked the right.
  const KeyRecord* check_source(const Commit& commit, const CommitNotes& notes, uint32_t source,
                                std::string_view table, uint64_t event) const;

  const Genesis& genesis() const { return genesis_; }
  const std::vector<KeyRecord>& keys() const { return keys_; }
  /// Null for a key that the ledger has never known.
  const KeyRecord* find(const PublicKey& key) const;
  /// Null unless the key may sign a commit that starts at `position`.
  const KeyRecord* current(const PublicKey& key, uint64_t position) const;
  /// The holder's latest key, or null.
  const KeyRecord* find(std::string_view name) const;
  /// Of a commit that was admitted.
  const KeyRecord& signer(const Commit& commit) const { return *find(commit.seal.signer); }
  const Strings& rights(const std::string& name, uint64_t position) const;

  /// Whether `root` created the ledger, or is a later root key that signed one of `commits`, and with it all
  /// that came before.
  bool comes_from(const PublicKey& root, const std::vector<Commit>& commits) const;
  /// Throws CheckFailure unless it does.
  void check_trust(const PublicKey& trusted, const std::vector<Commit>& commits) const;

 private:
  bool may(const KeyRecord& holder, std::string_view wanted, uint64_t position) const;
  bool owns(const KeyRecord& holder, std::string_view table, uint64_t position) const;
  void check_sections(const Commit& commit) const;
  /// Each returns an objection, or nothing once the change is made. It takes effect at the commit's end.
  std::string apply(const Grant& grant, const KeyRecord& actor, const Commit& commit);
  std::string apply(const Rotation& rotation, const KeyRecord& actor, const Commit& commit);
  std::string apply(const Revocation& revocation, const KeyRecord& actor, const Commit& commit);
  KeyRecord& record_of(const PublicKey& key);

  Genesis genesis_;
  std::vector<KeyRecord> keys_;
  /// By holder, then by the position from which they hold.
  std::map<std::string, std::map<uint64_t, Strings>> rights_;
};

}  // namespace tieout
