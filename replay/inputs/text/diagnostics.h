#pragma once
// What reading has to say: problems, which refuse everything, and notices, which do not.

#include <map>
#include <memory>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout::inputs {

/// Ways to go on, of which the user must choose one. Each is some file options, as NAME=VALUE.
using Remedies = std::vector<Strings>;
/// One for each value.
Remedies either(std::string_view option, std::initializer_list<std::string_view> values);

/// A refusal that other file options may lift.
class Undecided : public Refusal {
 public:
  explicit Undecided(const std::string& text, Remedies remedies = {}, std::string path = "")
      : Refusal(text), advice_(std::make_shared<Advice>(Advice{std::move(remedies), std::move(path)})) {}

  const Remedies& remedies() const { return advice_->remedies; }
  /// Of the file that they are for, as it was given or found in a folder; or empty.
  const std::string& path() const { return advice_->path; }

 private:
  struct Advice {
    Remedies remedies;
    std::string path;
  };
  std::shared_ptr<const Advice> advice_;
};

template <typename... Args>
[[noreturn]] void ask(Remedies remedies, fmt::format_string<Args...> text, Args&&... args) {
  throw Undecided(fmt::format(text, std::forward<Args>(args)...), std::move(remedies));
}

/// A document's header fits no table that is known here.
class Unplaced : public Undecided {
 public:
  using Undecided::Undecided;
};

/// One value cannot be read. Whoever catches it knows the file, row and column.
class BadValue : public Undecided {
 public:
  using Undecided::Undecided;
};

template <typename... Args>
[[noreturn]] void bad_value(fmt::format_string<Args...> text, Args&&... args) {
  throw BadValue(fmt::format(text, std::forward<Args>(args)...));
}

/// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view text);

class Diagnostics {
 public:
  static constexpr size_t kProblemsShown = 10;

  /// The file that later problems are in.
  void set_path(std::string path) { path_ = std::move(path); }
  void problem(std::string text, const Remedies& remedies = {});
  void problem(const Refusal& refusal);
  /// Whether a problem was that a document is Unplaced.
  bool has_unplaced() const { return has_unplaced_; }
  /// Whether more problems would only be counted, so that reading can stop.
  bool full() const { return problems_.size() > kProblemsShown; }
  bool clean() const { return problems_.empty(); }
  /// Throws Undecided with the first several problems, if there are any, and the first remedies.
  void require_clean() const;

  /// Of the notices with one `topic` the first is kept, with a count of the others.
  void notice(std::string_view topic, const std::string& text);
  Strings notices() const;

 private:
  std::string path_;
  Strings problems_;
  Remedies remedies_;
  std::string remedied_path_;
  bool has_unplaced_ = false;
  Strings notices_;
  std::map<std::string, std::pair<size_t, uint64_t>, std::less<>> topics_;  ///< index and count
};

}  // namespace tieout::inputs
