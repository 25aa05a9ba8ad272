#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include "cli/command.h"
#include "cli/output/terminal.h"
#include "cli/output/written.h"
#include "ledger/base/heartbeat.h"
#include "ledger/format/damage.h"

namespace {

using tieout::cli::Exit;

extern "C" void on_interrupt(int signal) {
  constexpr std::string_view kText =
      "\ntieout: interrupted. A commit lands whole or not at all: `tieout log` shows which. It is safe to "
      "run the command again.\n";
  std::ignore = ::write(STDERR_FILENO, kText.data(), kText.size());
  std::ignore = std::signal(signal, SIG_DFL);
  std::ignore = std::raise(signal);
}

void prepare_process() {
  tieout::set_heartbeat(tieout::cli::show_activity);
  std::ignore = std::signal(SIGINT, on_interrupt);
  std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  // Each hour frees what the next one needs, so giving it back to the kernel would only cost page faults.
  constexpr int kKeptBytes = 32 << 20;
  ::mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  ::mallopt(M_TRIM_THRESHOLD, 4 * kKeptBytes);
  ::mallopt(M_TOP_PAD, kKeptBytes / 4);
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
}

Exit fail(Exit status, std::string_view text, std::string_view advice = "") {
  tieout::cli::notice(fmt::format("{}{}", text, advice));
  if (tieout::cli::written_so_far().empty() || status != Exit::refused) return status;
  tieout::cli::notice(fmt::format("even so, {}.", tieout::cli::written_so_far()));
  return Exit::unfinished;
}

Exit run(const tieout::Strings& words) {
  try {
    return tieout::cli::run_command(words);
  } catch (const tieout::Damage& damage) {
    return fail(Exit::check_failed, damage.what(),
                "\nDo not rely on this copy; get another. Of a ledger, `tieout verify` names the first fault "
                "and `tieout export` saves the commits before it.");
  } catch (const tieout::CheckFailure& failure) {
    return fail(Exit::check_failed, failure.what());
  } catch (const tieout::Unfinished& unfinished) {
    return fail(Exit::unfinished, unfinished.what());
  } catch (const tieout::Refusal& refusal) {
    return fail(Exit::refused, refusal.what());
  } catch (const std::bad_alloc&) {
    return fail(Exit::refused, "out of memory. Try a shorter period, fewer files or --threads 1.");
  } catch (const std::exception& error) {
    return fail(Exit::refused, error.what(),
                "\nThis was not expected. Please report it with the command that you ran.");
  }
}

}  // namespace

int main(int argc, char** argv) {
  prepare_process();
  return static_cast<int>(run({argv + 1, argv + argc}));
}
