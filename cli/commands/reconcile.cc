#include "replay/billing/reconcile.h"
#include "cli/comparison.h"
#include "cli/reading_options.h"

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
  billing::ReconcileRequest request{lines_to_compare(args, open), {}};
  Strings settings = reading_options_of(args).settings();
  std::vector<std::pair<std::string, std::string>> mappings;
  for (const std::string& mapping : args.all("--charge"))
    mappings.emplace_back("charge " + mapping, "--charge");
  if (args.has("--map")) {
    const std::string text = read_text(args.get("--map"), kMaxNoteBytes);
    size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
      const std::string place = fmt::format("{}, row {}", args.get("--map"), ++number);
      if (!trim(line).empty() && !trim(line).starts_with('#')) mappings.emplace_back(trim(line), place);
    }
  }
  for (const auto& [mapping, place] : mappings) {
    const size_t space = mapping.find(' ');
    const size_t equals = mapping.find('=');
    const std::string kind = mapping.substr(0, space);
    if (equals == std::string::npos || equals < space || !contains({"column", "charge", "subject"}, kind)) {
      refuse("{}: \"{}\" is not a mapping. Write column, charge or subject, then OURS=THEIRS.", place,
             mapping);
    }
    const std::string ours(trim(mapping.substr(space, equals - space)));
    const std::string theirs(trim(mapping.substr(equals + 1)));
    if (kind == "column") settings.push_back(fmt::format("column={}={}", ours, theirs));
    if (kind != "column") (kind == "charge" ? request.charges : request.subjects)[theirs] = ours;
  }
  request.options = inputs::Options(settings);
  if (args.has("--by"))
    request.by = args.get("--by") == "hour"  ? Grain::hour
                 : args.get("--by") == "day" ? Grain::day
                                             : Grain::month;
  if (args.has("--tolerance")) request.tolerance = number_of_option(args, "--tolerance").abs();
  request.negate = args.has("--negate");
  return request;
}

std::string line_of(const billing::Discrepancy& found, const Calendar& calendar) {
  return fmt::format("{}/{}/{}", found.charge, found.subject.empty() ? "*" : found.subject,
                     found.period.to_string(calendar));
}
std::string amount_of(const std::optional<Decimal>& amount) {
  return amount.value_or(Decimal()).to_string(2);
}

Exit run(const Args& args) {
  constexpr size_t kDefaultLimit = 40;
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const Format format = format_of(args);
  const size_t limit = args.has("--limit") ? count_of_option(args, "--limit") : kDefaultLimit;
  Listing listing(format,
                  format == Format::table
                      ? Strings{"line", "kind", "$billed", "$computed", "$difference"}
                      : Strings{"line", "start", "charge", "subject", "billed", "computed", "difference"});
  std::multimap<Decimal, billing::Discrepancy, std::greater<>> largest;
  std::map<std::string_view, uint64_t> kinds;
  uint64_t count = 0;
  Strings said;
  const auto take = [&](const billing::Discrepancy& found) {
    ++count;
    ++kinds[found.kind()];
    if (format != Format::table) {
      listing.add({line_of(found, calendar), calendar.format(found.period.start), found.charge, found.subject,
                   amount_of(found.billed), amount_of(found.computed), amount_of(found.difference())});
      return;
    }
    largest.emplace(found.difference().abs(), found);
    if (largest.size() > limit) largest.erase(std::prev(largest.end()));
  };
  const billing::Reconciliation result =
      billing::reconcile(open.books(), given_files(args.all("FILE"), said), request_of(args, open), take);
  notices(said);
  notices(result.notices);
  for (const auto& [size, found] : largest)
    listing.add({line_of(found, calendar), std::string(found.kind()), amount_of(found.billed),
                 amount_of(found.computed), amount_of(found.difference())});
  listing.finish();
  if (format == Format::table && count > limit)
    say(fmt::format("... and {} smaller. --limit N shows more, and --format csv all.", count - limit));

  const auto dollars = [](const Decimal& amount) { return Money::round(Fraction(amount)).pretty(); };
  std::string summary = fmt::format(
      "{} compared: {} wrong, {} missing from the statement, {} unexpected. Billed {}, computed {}, "
      "difference {}.",
      count_of(result.compared, result.by == Grain::hour  ? "line"
                                : result.by == Grain::day ? "daily total"
                                                          : "monthly total"),
      kinds["wrong"], kinds["missing"], kinds["unexpected"], dollars(result.billed), dollars(result.computed),
      dollars(result.billed - result.computed));
  if (result.tolerated > 0)
    summary += fmt::format(" Within the tolerance: {}, adding up to {}.",
                           count_of(result.tolerated, "difference"), dollars(result.tolerated_sum));
  format == Format::table ? say(summary) : notice(summary);
  return count == 0 ? Exit::done : Exit::check_failed;
}

}  // namespace

Command reconcile_command() {
  return {"reconcile", "Set a counterparty's statement against our figures; exit 1 if they differ",
          "reconcile statement.csv --period 2010-11 --party ACME",
          OptionList{{"FILE", "", "The statement, with the columns start, charge, subject and amount",
                      Option::one_or_more},
                     period_option(Option::optional),
                     {"--tolerance", "X", "Pass over differences of up to X dollars"},
                     {"--by", "hour|day|month",
                      "Compare totals of this length; by default, as the statement has them"},
                     {"--charge", "OURS=THEIRS", "Their name for one of our charges", Option::repeated},
                     {"--map", "FILE", "Lines of `column`, `charge` or `subject`, then OURS=THEIRS"},
                     {"--negate", "", "Their amounts have the opposite sign"},
                     {"--invoice", "ID", "Compare with what this invoice billed"},
                     {"--limit", "N", "How many differences a table shows; 40 by default"}} +
              filter_options() + what_if_options() +
              reading_options({"table", "duplicates", "complete", "names-as-written"}),
          run};
}

}  // namespace tieout::cli
