#include "cli/commands/all.h"
#include "cli/output/help.h"
#include "cli/output/terminal.h"
#include "replay/catalog/bundled.h"

namespace tieout::cli {
namespace {

std::string roff(std::string_view text) {
  return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string roff(const OptionList& options) {
  std::string text;
  for (const Option& option : options)
    text += fmt::format(".TP\n\\fB{}\\fR\n{}.\n", roff(spelled(option)), roff(option.help));
  return text;
}

Exit man_page(const Args& /*args*/) {
  std::string text =
      ".TH TIEOUT 1\n.SH NAME\ntieout \\- signed ledger and replay tool for NYISO and PJM settlements\n.SH "
      "SYNOPSIS\n.B tieout\n.I COMMAND\n[options]\n"
      ".SH DESCRIPTION\nTieout keeps every input and rule version as a signed event, and recomputes any "
      "period from them.\n"
      "Data goes to standard output, and notices to standard error.\nStart with\n.BR \"tieout demo\" .\n.SH "
      "COMMON OPTIONS\n" +
      roff(common_options()) + ".SH COMMANDS\n";
  for (const Topic& topic : topics()) {
    for (const Command& command : topic.commands) {
      text += fmt::format(".SS \"{}\"\n{}.\n{}.PP\n.EX\n{}\n.EE\n", roff(usage(command)),
                          roff(command.summary), roff(command.options), roff("tieout " + command.example));
    }
  }
  print(
      text +
      ".SH EXIT STATUS\n0 if done. 1 if a check failed: damage, tampering or a mismatch. 2 if refused, with "
      "nothing written. 3 if it wrote something, or may have, and could not finish.\n"
      ".SH ENVIRONMENT\nTIEOUT_LEDGER, TIEOUT_KEY and TIEOUT_TRUST stand in for \\-\\-ledger, \\-\\-key and "
      "\\-\\-trust. "
      "TIEOUT_PASSPHRASE opens an encrypted key.\n"
      "TMPDIR holds scratch files.\n.SH SEE ALSO\nThe manual, in share/doc/tieout under the same prefix.\n");
  return Exit::done;
}

Exit completion(const Args& /*args*/) {
  std::map<std::string, std::string> next;  // by the words so far
  std::map<std::string, std::string> choices;
  for (const auto& rule : bundled_rules()) {
    for (const lang::TableSyntax& declared : rule->tables) choices["--table"] += declared.table.name + " ";
  }
  for (const Topic& topic : topics()) {
    for (const Command& command : topic.commands) {
      const auto words = split(command.name, ' ');
      next[""] += fmt::format("{} ", words[0]);
      if (words.size() > 1) next[std::string(words[0])] += fmt::format("{} ", words[1]);
      for (const Option& option : options_of(command)) {
        if (!option.is_argument()) next[command.name] += option.name + " ";
        if (option.value.find('|') != std::string::npos)
          choices[option.name] = replace_all(option.value, "|", " ");
      }
    }
  }
  std::string text =
      "_tieout() {\n  local word=${COMP_WORDS[COMP_CWORD]} before=\"${COMP_WORDS[*]:1:COMP_CWORD-1} \" "
      "words\n  case $before in\n";
  for (const auto& [option, values] : choices)
    text += fmt::format("    *' {} ') words='{}' ;;\n", option, values);
  for (auto entry = next.rbegin(); entry != next.rend(); ++entry)
    text += fmt::format("    '{} '*) words='{}--help' ;;\n", entry->first, entry->second);
  print(text +
        "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\" | if [[ $word == -* ]]; then "
        "cat; else grep -v '^-'; fi)\n}\n"
        "complete -o default -F _tieout tieout\n");
  return Exit::done;
}

}  // namespace

Commands manual_commands() {
  return {{"man", "Print the man page", "man | man -l -", {}, man_page},
          {"completion", "Print the completion script for bash", "completion > tieout.bash", {}, completion}};
}

}  // namespace tieout::cli
