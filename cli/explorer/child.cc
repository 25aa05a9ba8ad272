#include "cli/explorer/child.h"

#include <poll.h>
#include <unistd.h>

#include <utility>

#include "ledger/base/error.h"
#include "ledger/base/process.h"

namespace tieout::explorer {
namespace {

constexpr size_t kMostNoticeBytes = size_t{1} << 20;
constexpr int kPollMilliseconds = 20;

Strings notices_in(std::string_view errors) {
  constexpr std::string_view kStart = "tieout: ";
  Strings notices;
  for (const std::string_view line : split(trim(errors), '\n')) {
    if (line.starts_with(kStart)) {
      notices.emplace_back(line.substr(kStart.size()));
    } else if (!notices.empty()) {
      notices.back().append("\n").append(line);
    } else if (!line.empty()) {
      notices.emplace_back(line);
    }
  }
  return notices;
}

}  // namespace

Outcome run_child(const Strings& words, const ByteSink& sink, const std::function<Demand()>& demand) {
  Pipe output = Pipe::open();
  Pipe errors = Pipe::open();
  const Descriptor no_input = Descriptor::holding("");
  Process::Start start{"/proc/self/exe",
                       {"tieout"},
                       environment_without("TIEOUT_"),
                       {no_input.number(), output.write_end.number(), errors.write_end.number()},
                       true};
  start.words.insert(start.words.end(), words.begin(), words.end());
  Process process(std::move(start));
  output.write_end.close();
  errors.write_end.close();
  bool has_given_way = false;
  std::string said;
  Bytes buffer(size_t{1} << 16, '\0');
  std::array<pollfd, 2> ends{{{output.read_end.number(), POLLIN, 0}, {errors.read_end.number(), POLLIN, 0}}};
  while (ends[0].fd >= 0 || ends[1].fd >= 0) {
    const Demand now = demand();
    if (now == Demand::unwanted)
      return {cli::Exit::refused, {"the command was stopped. Load the page again."}};
    if (now == Demand::overtaken && !std::exchange(has_given_way, true)) process.lower_priority();
    if (::poll(ends.data(), ends.size(), kPollMilliseconds) <= 0) continue;
    for (pollfd& end : ends) {
      if (end.revents == 0) continue;
      const ssize_t count = ::read(end.fd, buffer.data(), buffer.size());
      if (count == 0) end.fd = -1;
      if (count < 0 && errno != EINTR)
        refuse("the command's output cannot be read: {}. Try again.", std::generic_category().message(errno));
      const ByteView piece(buffer.data(), static_cast<size_t>(std::max<ssize_t>(count, 0)));
      if (&end == ends.data()) {
        sink(piece);
      } else if (said.append(piece).size() > kMostNoticeBytes) {
        refuse("the command has more notices than a page can show. Run it in a terminal.");
      }
    }
  }
  const std::optional<int> status = process.wait();
  if (!status || *status > static_cast<int>(cli::Exit::refused))
    return {cli::Exit::refused,
            {"the command was cut off, perhaps for want of memory. Try a shorter period."}};
  return {static_cast<cli::Exit>(*status), notices_in(said)};
}

}  // namespace tieout::explorer
