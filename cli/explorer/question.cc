#include "cli/explorer/question.h"

#include <algorithm>

namespace tieout::explorer {

Question::Question(std::string name, std::string_view command) : name_(std::move(name)) {
  for (const std::string_view word : split(command, ' ')) command_.emplace_back(word);
}

Question& Question::argument(const std::string& value) {
  if (!value.empty()) arguments_.push_back(value);
  return *this;
}

Question& Question::option(const std::string& name, const std::string& value) {
  if (value.starts_with('-')) {
    options_.push_back("--" + name + "=" + value);
  } else if (!value.empty()) {
    options_.insert(options_.end(), {"--" + name, value});
  }
  return *this;
}

Question& Question::flag(const std::string& name, bool is_given) {
  if (is_given) options_.push_back("--" + name);
  return *this;
}

Question& Question::options(const Address& address, const Strings& names) {
  for (const std::string& name : names) {
    for (const std::string& value : address.all(name)) option(name, value);
  }
  return *this;
}

Question& Question::giving(Gives gives, std::string file_name) {
  gives_ = gives;
  file_name_ = std::move(file_name);
  return *this;
}

Strings Question::words() const {
  const bool needs_guard =
      std::ranges::any_of(arguments_, [](const std::string& word) { return word.starts_with('-'); });
  Strings words = command_;
  for (const Strings& more :
       needs_guard ? std::vector{options_, Strings{"--"}, arguments_} : std::vector{arguments_, options_})
    words.insert(words.end(), more.begin(), more.end());
  return words;
}

}  // namespace tieout::explorer
