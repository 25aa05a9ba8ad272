#pragma once
// From options that several commands share to what the library takes.

#include "cli/command.h"
#include "cli/output/listing.h"
#include "ledger/store/ledger.h"
#include "replay/billing/interest.h"
#include "replay/billing/records.h"
#include "replay/engine/selector.h"

namespace tieout::cli {

inline Option period_option(Option::Use use = Option::required) {
  return {"--period", "P",
          "A month (2010-11), quarter (2010-Q4), day or hour (2010-11-07T01:00-05:00), or FIRST..LAST", use};
}
inline Option as_of_option() {
  return {"--as-of", "N", "The ledger as it was after N events, or at a date or time of recording"};
}
inline Option reason_option(Option::Use use = Option::optional) {
  return {"--reason", "TEXT", "Why; it is kept in the commit", use};
}
inline Option party_option(const std::string& help, Option::Use use = Option::repeated) {
  return {"--party", "NAME", help + ". Repeat it for each of a company's names", use};
}
inline Party party_of(const Args& args) { return Party(args.all("--party")); }
inline Option method_option() {
  return {"--method", "daily|monthly",
          "Interest day by day (the default), or by monthly factors as FERC tabulates them"};
}
inline billing::Method method_of(const Args& args) {
  return args.get("--method") == "monthly" ? billing::Method::monthly : billing::Method::daily;
}
/// --as-of, --rule, --party and --subject.
OptionList filter_options();
inline Option charge_option() { return {"--charge", "A,B", "Only these charges", Option::repeated}; }
/// --charge and --counterparty.
OptionList line_filter_options();
OptionList what_if_options();

/// The option, or else the environment variable; empty if neither is there.
std::string setting(const Args& args, std::string_view option, const char* variable);
/// Refuses any of `options`, which would be ignored or would contradict `what`.
void refuse_beside(const Args& args, std::string_view what, const Strings& options);
bool has_ledger(const Args& args);
Path ledger_path(const Args& args);
unsigned threads_of(const Args& args);
uint64_t count_of_option(const Args& args, std::string_view name);
Day day_of_option(const Args& args, std::string_view name);
/// Takes $1,234.50 and the like.
Decimal number_of_option(const Args& args, std::string_view name);
Money money_of_option(const Args& args, std::string_view name);
/// Of an option that is repeated, or has commas: in the order given.
Strings list_of_option(const Args& args, std::string_view name);
/// One line, not blank; empty if it was not given.
std::string text_of_option(const Args& args, std::string_view name);

/// The first and last instants of a date or time of recording; one instant, if it is a time.
std::pair<Instant, Instant> span_of_option(const Args& args, std::string_view name, const Calendar& calendar);
/// The ledger's size once everything up to `last` was recorded; 0 if nothing was.
uint64_t size_at(Instant last, const Ledger& ledger);
/// The size that --as-of names, or the ledger's.
uint64_t as_of(const Args& args, const Ledger& ledger);
/// How many rows --limit asks for; 40 by default.
size_t limit_of(const Args& args);
inline std::optional<Period> period_of(const Args& args, const Calendar& calendar) {
  return args.has("--period") ? std::optional(Period::parse(args.get("--period"), calendar)) : std::nullopt;
}
/// `period` stands in where there is no --period.
billing::Scope scope_of(const Args& args, const Calendar& calendar, std::optional<Period> period = {});
Query query_of(const Args& args, const Calendar& calendar);
/// Narrows it by line_filter_options().
Query with_line_filters(const Args& args, Query query);
std::vector<Selector> selectors_of(const Args& args, const Calendar& calendar);

}  // namespace tieout::cli
