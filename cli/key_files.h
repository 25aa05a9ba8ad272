#pragma once

#include "cli/command.h"
#include "ledger/store/writer.h"

namespace tieout::cli {

Path key_path(const Args& args);
/// The key of --key, with the heads that it remembers.
Signer signer_of(const Args& args);
PrivateKey read_private_key(const Path& path);
PublicKey read_public_key(const Path& path);
/// From TIEOUT_PASSPHRASE, or else the terminal.
std::string passphrase(const std::string& prompt);

CheckpointNote read_checkpoint(const Path& path);

}  // namespace tieout::cli
