#include "cli/trust/outside_keys.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "ledger/base/error.h"
#include "ledger/base/process.h"
#include "ledger/proof/outside_signature.h"

namespace tieout::cli {
namespace {

/// Long enough for a person to confirm, or to type a PIN.
constexpr int kPatienceMinutes = 5;
constexpr std::string_view kAgent = "ssh-agent";
constexpr std::string_view kCommand = "the signing command";

/// Up to its end, or until it is `whole`.
Bytes answer_from(const Descriptor& source, std::string_view keeper,
                  const std::function<bool(ByteView)>& whole) {
  Bytes answer;
  std::array<char, 4096> piece{};
  while (!whole(answer)) {
    pollfd end{source.number(), POLLIN, 0};
    if (::poll(&end, 1, kPatienceMinutes * 60'000) == 0)
      refuse("{} gave no answer in {} minutes. Check that it works, and try again.", keeper,
             kPatienceMinutes);
    const ssize_t count = ::read(source.number(), piece.data(), piece.size());
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) break;
    if (answer.append(piece.data(), static_cast<size_t>(count)).size() > 2 * ssh_agent::kMaxMessageBytes)
      refuse("{} sent far more than a signature. Check that it is the right one.", keeper);
  }
  return answer;
}

Bytes ask_agent(const std::string& socket, ByteView request) {
  if (request.size() > ssh_agent::kMaxMessageBytes)
    refuse("this is more than the {} bytes that ssh-agent signs. Sign with a key file or --sign-command.",
           grouped(ssh_agent::kMaxMessageBytes));
  const Descriptor agent(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_un address{AF_UNIX, {}};
  const bool fits = socket.copy(&address.sun_path[0], sizeof address.sun_path - 1) == socket.size();
  const Bytes sent = ssh_agent::framed(request);
  if (!fits || ::connect(agent.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      ::send(agent.number(), sent.data(), sent.size(), MSG_NOSIGNAL) != static_cast<ssize_t>(sent.size())) {
    refuse(
        "the key given is a public key, and no ssh-agent answers at {}, which SSH_AUTH_SOCK names: {}. Start "
        "one, or give the private key's file or --sign-command.",
        socket, std::generic_category().message(fits ? errno : ENAMETOOLONG));
  }
  const Bytes answer =
      answer_from(agent, kAgent, [](ByteView so_far) { return ssh_agent::unframed(so_far).has_value(); });
  return Bytes(ssh_agent::unframed(answer).value_or(""));
}

Signature run_signing_command(const std::string& command, const Path& key_file, ByteView message) {
  // A file and no pipe, as some tools ask how long their input is.
  const Descriptor input = Descriptor::holding(message);
  Pipe output = Pipe::open();
  Strings environment = environment_without("TIEOUT_");
  environment.push_back("TIEOUT_SIGNING_KEY=" + key_file.string());
  Process process({"/bin/sh",
                   {"sh", "-c", command},
                   environment,
                   {input.number(), output.write_end.number(), STDERR_FILENO}});
  output.write_end.close();
  const Bytes printed = answer_from(output.read_end, kCommand, [](ByteView) { return false; });
  if (const std::optional<int> code = process.wait(); code != 0)
    refuse("{} {}, so nothing was signed. Check --sign-command or TIEOUT_SIGN_COMMAND.", kCommand,
           code ? fmt::format("ended with exit code {}", *code) : "was killed");
  const auto signature = signature_printed(printed);
  if (!signature)
    refuse(
        "{} printed {}, and no Ed25519 signature. It must print only the 64 bytes, as they are or in base64 "
        "or hex.",
        kCommand, count_of(printed.size(), "byte"));
  return *signature;
}

}  // namespace

SigningKey key_in_agent(const PublicKey& key, const Path& key_file, const std::string& socket) {
  if (!ssh_agent::lists(ask_agent(socket, ssh_agent::list_request()), key))
    refuse(
        "{} is a public key, and ssh-agent does not hold it, or is locked. Load it with `ssh-add`, or give "
        "the private key's file, which has no .pub.",
        key_file.string());
  return {
      key, std::string(kAgent), [=](ByteView message) {
        const auto signature =
            ssh_agent::signature_in(ask_agent(socket, ssh_agent::sign_request(key, message)));
        if (!signature)
          refuse(
              "ssh-agent would not sign with {}. Confirm when it asks, or load the key again with `ssh-add`.",
              key_file.string());
        return *signature;
      }};
}

SigningKey key_behind_command(const PublicKey& key, const Path& key_file, const std::string& command) {
  return {key, std::string(kCommand),
          [=](ByteView message) { return run_signing_command(command, key_file, message); }};
}

}  // namespace tieout::cli
