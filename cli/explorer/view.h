#pragma once
// One request for one page: its address, the ledger, and the answers to its questions.

#include "cli/explorer/edition.h"
#include "cli/explorer/jobs.h"
#include "cli/explorer/question.h"
#include "replay/documents/html.h"

namespace tieout::explorer {

using documents::Html;
using documents::Page;
using documents::tag;

class View;

struct PageKind {
  std::string path;
  std::string menu;  ///< the entry that leads to it, or that it lies under
  Strings required;  ///< this and the next are its parameters
  Strings optional;
  Questions (*questions)(const View&);
  Page (*render)(View&);
  /// If given, it fills in an address that has no period, so that the page and its downloads say which they
  /// show.
  Period (*usual_period)(const View&) = nullptr;

  bool takes(std::string_view parameter) const {
    return contains(required, parameter) || contains(optional, parameter);
  }
};
using PageKinds = std::vector<PageKind>;
/// In the order of the menu.
const PageKinds& page_kinds();
/// Null for an unknown path.
const PageKind* kind_of_page(std::string_view path);

/// A page's figures are not ready, and it has nothing to show without them.
struct StillWorking : std::exception {};

class View {
 public:
  /// `args` are those of `serve`. All must outlive it.
  View(const PageKind& kind, Address address, const Edition& edition, Jobs& jobs, const cli::Args& args);

  const PageKind& kind() const { return kind_; }
  const Address& address() const { return address_; }
  const cli::Args& args() const { return args_; }
  const Edition& edition() const { return edition_; }
  const Ledger& ledger() const { return edition_.ledger; }
  const Calendar& calendar() const { return edition_.catalog.calendar(); }
  /// The ledger's size at the address's as-of point. Refuses a bad one.
  uint64_t size() const;
  /// Likewise.
  std::optional<Period> period() const;
  void fill_in_period();
  /// Another page, with this one's as-of point and party if it takes them.
  Address to(const std::string& path) const;

  /// A question with --as-of, so that its command gives the same figures after later commits.
  Question pinned(const std::string& name, std::string_view command) const;
  /// The same, or with --invoice if the address has one.
  Question pinned_or_invoiced(const std::string& name, std::string_view command) const;
  /// One of the page's, with --ledger and --trust. Refuses an unknown name.
  Question question(const std::string& name) const;

  /// Has it computed beside the next one that is waited for.
  void start(const std::string& name) { jobs_.ask(key_of(question(name)), start_); }
  /// Waits for it. Throws StillWorking, or what the command did.
  const Answer& answer(const std::string& name);
  /// For a page that can be read without it: null if it takes long, or if an earlier one did. It may have no
  /// result.
  const Answer* answer_if_quick(const std::string& name);
  bool is_incomplete() const { return is_incomplete_; }
  /// The command of the last question that was asked; or empty.
  const std::string& last_command() const { return last_command_; }
  /// Why `verify` failed, if it has been run on this edition and did; or empty.
  std::string known_damage();

  /// The command that gives an answer, and the link to download it.
  Html credit(const std::string& name) const;

 private:
  Question located(Question question) const;
  Jobs::Key key_of(Question question) const;
  const Answer* wait_for(const std::string& name, std::chrono::seconds patience);

  const PageKind& kind_;
  Address address_;
  const Edition& edition_;
  Jobs& jobs_;
  const cli::Args& args_;
  Jobs::Clock::time_point start_ = Jobs::Clock::now();
  mutable std::optional<uint64_t> size_;
  mutable std::optional<Questions> questions_;
  std::map<std::string, std::shared_ptr<const Answer>> answers_;
  std::string last_command_;
  bool is_incomplete_ = false;
};

inline Html link(const Address& address, const Html& content) {
  return documents::link(address.text(), content);
}
/// As it is typed.
std::string command_of(const Question& question);

}  // namespace tieout::explorer
