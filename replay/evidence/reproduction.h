#pragma once

#include "ledger/store/ledger.h"
#include "replay/documents/html.h"
#include "replay/documents/spreadsheet.h"

namespace tieout::evidence {

/// What every document carries, so that anyone with the ledger and this release can make it again to the
/// byte.
struct Reproduction {
  /// `head` is the end of a commit. `words` are the command's, without the program's name. `doubts` are
  /// warnings about the ledger itself.
  Reproduction(const Ledger& ledger, uint64_t head, const Strings& words, Strings doubts);

  uint64_t size;
  int64_t posix_seconds;  ///< of that commit
  std::string checkpoint;
  std::string root_key;
  std::string command;
  Strings warnings;  ///< `doubts`, and the keys that were known by then to be compromised

  documents::Html html() const;
  void add_to(documents::Sheet& sheet) const;
};

/// A file, and all that it warns of beside its reproduction's warnings.
struct WrittenDocument {
  Bytes bytes;
  Strings warnings;
};

/// A warning for each key that could sign some of the first `size` events, and was declared compromised by
/// `head`.
Strings compromised_keys(const Authority& authority, uint64_t size, uint64_t head);

/// "tieout" and the words, quoted for a shell where they need it.
std::string command_line(const Strings& words);

}  // namespace tieout::evidence
