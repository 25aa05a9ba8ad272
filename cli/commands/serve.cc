#include <csignal>

#include "cli/commands/all.h"
#include "cli/explorer/server.h"
#include "cli/options/options.h"

namespace tieout::cli {
namespace {

/// The same each time, so that a page's address can be kept.
constexpr uint16_t kUsualPort = 8437;

std::unique_ptr<explorer::Server> start_server(const Args& args, explorer::Site& site) {
  if (args.has("--port")) {
    const uint64_t port = count_of_option(args, "--port");
    if (port > UINT16_MAX) refuse("--port takes a number up to {}, or 0 for any that is free.", UINT16_MAX);
    return std::make_unique<explorer::Server>(site, static_cast<uint16_t>(port));
  }
  try {
    return std::make_unique<explorer::Server>(site, kUsualPort);
  } catch (const Refusal&) {
    notice(fmt::format("the usual port, {}, is taken.", kUsualPort));
    return std::make_unique<explorer::Server>(site, 0);
  }
}

Exit run_serve(const Args& args) {
  threads_of(args);
  // Before any thread starts, so that only sigwait takes them.
  sigset_t stopping;
  ::sigemptyset(&stopping);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) ::sigaddset(&stopping, signal);
  ::pthread_sigmask(SIG_BLOCK, &stopping, nullptr);
  std::ignore = std::signal(SIGCHLD, SIG_DFL);

  explorer::Site site(args);
  const std::unique_ptr<explorer::Server> server = start_server(args, site);
  print(server->address() + "\n");
  notice(
      "open that address in a browser on this machine. Anyone here who has it can read the whole ledger. "
      "Ctrl+C stops it.");
  int signal = 0;
  ::sigwait(&stopping, &signal);
  return Exit::done;
}

}  // namespace

Command serve_command() {
  return {
      "serve",
      "Explore the ledger in a browser, from totals down to the rows of its files",
      "serve --trust root.key.pub",
      {{"--port", "N", fmt::format("On 127.0.0.1; {} by default, and 0 for any that is free", kUsualPort)}},
      run_serve};
}

}  // namespace tieout::cli
