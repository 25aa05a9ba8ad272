#include "ledger/trust/attestation.h"

#include <fmt/core.h>

#include "ledger/proof/note.h"

namespace tieout {
namespace {

// The space keeps the first line from ever being a ledger's origin.
constexpr std::string_view kFirstLine = "tieout signed file v1";
constexpr const char* kKeyName = "tieout-file";

}  // namespace

std::string sign_attestation(const Attestation& attestation, const PrivateKey& key) {
  std::string text = fmt::format("{}\n{}\n{}\n{}\n{}\n", kFirstLine, attestation.file_name,
                                 to_base64(attestation.sha256.view()), to_base64(attestation.key.tagged()),
                                 attestation.posix_seconds);
  for (const std::string& option : attestation.options) text += option + "\n";
  Note note(text);
  note.sign(kKeyName, key);
  return note.to_string();
}

std::optional<Attestation> open_attestation(std::string_view note) {
  const auto parsed = Note::parse(note);
  if (!parsed) return std::nullopt;
  const auto lines = split(parsed->unverified_text(), '\n');
  if (lines.size() < 6 || lines[0] != kFirstLine) return std::nullopt;
  const auto hash = hash_from_base64(lines[2]);
  const auto key = PublicKey::from_tagged(from_base64(lines[3]).value_or(""));
  const auto time = parse_count(lines[4]);
  if (!hash || !key || !time || !parsed->signed_by({kKeyName, *key})) return std::nullopt;
  return Attestation{*key, std::string(lines[1]), *hash, Strings(lines.begin() + 5, lines.end() - 1), *time};
}

}  // namespace tieout
