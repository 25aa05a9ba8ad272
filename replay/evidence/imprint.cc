#include "replay/evidence/imprint.h"
#include "ledger/base/release.h"

namespace tieout::evidence {

using documents::SheetCell;
using documents::tag;

std::string command_line(const Strings& words) {
  const auto is_safe = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("-_./:=,+").find(c) != std::string_view::npos;
  };
  std::string line = "tieout";
  for (const std::string& word : words)
    line += std::ranges::all_of(word, is_safe) ? " " + word : " '" + replace_all(word, "'", "'\\''") + "'";
  return line;
}

Imprint::Imprint(const Ledger& ledger, uint64_t head, const Strings& words)
    : size(head),
      posix_seconds(ledger.commit_of(head - 1).seal.posix_seconds),
      checkpoint(ledger.checkpoint(ledger.commit_of(head - 1))),
      root_key(ledger.authority().genesis().key.fingerprint()),
      command(command_line(words)) {}

documents::Html Imprint::html() const {
  return tag("p", fmt::format("The ledger's root key has the fingerprint {}. This is its signed checkpoint:",
                              root_key)) +
         tag("pre", checkpoint) +
         tag("p", fmt::format("With the ledger and Tieout {}, this command makes the same bytes again:",
                              release())) +
         tag("pre", command);
}

void Imprint::add_to(documents::Sheet& sheet) const {
  sheet.add({SheetCell::text(fmt::format("Reproduce with Tieout {}: {}", release(), command),
                             SheetCell::Look::note)});
  sheet.add(
      {SheetCell::text(fmt::format("Root key {}. Signed checkpoint:", root_key), SheetCell::Look::note)});
  for (const std::string_view line : split(trim(checkpoint), '\n'))
    sheet.add({SheetCell::text(std::string(line), SheetCell::Look::note)});
}

}  // namespace tieout::evidence
