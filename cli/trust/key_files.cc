#include "cli/trust/key_files.h"

#include "cli/options/options.h"
#include "cli/trust/outside_keys.h"
#include "replay/inputs/grid/encoding.h"

namespace tieout::cli {
namespace {

constexpr size_t kMaxKeyBytes = 1 << 16;

void refuse_other_ssh_key(const Path& path, std::string_view text) {
  if (text.starts_with("sk-"))
    refuse(
        "{} is a FIDO key, which signs a wrapper and not the message. Make a plain one with `ssh-keygen -t "
        "ed25519`.",
        path.string());
  if (text.starts_with("ssh-") || text.starts_with("ecdsa-"))
    refuse("{} is not one Ed25519 key. Make one with `ssh-keygen -t ed25519`.", path.string());
}

SigningKey outside_key(const Args& args, const PublicKey& key, const Path& path) {
  if (const std::string command = setting(args, "--sign-command", "TIEOUT_SIGN_COMMAND"); !command.empty())
    return key_behind_command(key, path, command);
  const char* const socket = std::getenv("SSH_AUTH_SOCK");
  if (socket == nullptr || *socket == '\0')
    refuse(
        "{} is a public key. Give the private one, which has no .pub; or start ssh-agent with that key; or "
        "give --sign-command.",
        path.string());
  return key_in_agent(key, path, socket);
}

}  // namespace

Path key_path(const Args& args) {
  const std::string path = setting(args, "--key", "TIEOUT_KEY");
  if (path.empty())
    refuse(
        "this command signs, and no key was named. Give --key FILE or set TIEOUT_KEY. `tieout keygen --out "
        "FILE` makes one.");
  return path;
}

Signer signer_of(const Args& args) { return {signing_key_of(args), HeadMemory(key_path(args))}; }

std::string passphrase(const std::string& prompt) {
  if (const char* const variable = std::getenv("TIEOUT_PASSPHRASE")) return variable;
  const auto answer = ask_secret(prompt);
  if (!answer) refuse("a passphrase is needed, and there is no terminal to ask on. Set TIEOUT_PASSPHRASE.");
  return *answer;
}

SigningKey open_signing_key(const Args& args, const Path& path) {
  const std::string pem = inputs::read_text(path, kMaxKeyBytes);
  if (const auto key = PrivateKey::from_pem(
          pem, [&] { return passphrase(fmt::format("Passphrase for {}: ", path.string())); })) {
    if (args.has("--sign-command") && !args.has("NEW-KEY"))
      refuse(
          "{} is a private key, so --sign-command would not be used. Give --key the public key that the "
          "command signs for.",
          path.string());
    return *key;
  }
  if (const auto key = PublicKey::from_text(pem)) return outside_key(args, *key, path);
  refuse_other_ssh_key(path, pem);
  if (pem.find("BEGIN OPENSSH PRIVATE KEY") != std::string::npos)
    refuse(
        "{0} is an SSH key, which signs through ssh-agent. Run `ssh-add {0}`, and give {0}.pub in its place.",
        path.string());
  if (pem.find("ENCRYPTED") != std::string::npos)
    refuse("the passphrase does not open {} as an Ed25519 key. Try again.", path.string());
  refuse("{} is not an Ed25519 private key in PEM form. `tieout keygen` makes one.", path.string());
}

void warn_if_heads_are_elsewhere(const Args& args, std::string_view origin) {
  const HeadMemory memory(key_path(args));
  if (PublicKey::from_text(inputs::read_text(key_path(args), kMaxKeyBytes)) && memory.recall(origin).empty())
    notice(fmt::format(
        "warning: {} notes no checkpoint of {}, so this key cannot tell whether the ledger was cut back or "
        "forked. If it has signed for that ledger before, always give --key the same file.",
        memory.path().string(), origin));
}

PublicKey read_public_key(const Path& path) {
  const std::string text = inputs::read_text(path, kMaxKeyBytes);
  if (const auto key = PublicKey::from_text(text)) return *key;
  refuse_other_ssh_key(path, text);
  refuse(
      "{} is not an Ed25519 public key in PEM form or OpenSSH's. Give the .pub file that `tieout keygen` or "
      "`ssh-keygen` wrote.",
      path.string());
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
