#pragma once
// A shortened or forked ledger is valid in itself. Only something held elsewhere shows it, so each key keeps,
// in a file beside it, the last checkpoint that it signed or cosigned for each ledger.

#include "ledger/base/files.h"
#include "ledger/proof/note.h"

namespace tieout {

struct RememberedHead {
  Hash ledger_id;  ///< hash of the first commit's seal
  Checkpoint checkpoint;
};

class HeadMemory {
 public:
  explicit HeadMemory(Path key_file) : key_file_(std::move(key_file)) {}

  /// A key has one, whether it is named by its private file or by the public one beside that.
  Path path() const {
    return (key_file_.extension() == ".pub" ? Path(key_file_).replace_extension() : Path(key_file_))
        .concat(".heads");
  }
  /// What the key has seen under this origin. Refuses a file that cannot be understood.
  std::vector<RememberedHead> recall(std::string_view origin) const;
  /// Durable on return. Never moves a ledger's entry backwards.
  void remember(const RememberedHead& head) const;
  /// Keeps other users of the key waiting until the result is destroyed.
  File lock() const;

 private:
  std::vector<RememberedHead> load() const;
  Path key_file_;
};

}  // namespace tieout
