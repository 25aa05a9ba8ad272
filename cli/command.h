#pragma once
// Commands as data, from which the parser, the help, the man page and the completion are all made.

#include <map>

#include "ledger/base/text.h"

namespace tieout::cli {

enum class Exit : uint8_t { done, check_failed, refused, unfinished };

struct Option {
  enum Use : uint8_t { optional, required, repeated, one_or_more };

  /// "--period", or a word in capitals for an argument.
  std::string name;
  /// A placeholder, or choices with | between them. Empty for a switch or an argument.
  std::string value;
  std::string help;
  Use use = optional;

  bool is_argument() const { return !name.starts_with('-'); }
};
using OptionList = std::vector<Option>;

inline OptionList operator+(OptionList options, const OptionList& more) {
  options.insert(options.end(), more.begin(), more.end());
  return options;
}

/// What was given, by the option's name.
class Args {
 public:
  explicit Args(std::map<std::string, Strings, std::less<>> given) : given_(std::move(given)) {}

  bool has(std::string_view name) const { return given_.contains(name); }
  /// Empty if it was not given.
  std::string get(std::string_view name) const { return has(name) ? given_.find(name)->second.back() : ""; }
  Strings all(std::string_view name) const { return has(name) ? given_.find(name)->second : Strings(); }

 private:
  std::map<std::string, Strings, std::less<>> given_;
};

struct Command {
  std::string name;  ///< "replay", or "rules add"
  std::string summary;
  std::string example;  ///< without the program's name
  OptionList options;
  Exit (*run)(const Args&);
};
using Commands = std::vector<Command>;

struct Topic {
  std::string title;
  Commands commands;
};
/// Every command, in the order of the help.
const std::vector<Topic>& topics();
/// Those that every command takes.
const OptionList& common_options();
/// The command's own options, then the common ones that it does not redefine.
OptionList options_of(const Command& command);

/// Parses the words after the program's name and runs the command. Its errors are thrown.
Exit run_command(Strings words);

}  // namespace tieout::cli
