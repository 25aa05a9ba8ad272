#include "cli/options/options.h"

#include "replay/inputs/text/diagnostics.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::cli {

OptionList filter_options() {
  return {as_of_option(),
          {"--rule", "A,B", "Only these rules", Option::repeated},
          party_option("Only what this party pays or is paid"),
          {"--subject", "NAME", "Only this subject"}};
}

OptionList line_filter_options() {
  return {charge_option(), {"--counterparty", "NAME", "Only the lines between --party and this one"}};
}

OptionList what_if_options() {
  return {{"--set", "RULE.PARAMETER=VALUE", "What if a parameter had this value? Nothing is written",
           Option::repeated},
          {"--draft", "FILE", "What if this rule file were in force? Nothing is written", Option::repeated}};
}

std::string setting(const Args& args, std::string_view option, const char* variable) {
  const char* const value = std::getenv(variable);
  return args.has(option) || value == nullptr ? args.get(option) : value;
}

void refuse_beside(const Args& args, std::string_view what, const Strings& options) {
  for (const std::string& option : options) {
    if (args.has(option)) refuse("{} does not go with {}. Leave one out.", option, what);
  }
}

bool has_ledger(const Args& args) { return !setting(args, "--ledger", "TIEOUT_LEDGER").empty(); }

Path ledger_path(const Args& args) {
  if (!has_ledger(args))
    refuse(
        "no ledger was named. Give --ledger DIR or set TIEOUT_LEDGER. `tieout init` makes one, and `tieout "
        "demo` shows one at work.");
  return setting(args, "--ledger", "TIEOUT_LEDGER");
}

uint64_t count_of_option(const Args& args, std::string_view name) {
  const auto count = parse_count(args.get(name));
  if (!count) refuse("{} takes a whole number, not \"{}\".", name, args.get(name));
  return *count;
}

unsigned threads_of(const Args& args) {
  constexpr uint64_t kMaxThreads = 256;
  return args.has("--threads")
             ? static_cast<unsigned>(std::min(kMaxThreads, count_of_option(args, "--threads")))
             : 0;
}

Day day_of_option(const Args& args, std::string_view name) {
  const auto day = Day::parse(args.get(name));
  if (!day) refuse("{} takes a date such as 2010-11-07, not \"{}\".", name, args.get(name));
  return *day;
}

Decimal number_of_option(const Args& args, std::string_view name) {
  try {
    const inputs::Number number = inputs::parse_number(args.get(name), inputs::DecimalMark::point);
    if (number.percent) inputs::bad_value("give an amount, not a percentage.");
    return number.value;
  } catch (const inputs::BadValue& bad) {
    refuse("{}: {}", name, bad.what());
  }
}

Money money_of_option(const Args& args, std::string_view name) {
  const Decimal dollars = number_of_option(args, name);
  if (dollars != dollars.rounded(2))
    refuse("{} has a fraction of a cent. Give dollars and cents, such as 1234.50.", name);
  return Money::round(Fraction(dollars));
}

std::string text_of_option(const Args& args, std::string_view name) {
  const std::string text = args.get(name);
  if (args.has(name) && (trim(text).empty() || !is_plain_line(text)))
    refuse("{} takes one line of plain text.", name);
  return std::string(trim(text));
}

Strings list_of_option(const Args& args, std::string_view name) {
  Strings items;
  for (const std::string& list : args.all(name)) {
    for (const std::string_view item : split(list, ',')) items.emplace_back(trim(item));
  }
  return items;
}

size_t limit_of(const Args& args) {
  constexpr size_t kDefaultLimit = 40;
  return args.has("--limit") ? count_of_option(args, "--limit") : kDefaultLimit;
}

std::pair<Instant, Instant> span_of_option(const Args& args, std::string_view name,
                                           const Calendar& calendar) {
  const std::string text = args.get(name);
  if (const auto day = Day::parse(text))
    return {calendar.start_of(*day).start(), calendar.start_of(*day + 1).start() + -1};
  const std::string iso = replace_all(text, " ", "T");
  if (!Stamp::parse_iso(iso))
    refuse("{} takes an event count, a date, or a time such as 2010-12-01T09:00, not \"{}\".", name, text);
  const Instant instant = parse_instant(iso, calendar);
  return {instant, instant};
}

uint64_t size_at(Instant last, const Ledger& ledger) {
  const auto later = std::ranges::find_if(
      ledger.commits(), [&](const Commit& commit) { return commit.seal.posix_seconds > last.seconds; });
  return later == ledger.commits().end() ? ledger.size() : later->first();
}

uint64_t as_of(const Args& args, const Ledger& ledger) {
  if (!args.has("--as-of")) return ledger.size();
  const auto count = parse_count(args.get("--as-of"));
  if (!count) {
    const Catalog catalog(ledger);
    if (const uint64_t size = size_at(span_of_option(args, "--as-of", catalog.calendar()).second, ledger))
      return size;
    refuse(
        "nothing was recorded by {}: the ledger starts at {}. --as-of is a time of recording; an operating "
        "day goes in --period.",
        args.get("--as-of"), catalog.calendar().format(Instant{ledger.commits()[0].seal.posix_seconds}));
  }
  if (ledger.commit_ending_at(*count) != nullptr) return *count;
  if (*count > ledger.size())
    refuse("--as-of {}: the ledger has only {} events. `tieout log` lists its commits.", *count,
           ledger.size());
  const Commit& around = ledger.commit_of(*count);
  refuse("--as-of {} falls inside a commit. Give {}{}; `tieout log` lists them.", *count,
         around.first() == 0 ? "" : fmt::format("{} or ", around.first()), around.end());
}

billing::Scope scope_of(const Args& args, const Calendar& calendar, std::optional<Period> period) {
  const Strings given = list_of_option(args, "--rule");
  const std::set rules(given.begin(), given.end());

  return {args.has("--period") || !period ? Period::parse(args.get("--period"), calendar) : *period,
          {rules.begin(), rules.end()},
          party_of(args),
          args.get("--subject")};
}

Query query_of(const Args& args, const Calendar& calendar) {
  const billing::Scope scope = scope_of(args, calendar);
  return {scope.period, scope.rules, scope.party, scope.subject, args.has("--all"), true, threads_of(args)};
}

Query with_line_filters(const Args& args, Query query) {
  if (args.has("--counterparty") && !args.has("--party"))
    refuse("--counterparty is the other side of --party. Give that too.");
  query.counterparty = args.get("--counterparty");
  query.charges = list_of_option(args, "--charge");
  return query;
}

std::vector<Selector> selectors_of(const Args& args, const Calendar& calendar) {
  std::vector<Selector> selectors;
  for (const std::string& text : args.all("LINE")) selectors.push_back(Selector::parse(text, calendar));
  return selectors;
}

}  // namespace tieout::cli
