#pragma once
// From options that several commands share to what the library takes.

#include "cli/commands.h"
#include "cli/listing.h"
#include "ledger/store/writer.h"
#include "replay/billing/interest.h"
#include "replay/billing/past.h"
#include "replay/billing/register.h"
#include "replay/evidence/imprint.h"

namespace tieout::cli {

inline Option period_option(Option::Use use = Option::required) {
  return {"--period", "P", "A month (2010-11), a day, FIRST..LAST, or an hour (2010-11-07T01:00-05:00)", use};
}
inline Option as_of_option() {
  return {"--as-of", "N", "The ledger as it was after N events, or at a date or time of recording"};
}
inline Option reason_option(Option::Use use = Option::optional) {
  return {"--reason", "TEXT", "Why; it is kept in the commit", use};
}
inline Option method_option() {
  return {"--method", "daily|monthly",
          "Interest day by day (the default), or by monthly factors as FERC tabulates them"};
}
inline billing::Method method_of(const Args& args) {
  return args.get("--method") == "monthly" ? billing::Method::monthly : billing::Method::daily;
}
/// --as-of, --rule, --party and --subject.
OptionList filter_options();
OptionList what_if_options();

bool has_ledger(const Args& args);
Path ledger_path(const Args& args);
unsigned threads_of(const Args& args);
uint64_t count_of_option(const Args& args, std::string_view name);
Day day_of_option(const Args& args, std::string_view name);
/// Takes $1,234.50 and the like.
Decimal number_of_option(const Args& args, std::string_view name);
Money money_of_option(const Args& args, std::string_view name);
/// One line, not blank; empty if it was not given.
std::string text_of_option(const Args& args, std::string_view name);
/// A small text file as UTF-8 with line feeds, however it was saved.
std::string read_text(const Path& path, size_t limit);

/// The size that --as-of names, or the ledger's.
uint64_t as_of(const Args& args, const Ledger& ledger);
/// `period` stands in where there is no --period.
billing::Scope scope_of(const Args& args, const Calendar& calendar, std::optional<Period> period = {});
Query query_of(const Args& args, const Calendar& calendar);
std::vector<LineId> lines_of(const Args& args, const Calendar& calendar);

/// The ledger, and its books as of --as-of or --invoice with any what-if. It says if there is one.
class OpenBooks {
 public:
  explicit OpenBooks(const Args& args);

  const Ledger& ledger() const { return ledger_; }
  const Books& books() const { return past_.books; }
  const Calendar& calendar() const { return books().calendar(); }
  uint64_t size() const { return past_.snapshot.size(); }
  /// Only with --invoice.
  const billing::Issue& issue() const { return issue_.value(); }

 private:
  Ledger ledger_;
  std::optional<billing::Issue> issue_;
  billing::PastBooks past_;
};

/// Refuses a line that lies outside the invoice of --invoice.
void require_covered(const OpenBooks& open, const LineId& id);

/// Refuses if inputs were missing, unless --partial was given; then says so. Prints the notices.
void settle_remarks(const Args& args, const Remarks& remarks, const Books& books);

/// Where nothing was found, says that a name may be mistyped.
void note_if_filtered_out(const Args& args, uint64_t found);

int64_t posix_now();
/// Commits at the present time, and returns the ledger's new size.
uint64_t commit(Writer& writer, const Reason& reason);
/// Commits, and reports it as `what`.
Exit commit_and_report(const Args& args, Writer& writer, const std::string& command, const std::string& what);

inline Option head_option() { return {"--head", "N", "Make it as it was made when the ledger had N events"}; }
/// For a document made by `command`, whose options are repeated in it. `out` stands for the path of --out.
evidence::Imprint imprint_of(const Args& args, const Ledger& ledger, const Command& command,
                             const std::string& out);

/// The file of --out appears whole. It replaces only a file of its own kind.
OptionList out_options(const std::string& placeholder);
void write_out(const Args& args, ByteView bytes);

}  // namespace tieout::cli
