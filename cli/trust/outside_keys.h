#pragma once
// Keys whose private half Tieout never sees.

#include "ledger/base/files.h"
#include "ledger/proof/keys.h"

namespace tieout::cli {

/// Refuses unless the agent at `socket` holds the key. `key_file` is where its public half is.
SigningKey key_in_agent(const PublicKey& key, const Path& key_file, const std::string& socket);
/// `command` is run by the shell for each signature, with the message as its input.
SigningKey key_behind_command(const PublicKey& key, const Path& key_file, const std::string& command);

}  // namespace tieout::cli
