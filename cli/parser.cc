#include <CLI/CLI.hpp>

#include "cli/options/file_options.h"
#include "cli/output/help.h"
#include "cli/output/terminal.h"
#include "ledger/base/release.h"
#include "ledger/format/event.h"

namespace tieout::cli {
namespace {

constexpr const char* kGuard = "\x1F";

/// Takes the command's name out of `words`; common options may stand before it.
std::string take_name(Strings& words, size_t& at) {
  while (at < words.size() && words[at].starts_with('-')) {
    const bool takes_value = std::ranges::count(common_options(), words[at], &Option::name) > 0;
    at += takes_value ? 2 : 1;
  }
  if (at >= words.size()) return "";
  std::string name = words[at];
  words.erase(words.begin() + static_cast<ptrdiff_t>(at));
  return name;
}

const Command* find_command(const std::string& name) {
  for (const Topic& topic : topics()) {
    const auto found = std::ranges::find(topic.commands, name, &Command::name);
    if (found != topic.commands.end()) return &*found;
  }
  return nullptr;
}

/// The words that can follow `prefix`.
Strings names_after(const std::string& prefix) {
  Strings names;
  for (const Topic& topic : topics()) {
    for (const Command& command : topic.commands) {
      if (command.name.starts_with(prefix))
        names.emplace_back(split(std::string_view(command.name).substr(prefix.size()), ' ')[0]);
    }
  }
  return names;
}

std::string suggestion(const std::string& name, const std::string& prefix) {
  const std::map<std::string, std::string> other_words{{"backup", "export"}, {"check", "verify"},
                                                       {"import", "ingest"}, {"load", "ingest"},
                                                       {"settle", "replay"}, {"trace", "explain"}};
  if (other_words.contains(name)) return fmt::format(" Did you mean {}?", other_words.at(name));
  return did_you_mean(name.substr(prefix.size()), names_after(prefix));
}

/// The library takes no equals sign in an argument's name.
std::string name_for_library(const Option& option) { return replace_all(option.name, "=", "_"); }

Args parse(const Command& command, Strings words) {
  const OptionList options = options_of(command);
  Strings names;
  for (const Option& option : options) names.push_back(option.name);
  for (size_t i = 0; i < words.size() && words[i] != "--"; ++i) {
    const std::string name = words[i].substr(0, words[i].find('='));
    if (name.starts_with("--") && !contains(names, name)) {
      refuse("`tieout {0}` has no option {1}.{2} See `tieout {0} --help`.", command.name, name,
             did_you_mean(name, names));
    }
  }
  CLI::App app;
  app.set_help_flag();
  for (const Option& option : options) {
    const bool many = option.use == Option::repeated || option.use == Option::one_or_more;
    CLI::Option* added = option.value.empty() && !option.is_argument()
                             ? app.add_flag(option.name)->disable_flag_override()
                             : app.add_option(name_for_library(option));
    if (many) added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (many && option.is_argument()) added->expected(1, -1);
    added->allow_extra_args(many && option.is_argument());
    added->required(option.use == Option::required || option.use == Option::one_or_more);
    const auto choices = split(option.value, '|');
    if (choices.size() > 1) added->check(CLI::IsMember(Strings(choices.begin(), choices.end())));
  }
  // The library would split a value such as [2010] or [a,b] as a list.
  for (std::string& word : words) word += word.ends_with(']') ? kGuard : "";
  std::ranges::reverse(words);
  try {
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    const bool extra = dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr;
    refuse("{}.{}\nUsage: {}\nExample: tieout {}", replace_all(error.what(), kGuard, ""),
           extra ? " If it is part of a value with spaces, put that in quotes." : "", usage(command),
           command.example);
  }
  std::map<std::string, Strings, std::less<>> given;
  for (const Option& option : options) {
    Strings values = app.get_option(name_for_library(option))->results();
    for (std::string& value : values)
      value.resize(value.size() - (value.ends_with(std::string("]") + kGuard) ? 1 : 0));
    if (contains(values, "")) refuse("{} is empty. Give it a value, or leave it out.", option.name);
    if (values.size() > 1 && !option.value.empty() && option.use <= Option::required)
      refuse("{} is given twice. Give it once.", option.name);
    if (!values.empty()) given[option.name] = values;
  }
  return Args(std::move(given));
}

Exit run(const Command& command, const Args& args) {
  try {
    return command.run(args);
  } catch (const inputs::Undecided& refusal) {
    throw Refusal(with_commands(refusal, command, args));
  }
}

}  // namespace

Exit run_command(Strings words) {
  size_t at = 0;
  std::string name = take_name(words, at);
  const Strings options(words.begin(), std::ranges::find(words, "--"));
  const bool wants_help = name == "help" || contains(options, "--help") || contains(options, "-h");
  if (name == "help") name = take_name(words, at);
  if (name == "version" || (name.empty() && contains(words, "--version"))) {
    print(fmt::format("tieout {} (ledger format {})\n", release(), kLatestFormat));
    return Exit::done;
  }
  std::string prefix;
  if (const Strings members = names_after(name + " "); !members.empty()) {
    const bool has_own = find_command(name) != nullptr;
    Strings rest = words;
    const std::string member = take_name(rest, at);
    if (contains(members, member) || (!has_own && !member.empty())) {
      prefix = name + " ";
      name = prefix + member;
      words = rest;
    } else if (!has_own && !wants_help && contains(members, "list")) {
      name += " list";
    }
  }
  const Command* command = find_command(name);
  if (command == nullptr && !name.empty() && names_after(name + " ").empty()) {
    refuse("there is no command `{}`.{} `tieout {}--help` lists them.", name, suggestion(name, prefix),
           prefix);
  }
  if (command == nullptr && !wants_help) {
    print_error(overview(name));
    return Exit::refused;
  }
  if (!wants_help) return run(*command, parse(*command, words));
  print(command == nullptr ? overview(name) : help(*command));
  return Exit::done;
}

}  // namespace tieout::cli
