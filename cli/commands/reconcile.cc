#include "replay/billing/reconcile.h"
#include "cli/comparison.h"
#include "cli/mistyped_names.h"
#include "cli/open_books.h"
#include "cli/reading_options.h"
#include "ledger/base/largest.h"
#include "replay/inputs/encoding.h"

namespace tieout::cli {
namespace {

/// With --invoice, only what that invoice billed.
Query lines_to_compare(const Args& args, const OpenBooks& open) {
  if (!args.has("--invoice") && !args.has("--period"))
    refuse("say what to compare with: --period 2010-11, or --invoice ID.");
  if (!args.has("--invoice")) return query_of(args, open.calendar());
  const billing::BillingRun& run = open.issue().run;
  if (!run.scope.period.holds(scope_of(args, open.calendar(), run.scope.period).period)) {
    refuse(
        "invoice {} does not cover that period. Leave out --period, or give --as-of {} in place of "
        "--invoice.",
        run.id, run.as_of);
  }
  const billing::Scope scope = comparison_of(args, open.calendar(), open.issue(), nullptr, open.size()).scope;
  return {scope.period, scope.rules, scope.party, scope.subject, false, true, threads_of(args)};
}

billing::ReconcileRequest request_of(const Args& args, const OpenBooks& open) {
  billing::ReconcileRequest request{lines_to_compare(args, open), reading_options_of(args)};
  for (const std::string& mapping : args.all("--charge")) request.map("charge " + mapping, "--charge");
  const std::string mappings = args.has("--map") ? inputs::read_text(args.get("--map"), kMaxNoteBytes) : "";
  size_t row = 0;
  for (const std::string_view line : split(mappings, '\n')) {
    const std::string place = fmt::format("{}, row {}", args.get("--map"), ++row);
    if (!trim(line).empty() && !trim(line).starts_with('#')) request.map(trim(line), place);
  }
  if (args.has("--by"))
    request.by = args.get("--by") == "hour"  ? Grain::hour
                 : args.get("--by") == "day" ? Grain::day
                                             : Grain::month;
  if (args.has("--tolerance")) request.tolerance = number_of_option(args, "--tolerance").abs();
  request.negate = args.has("--negate");
  request.net = args.has("--net");
  if (request.net && request.query.party.empty())
    refuse("--net reads the signs from one party's side. Give --party too.");
  return request;
}

std::string line_of(const billing::Discrepancy& found, const Calendar& calendar) {
  return fmt::format("{}/{}/{}", found.charge, found.subject.empty() ? "*" : found.subject,
                     found.period.to_string(calendar));
}
std::string amount_of(const std::optional<Decimal>& amount) {
  return amount.value_or(Decimal()).to_string(2);
}

Exit run_reconcile(const Args& args) {
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const Format format = format_of(args);
  const size_t limit = limit_of(args);
  Listing listing(
      format, format == Format::table
                  ? Strings{"line", "kind", "$billed", "$computed", "$difference"}
                  : Strings{"line", "start", "charge", "subject", "billed", "computed", "difference", "end"});
  Largest<Decimal, billing::Discrepancy> largest;
  std::map<std::string_view, uint64_t> kinds;
  uint64_t count = 0;
  Strings said;
  const auto take = [&](const billing::Discrepancy& found) {
    ++count;
    ++kinds[found.kind()];
    if (format != Format::table) {
      listing.add({line_of(found, calendar), calendar.format(found.period.start), found.charge, found.subject,
                   amount_of(found.billed), amount_of(found.computed), amount_of(found.difference()),
                   calendar.format(found.period.end)});
      return;
    }
    largest.offer(found.difference().abs(), limit, [&] { return found; });
  };
  const billing::ReconcileRequest request = request_of(args, open);
  note_unknown_names(args, open.books(), request.query.period);
  const billing::Reconciliation result =
      billing::reconcile(open.books(), given_files(args.all("FILE"), said), request, take);
  notices(said);
  notices(result.notices);
  for (const auto& [size, found] : largest)
    listing.add({line_of(found, calendar), std::string(found.kind()), amount_of(found.billed),
                 amount_of(found.computed), amount_of(found.difference())});
  listing.finish();
  if (format == Format::table && count > limit) say_how_many_more(count - limit, "smaller difference");

  const auto dollars = [](const Decimal& amount) { return Money::round(Fraction(amount)).pretty(); };
  std::string summary = fmt::format(
      "{} compared: {} wrong, {} missing from the statement, {} unexpected. {} {}, computed {}, "
      "difference {}.",
      count_of(result.compared, result.by == Grain::hour  ? "line"
                                : result.by == Grain::day ? "daily total"
                                : result.by               ? "monthly total"
                                                          : "total"),
      kinds["wrong"], kinds["missing"], kinds["unexpected"],
      result.is_net ? fmt::format("Net of what {} is paid: billed", request.query.party) : "Billed",
      dollars(result.billed), dollars(result.computed), dollars(result.billed - result.computed));
  if (result.tolerated > 0)
    summary += fmt::format(" Within the tolerance: {}, adding up to {}.",
                           count_of(result.tolerated, "difference"), dollars(result.tolerated_sum));
  conclude(format, summary);
  return count == 0 ? Exit::done : Exit::check_failed;
}

}  // namespace

Command reconcile_command() {
  return {
      "reconcile", "Set a counterparty's statement against our figures; exit 1 if they differ",
      "reconcile statement.csv --period 2010-11 --party ACME",
      OptionList{
          {"FILE", "",
           "The statement, with the columns start, charge and amount, and perhaps subject and end",
           Option::one_or_more},
          period_option(Option::optional),
          {"--tolerance", "X", "Pass over differences of up to X dollars"},
          {"--by", "hour|day|month", "Compare totals of this length; by default, as the statement has them"},
          {"--charge", "OURS=THEIRS", "Their name for one of our charges", Option::repeated},
          {"--map", "FILE", "Lines of `column`, `charge` or `subject`, then OURS=THEIRS"},
          {"--negate", "", "Their amounts have the opposite sign"},
          {"--net", "", "Their amounts are positive where --party pays, and negative where it is paid"},
          {"--invoice", "ID", "Compare with what this invoice billed"},
          {"--limit", "N", "How many differences a table shows; 40 by default"}} +
          filter_options() + what_if_options() +
          reading_options({"table", "duplicates", "complete", "names-as-written"}),
      run_reconcile};
}

}  // namespace tieout::cli
