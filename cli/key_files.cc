#include "cli/key_files.h"

#include "cli/options.h"
#include "replay/inputs/grid/encoding.h"

namespace tieout::cli {
namespace {

constexpr size_t kMaxKeyBytes = 1 << 16;

}  // namespace

Path key_path(const Args& args) {
  const std::string path = setting(args, "--key", "TIEOUT_KEY");
  if (path.empty())
    refuse(
        "this command signs, and no key was named. Give --key FILE or set TIEOUT_KEY. `tieout keygen --out "
        "FILE` makes one.");
  return path;
}

Signer signer_of(const Args& args) { return {read_private_key(key_path(args)), HeadMemory(key_path(args))}; }

std::string passphrase(const std::string& prompt) {
  if (const char* const variable = std::getenv("TIEOUT_PASSPHRASE")) return variable;
  const auto answer = ask_secret(prompt);
  if (!answer) refuse("a passphrase is needed, and there is no terminal to ask on. Set TIEOUT_PASSPHRASE.");
  return *answer;
}

PrivateKey read_private_key(const Path& path) {
  const std::string pem = inputs::read_text(path, kMaxKeyBytes);
  if (const auto key = PrivateKey::from_pem(
          pem, [&] { return passphrase(fmt::format("Passphrase for {}: ", path.string())); }))
    return *key;
  if (PublicKey::from_pem(pem))
    refuse("{} is a public key. Give the private one, which has no .pub.", path.string());
  if (pem.find("ENCRYPTED") != std::string::npos)
    refuse("the passphrase does not open {} as an Ed25519 key. Try again.", path.string());
  refuse("{} is not an Ed25519 private key in PEM form. `tieout keygen` makes one.", path.string());
}

PublicKey read_public_key(const Path& path) {
  const auto key = PublicKey::from_pem(inputs::read_text(path, kMaxKeyBytes));
  if (!key)
    refuse("{} is not an Ed25519 public key in PEM form. Give the .pub file that `tieout keygen` wrote.",
           path.string());
  return *key;
}

CheckpointNote read_checkpoint(const Path& path) {
  // One that was pasted from a message may have gained spaces.
  const std::string saved = inputs::read_text(path, kMaxNoteBytes);
  std::string text;
  for (const std::string_view line : split(trim(saved), '\n')) text.append(trim(line)).push_back('\n');
  const auto held = CheckpointNote::parse(text);
  if (!held)
    refuse("{} is not a checkpoint. Give a file that holds the output of `tieout checkpoint`.",
           path.string());
  return *held;
}

}  // namespace tieout::cli
