#include "cli/output/help.h"

#include <fmt/core.h>

#include "cli/output/terminal.h"

namespace tieout::cli {
namespace {

std::string paragraph(std::string_view text) {
  return wrapped(text, "", "", terminal_width().value_or(100)) + "\n";
}

std::string entry(const std::string& term, const std::string& meaning, size_t column) {
  const size_t width = terminal_width().value_or(100);
  if (width < column + 30 || term.size() + 3 > column) {
    const size_t indent = width < column + 30 ? 6 : column;
    return fmt::format("  {}\n{}\n", term,
                       wrapped(meaning, std::string(indent, ' '), std::string(indent, ' '), width));
  }
  return wrapped(meaning, fmt::format("  {:<{}}", term, column - 2), std::string(column, ' '), width) + "\n";
}

std::string describe(const OptionList& options) {
  constexpr size_t kColumn = 28;
  std::string text;
  for (const Option& option : options) text += entry(spelled(option), option.help, kColumn);
  return text;
}

}  // namespace

std::string spelled(const Option& option) {
  const bool many = option.use == Option::repeated || option.use == Option::one_or_more;
  if (option.is_argument()) return option.name + (many ? "..." : "");
  return option.value.empty() ? option.name : option.name + " " + option.value;
}

std::string usage(const Command& command) {
  std::string text = "tieout " + command.name;
  for (const Option& option : command.options) {
    if (option.use == Option::required || option.use == Option::one_or_more) {
      text.append(" ").append(spelled(option));
    } else if (option.is_argument()) {
      text.append(" [").append(spelled(option)).append("]");
    }
  }
  return text + " [options]";
}

std::string help(const Command& command) {
  return fmt::format("{}\n\nUsage: {}\n\n{}\nExample:\n  tieout {}\n",
                     wrapped(command.summary + ".", "", "", terminal_width().value_or(100)), usage(command),
                     describe(options_of(command)), command.example);
}

std::string overview(std::string_view group) {
  constexpr size_t kColumn = 20;
  const std::string title =
      paragraph("Tieout: a signed ledger and replay tool for NYISO and PJM settlements.");
  std::string text = group.empty() ? title + "\nUsage: tieout COMMAND [options]\n" : "";
  for (const Topic& topic : topics()) {
    std::string lines;
    for (const Command& command : topic.commands) {
      if (command.name.starts_with(group)) lines += entry(command.name, command.summary, kColumn);
    }
    if (!lines.empty()) text += group.empty() ? fmt::format("\n{}\n{}", topic.title, lines) : lines;
  }
  return text + "\n" + paragraph("`tieout COMMAND --help` gives options and an example.") +
         (group.empty() ? "New here? Run `tieout demo`.\n" : "");
}

}  // namespace tieout::cli
