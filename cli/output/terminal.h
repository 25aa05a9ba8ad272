#pragma once
// Standard output and standard error.

#include "ledger/base/error.h"
#include "ledger/base/spool.h"
#include "ledger/base/text.h"

namespace tieout::cli {

/// Writes the bytes as they are. Refuses if they cannot be written.
void print(ByteView bytes);
/// One line of text, made safe for a terminal.
void say(std::string_view text);
void print_error(ByteView bytes);
/// One line on standard error, made safe for a terminal.
void notice(std::string_view text);
template <typename Texts>
void notices(const Texts& texts) {
  for (const std::string& text : texts) notice(text);
}

/// Shows on standard error, if that is a terminal and the work has taken a while. Any other output clears it.
void show_progress(std::string_view step, uint64_t done, uint64_t total);

/// The same for work that cannot say how far it has come.
void show_activity();

/// Empty unless standard output is a terminal.
std::optional<size_t> terminal_width();
/// For running text: the terminal's, or else COLUMNS, or else 100.
size_t page_width();
/// Breaks at spaces. `first` starts the first line, and `rest` the others.
std::string wrapped(std::string_view text, const std::string& first, const std::string& rest, size_t width);

/// Asks on the terminal without echo. Empty if there is no terminal.
std::optional<std::string> ask_secret(const std::string& prompt);

/// Output that must not be seen unless the command succeeds.
class HeldOutput {
 public:
  HeldOutput();
  HeldOutput(const HeldOutput&) = delete;
  HeldOutput& operator=(const HeldOutput&) = delete;
  ~HeldOutput();

  void add(ByteView bytes);
  void release();

 private:
  Spool spool_;
  /// Where standard output ended, if it is a file: large output goes straight there, and is cut off on
  /// failure.
  std::optional<int64_t> file_end_;
  bool direct_ = false;
};

}  // namespace tieout::cli
