#pragma once
// Tieout for other programs. This is the one installed header, and it keeps working in later releases.
//
//   find_package(tieout REQUIRED)
//   target_link_libraries(my_program PRIVATE tieout::tieout)

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace tieout::api {

/// The request cannot be carried out as given: the program's exit code 2. The text says what to do next.
class Refused : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Damage, tampering or a mismatch: the program's exit code 1.
class CheckFailed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The texts are those of `tieout replay --format csv`.
struct Line {
  std::string id;
  std::string start;
  std::string charge;
  std::string subject;
  std::string payer;
  std::string payee;
  std::string quantity;
  std::string rate;
  std::int64_t cents = 0;
};
using LineSink = std::function<void(const Line&)>;

struct Request {
  std::string period;                   ///< as for --period
  std::vector<std::string> rules = {};  ///< these three are empty for all
  std::string party = {};
  std::string subject = {};
  std::uint64_t as_of = 0;  ///< the end of a commit; 0 for the latest
};

/// A row of `tieout totals`.
struct Total {
  std::vector<std::string> names;  ///< one for each grouping
  std::uint64_t lines = 0;
  std::int64_t cents = 0;  ///< net, where the request has a party
};

struct Totals {
  std::vector<Total> totals;
  std::vector<std::string> notices;
};

/// The texts are those of `tieout reconcile --format csv`. Amounts are dollars, as a bill may have fractions
/// of a cent.
struct Difference {
  std::string id;
  std::string start;
  std::string end;
  std::string charge;
  std::string subject;
  std::string billed;
  std::string computed;  ///< this and the next are empty where the cause is `unchecked`
  std::string difference;
  std::string cause;
};
using DifferenceSink = std::function<void(const Difference&)>;

/// Net for the party billed, in dollars: billed - unchecked - computed is the difference.
struct Reconciliation {
  std::uint64_t compared = 0;   ///< with the unchecked
  std::uint64_t differing = 0;  ///< without them
  std::string billed;
  std::string unchecked;
  std::string computed;
  std::string difference;
  std::vector<std::string> notices;
};

/// A ledger as it was when opened. It only reads. Every call may throw Refused or CheckFailed, also after
/// some lines or differences have been sent: they count only once the call has returned. A sink is called for
/// one line at a time, in order, but not always on the caller's thread.
class Reader {
 public:
  explicit Reader(const std::string& folder);
  Reader(Reader&&) noexcept;
  Reader& operator=(Reader&&) noexcept;
  ~Reader();

  std::string origin() const;
  /// The number of events.
  std::uint64_t size() const;
  /// The head, as a signed note.
  std::string checkpoint() const;
  /// Throws CheckFailed unless the ledger comes from this root key, given as the text of its .pub file.
  void check_root(const std::string& public_key_pem) const;

  /// Refuses if an input is missing. Returns the notices, such as which rules were skipped.
  std::vector<std::string> replay(const Request& request, const LineSink& sink) const;
  /// Throws CheckFailed unless the lines are those that were signed.
  void replay_invoice(const std::string& id, const LineSink& sink) const;
  /// `by` is as for `tieout totals --by`. Refuses if an input is missing.
  Totals totals(const Request& request, const std::vector<std::string>& by) const;
  /// A recorded statement against our lines, as of the end of a commit; 0 for the latest. Sends what differs
  /// or is unchecked. Refuses if an input is missing.
  Reconciliation reconcile(const std::string& statement, const DifferenceSink& sink,
                           std::uint64_t as_of = 0) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tieout::api
#pragma GCC visibility pop
