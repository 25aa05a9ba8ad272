#pragma once
// C2SP signed-note, tlog-checkpoint and tlog-cosignature v1. No I/O.

#include <vector>

#include "ledger/proof/keys.h"
#include "ledger/proof/merkle.h"

namespace tieout {

inline constexpr size_t kMaxNoteBytes = 1 << 20;

/// Non-empty UTF-8 with no space, control character or plus sign.
bool is_key_name(std::string_view name);
/// Refuses any other.
void require_key_name(std::string_view name);

/// Who is expected to have signed a note.
struct NoteSigner {
  std::string name;
  PublicKey key;

  /// NAME+ID+KEY, as other C2SP tools take it.
  std::string verifier_key() const;
};

/// A well-formed note. Nothing in it is known to be true until signed_by() or cosigned_by() says so.
class Note {
 public:
  /// `text` ends in a line feed.
  explicit Note(std::string text) : text_(std::move(text)) {}
  static std::optional<Note> parse(std::string_view whole);

  const std::string& unverified_text() const { return text_; }
  /// The text and the signature lines.
  std::string to_string() const;

  void add_signature(const NoteSigner& signer, const Signature& signature);
  void sign(const std::string& name, const SigningKey& key);
  /// The signer's signature, if the note has one and every line that claims to be the signer's is valid.
  [[nodiscard]] std::optional<Signature> signed_by(const NoteSigner& signer) const;

  void cosign(const std::string& name, const SigningKey& key, uint64_t posix_seconds);
  /// The time of a valid cosignature by `key`, under whatever name.
  struct Cosignature {
    std::string name;
    uint64_t posix_seconds;
  };
  [[nodiscard]] std::optional<Cosignature> cosigned_by(const PublicKey& key) const;

 private:
  struct Line {
    std::string name;
    Bytes payload;  ///< key ID, then the signature
  };

  std::string text_;
  std::vector<Line> lines_;
};

struct Checkpoint {
  std::string origin;
  TreeHead tree;

  static std::optional<Checkpoint> parse(std::string_view text);
  std::string text() const;
  bool operator==(const Checkpoint&) const = default;
};

/// A note whose text is a checkpoint. Its signatures have not been checked.
struct CheckpointNote {
  Note note;
  Checkpoint claim;

  static std::optional<CheckpointNote> parse(std::string_view whole);
  /// Under the checkpoint's own origin.
  [[nodiscard]] bool signed_by(const PublicKey& key) const {
    return note.signed_by({claim.origin, key}).has_value();
  }
};

/// The size that a checkpoint note claims, or 0 if it is none.
uint64_t claimed_size(std::string_view whole);

}  // namespace tieout
