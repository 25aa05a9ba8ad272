#include "cli/context.h"

#include <ctime>

#include "replay/inputs/diagnostics.h"
#include "replay/inputs/encoding.h"
#include "replay/inputs/numbers.h"

namespace tieout::cli {
namespace {

std::string ledger_setting(const Args& args) {
  const char* const variable = std::getenv("TIEOUT_LEDGER");
  return args.has("--ledger") || variable == nullptr ? args.get("--ledger") : variable;
}

uint64_t size_at_time(const std::string& text, const Ledger& ledger) {
  const Catalog catalog(ledger);
  const Calendar& calendar = catalog.calendar();
  const auto day = Day::parse(text);
  const std::string iso = replace_all(text, " ", "T");
  if (!day && !Stamp::parse_iso(iso))
    refuse("--as-of takes an event count, a date, or a time such as 2010-12-01T09:00, not \"{}\".", text);
  const Instant last = day ? calendar.start_of(*day + 1).start() + -1 : parse_instant(iso, calendar);
  const auto later = std::ranges::find_if(
      ledger.commits(), [&](const Commit& commit) { return commit.seal.posix_seconds > last.seconds; });
  if (later == ledger.commits().begin()) {
    refuse(
        "nothing was recorded by {}: the ledger starts at {}. --as-of is a time of recording; an operating "
        "day goes in --period.",
        text, calendar.format(Instant{later->seal.posix_seconds}));
  }
  return std::prev(later)->end();
}

WhatIf what_if_of(const Args& args) {
  WhatIf what_if;
  for (const std::string& path : args.all("--draft"))
    what_if.drafts.push_back(lang::parse_rule({path, read_text(path, lang::kMaxRuleBytes)}));
  for (const std::string& setting : args.all("--set"))
    what_if.settings.push_back(lang::Setting::parse(setting));
  return what_if;
}

std::optional<billing::Issue> issue_of(const Args& args, const Ledger& ledger) {
  if (!args.has("--invoice")) return std::nullopt;
  if (args.has("--as-of"))
    refuse("an invoice has its own point in the ledger. Give --invoice or --as-of, not both.");
  return billing::Register(ledger).find(args.get("--invoice"));
}

}  // namespace

OptionList filter_options() {
  return {as_of_option(),
          {"--rule", "A,B", "Only these rules", Option::repeated},
          {"--party", "NAME", "Only what this party pays or is paid"},
          {"--subject", "NAME", "Only this subject"}};
}

OptionList what_if_options() {
  return {{"--set", "RULE.PARAMETER=VALUE", "What if a parameter had this value? Nothing is written",
           Option::repeated},
          {"--draft", "FILE", "What if this rule file were in force? Nothing is written", Option::repeated}};
}

bool has_ledger(const Args& args) { return !ledger_setting(args).empty(); }

Path ledger_path(const Args& args) {
  if (!has_ledger(args))
    refuse(
        "no ledger was named. Give --ledger DIR or set TIEOUT_LEDGER. `tieout init` makes one, and `tieout "
        "demo` shows one at work.");
  return ledger_setting(args);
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

std::string read_text(const Path& path, size_t limit) {
  Bytes text = read_file(path, limit);
  if (const auto wide = inputs::widened_text(inputs::Content::of(text), path.string())) {
    Bytes buffer;
    text = wide->read(0, wide->size(), buffer);
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (!is_utf8(text)) text = inputs::from_windows_1252(text).value_or(text);
  return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
}

uint64_t as_of(const Args& args, const Ledger& ledger) {
  if (!args.has("--as-of")) return ledger.size();
  const auto count = parse_count(args.get("--as-of"));
  if (!count) return size_at_time(args.get("--as-of"), ledger);
  if (ledger.commit_ending_at(*count) != nullptr) return *count;
  if (*count > ledger.size())
    refuse("--as-of {}: the ledger has only {} events. `tieout log` lists its commits.", *count,
           ledger.size());
  const Commit& around = ledger.commit_of(*count);
  refuse("--as-of {} falls inside a commit. Give {}{}; `tieout log` lists them.", *count,
         around.first() == 0 ? "" : fmt::format("{} or ", around.first()), around.end());
}

billing::Scope scope_of(const Args& args, const Calendar& calendar, std::optional<Period> period) {
  std::set<std::string> rules;
  for (const std::string& list : args.all("--rule")) {
    for (const std::string_view rule : split(list, ',')) rules.emplace(trim(rule));
  }
  return {args.has("--period") || !period ? Period::parse(args.get("--period"), calendar) : *period,
          {rules.begin(), rules.end()},
          args.get("--party"),
          args.get("--subject")};
}

Query query_of(const Args& args, const Calendar& calendar) {
  const billing::Scope scope = scope_of(args, calendar);
  return {scope.period, scope.rules, scope.party, scope.subject, args.has("--all"), true, threads_of(args)};
}

std::vector<LineId> lines_of(const Args& args, const Calendar& calendar) {
  std::vector<LineId> lines;
  for (const std::string& text : args.all("LINE")) lines.push_back(LineId::parse(text, calendar));
  return lines;
}

OpenBooks::OpenBooks(const Args& args)
    : ledger_(ledger_path(args)),
      issue_(issue_of(args, ledger_)),
      past_(ledger_, issue_ ? issue_->run.as_of : as_of(args, ledger_), what_if_of(args)) {
  const Strings changes = [&] {
    Strings all = args.all("--set");
    for (const std::string& draft : args.all("--draft")) all.push_back("the draft " + draft);
    return all;
  }();
  if (!changes.empty())
    notice(fmt::format("this is a what-if, not a settlement, and nothing is written. It assumes {}.",
                       join(changes)));
  for (const KeyRecord& key : ledger_.authority().keys()) {
    if (key.suspect(size()))
      notice(fmt::format(
          "warning: a key of {} is compromised since event {}. `tieout verify` lists what it signed.",
          key.name, key.compromised_since.value_or(0)));
  }
}

void require_covered(const OpenBooks& open, const LineId& id) {
  const billing::BillingRun& run = open.issue().run;
  Worker worker(open.books(), nullptr);
  Remarks remarks;
  if (run.scope.period.holds(id.start))
    Settlement::one_line(worker, find_charge(open.books(), id.charge, open.calendar().day_of(id.start)), id,
                         remarks);
  if (!run.scope.period.holds(id.start) ||
      (!worker.lines.empty() && !run.scope.covers(OwnedLine::of(worker.lines[0], id.start)))) {
    refuse("invoice {} does not cover {}. Give --as-of {} to see it as it stood then.", run.id,
           id.to_string(open.calendar()), run.as_of);
  }
}

void settle_remarks(const Args& args, const Remarks& remarks, const Books& books) {
  if (!args.has("--partial"))
    require_complete(remarks.gaps, books,
                     "Ingest them, or give --partial for what can be computed without them.");
  notices(remarks.notices);
  if (!remarks.gaps.empty())
    notice("this result is partial. What needs these missing inputs is left out:\n  " +
           std::string(trim(remarks.gaps.describe(books))));
}

void note_if_filtered_out(const Args& args, uint64_t found) {
  if (found == 0 && (args.has("--party") || args.has("--subject")))
    notice(
        "nothing was found for that party or subject. Check that the name is spelled exactly as in the "
        "inputs.");
}

int64_t posix_now() { return std::time(nullptr); }

uint64_t commit(Writer& writer, const Reason& reason) {
  const Receipt receipt = writer.commit(reason, posix_now());
  notices(receipt.warnings);
  return receipt.size;
}

Exit commit_and_report(const Args& args, Writer& writer, const std::string& command,
                       const std::string& what) {
  const uint64_t size = commit(writer, {command, text_of_option(args, "--reason")});
  print_record(format_of(args), fmt::format("{}. The ledger now has {}.", what, count_of(size, "event")),
               {{"result", what}, {"as_of", std::to_string(size)}});
  return Exit::done;
}

evidence::Imprint imprint_of(const Args& args, const Ledger& ledger, const Command& command,
                             const std::string& out) {
  const uint64_t head = args.has("--head") ? count_of_option(args, "--head") : ledger.size();
  if (ledger.commit_ending_at(head) == nullptr)
    refuse("--head {}: no commit ends there. `tieout log` lists those that do.", head);
  Strings words{command.name};
  for (const Option& option : command.options) {
    if (option.name == "--head" || option.name == "--out") continue;
    for (const std::string& value : args.all(option.name)) {
      if (!option.is_argument()) words.push_back(option.name);
      words.push_back(value);
    }
  }
  words.insert(words.end(), {"--head", std::to_string(head), "--out", out});
  return {ledger, head, words};
}

OptionList out_options(const std::string& placeholder) {
  return {{"--out", placeholder, "The file to write", Option::required}};
}

void write_out(const Args& args, ByteView bytes) {
  const Path path = args.get("--out");
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    refuse("{} is a folder. Give --out a file's name.", path.string());
  if (std::filesystem::is_other(path, ignored))
    refuse("{} is not a plain file. Give --out a file's name.", path.string());
  if (std::filesystem::exists(path, ignored)) {
    // An earlier output may be replaced; a key or an input that was named by mistake may not.
    constexpr size_t kKindBytes = 4;
    Bytes start;
    File::open(path).read_at(0, kKindBytes, start);
    if (!start.empty() && !bytes.starts_with(start))
      refuse("{} exists, and is another kind of file. Choose another --out, or remove it.", path.string());
  }
  replace_file(path, bytes);
}

}  // namespace tieout::cli
