#pragma once

#include "cli/command.h"
#include "ledger/store/writer.h"

namespace tieout::cli {

Path key_path(const Args& args);
/// The key of --key, with the heads that it remembers.
Signer signer_of(const Args& args);
/// From a private key's file. For a public key's, it signs through --sign-command, or else ssh-agent.
SigningKey open_signing_key(const Args& args, const Path& path);
inline SigningKey signing_key_of(const Args& args) { return open_signing_key(args, key_path(args)); }
PublicKey read_public_key(const Path& path);
/// A public key's file is copied freely, and its memory stays behind. Warns if --key is one that remembers
/// nothing of `origin`.
void warn_if_heads_are_elsewhere(const Args& args, std::string_view origin);
/// From TIEOUT_PASSPHRASE, or else the terminal.
std::string passphrase(const std::string& prompt);

CheckpointNote read_checkpoint(const Path& path);

}  // namespace tieout::cli
