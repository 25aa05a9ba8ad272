#include "replay/evidence/reproduction.h"
#include "ledger/base/release.h"

#include <utility>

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

Strings compromised_keys(const Authority& authority, uint64_t size, uint64_t head) {
  Strings warnings;
  for (const KeyRecord& key : authority.keys()) {
    if (key.until <= head && key.suspect(size))
      warnings.push_back(fmt::format(
          "warning: a key of {} is compromised since event {}. `tieout verify` lists what it signed.",
          key.name, key.compromised_since.value_or(0)));
  }
  return warnings;
}

Reproduction::Reproduction(const Ledger& ledger, uint64_t head, const Strings& words, Strings doubts)
    : size(head),
      posix_seconds(ledger.commit_of(head - 1).seal.posix_seconds),
      checkpoint(ledger.checkpoint(ledger.commit_of(head - 1))),
      root_key(ledger.authority().genesis().key.fingerprint()),
      command(command_line(words)),
      warnings(std::move(doubts)) {
  std::ranges::move(compromised_keys(ledger.authority(), head, head), std::back_inserter(warnings));
}

documents::Html Reproduction::html() const {
  return tag("p", fmt::format("The ledger's root key has the fingerprint {}. This is its signed checkpoint:",
                              root_key)) +
         tag("pre", checkpoint) +
         tag("p", fmt::format("With the ledger and Tieout {}, this command makes the same bytes again:",
                              release())) +
         tag("pre", command);
}

void Reproduction::add_to(documents::Sheet& sheet) const {
  // A row can show only so much, so a long command runs on, as a shell takes it.
  constexpr size_t kBytesInRow = 2000;
  std::string text = fmt::format("Reproduce with Tieout {}: ", release());
  bool in_quotes = false;
  for (size_t i = 0; i < command.size(); ++i) {
    text += command[i];
    if (command[i] == '\'' && (in_quotes || command[i - 1] != '\\')) in_quotes = !in_quotes;
    if (command[i] == ' ' && !in_quotes && text.size() > kBytesInRow)
      sheet.add({SheetCell::text(std::exchange(text, "") + "\\", SheetCell::Look::note)});
  }
  sheet.add({SheetCell::text(text, SheetCell::Look::note)});
  sheet.add(
      {SheetCell::text(fmt::format("Root key {}. Signed checkpoint:", root_key), SheetCell::Look::note)});
  for (const std::string_view line : split(trim(checkpoint), '\n'))
    sheet.add({SheetCell::text(std::string(line), SheetCell::Look::note)});
}

}  // namespace tieout::evidence
