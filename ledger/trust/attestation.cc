#include "ledger/trust/attestation.h"

#include <fmt/core.h>

#include "ledger/proof/note.h"

namespace tieout {
namespace {

// The space keeps the first line from ever being a ledger's origin.
std::string first_line(bool has_rows) { return fmt::format("{}{}", kAttestationPrefix, has_rows ? 2 : 1); }

constexpr const char* kKeyName = "tieout-file";

}  // namespace

std::string sign_attestation(const Attestation& attestation, const SigningKey& key) {
  std::string text = fmt::format("{}\n{}\n{}\n{}\n{}\n", first_line(attestation.rows.has_value()),
                                 attestation.file_name, to_base64(attestation.sha256.view()),
                                 to_base64(attestation.key.tagged()), attestation.posix_seconds);
  if (attestation.rows) text += to_base64(attestation.rows->view()) + "\n";
  for (const std::string& option : attestation.options) text += option + "\n";
  Note note(text);
  note.sign(kKeyName, key);
  return note.to_string();
}

std::optional<Attestation> open_attestation(std::string_view note) {
  const auto parsed = Note::parse(note);
  if (!parsed) return std::nullopt;
  const auto lines = split(parsed->unverified_text(), '\n');
  const bool has_rows = lines[0] == first_line(true);
  if (lines.size() < 6 || lines[0] != first_line(has_rows)) return std::nullopt;
  const auto rows = has_rows ? hash_from_base64(lines[5]) : std::nullopt;
  const auto hash = hash_from_base64(lines[2]);
  const auto key = PublicKey::from_tagged(from_base64(lines[3]).value_or(""));
  const auto time = parse_count(lines[4]);
  if (!hash || !key || !time || rows.has_value() != has_rows || !parsed->signed_by({kKeyName, *key}))
    return std::nullopt;
  return Attestation{*key,  std::string(lines[1]),
                     *hash, Strings(lines.begin() + (has_rows ? 6 : 5), lines.end() - 1),
                     *time, rows};
}

}  // namespace tieout
