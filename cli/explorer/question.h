#pragma once
// The command that gives a part of a page its figures.

#include "cli/explorer/address.h"

namespace tieout::explorer {

class Question {
 public:
  enum class Gives : uint8_t {
    rows,
    notices,  ///< which are all that is read of it
    printed_file,
    written_file,  ///< at --out
  };

  /// `name` tells it from its page's other questions. `command` is as in "rules show".
  Question(std::string name, std::string_view command);

  /// Each passes over an empty value.
  Question& argument(const std::string& value);
  Question& option(const std::string& name, const std::string& value);
  Question& flag(const std::string& name, bool is_given = true);
  /// The address's parameters of these names, as options.
  Question& options(const Address& address, const Strings& names);
  Question& giving(Gives gives, std::string file_name = "");

  const std::string& name() const { return name_; }
  Gives gives() const { return gives_; }
  /// Empty unless it gives a file.
  const std::string& file_name() const { return file_name_; }
  /// Without the program's name. No value can be taken for an option.
  Strings words() const;

 private:
  std::string name_;
  Strings command_;
  Strings arguments_;
  Strings options_;
  std::string file_name_;
  Gives gives_ = Gives::rows;
};
using Questions = std::vector<Question>;

}  // namespace tieout::explorer
