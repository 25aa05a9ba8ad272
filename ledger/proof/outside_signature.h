#pragma once
// What is said to a keeper of private keys, and what it says back. No I/O, and no signature is checked here.

#include "ledger/proof/keys.h"

namespace tieout {

/// The messages of the SSH agent protocol, each without the length that goes before it.
namespace ssh_agent {

/// OpenSSH's agent hangs up on a longer one.
inline constexpr size_t kMaxMessageBytes = size_t{256} << 10;

/// With its length before it.
Bytes framed(ByteView message);
/// The first message in `received`; empty until all of it is there.
std::optional<ByteView> unframed(ByteView received);

Bytes list_request();
bool lists(ByteView answer, const PublicKey& key);
Bytes sign_request(const PublicKey& key, ByteView message);
/// Empty unless it holds a plain Ed25519 signature.
std::optional<Signature> signature_in(ByteView answer);

}  // namespace ssh_agent

/// From a signing command's output: the 64 bytes themselves, or in base64 or hex.
std::optional<Signature> signature_printed(ByteView output);

}  // namespace tieout
