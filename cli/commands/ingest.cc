#include "replay/ingest/ingest.h"
#include "cli/books/committing.h"
#include "cli/books/write_target.h"
#include "cli/commands/all.h"
#include "cli/options/file_options.h"
#include "cli/options/options.h"
#include "cli/options/rule_choice.h"
#include "cli/trust/key_files.h"

namespace tieout::cli {
namespace {

/// The values that a command changes: all of them in CSV and JSON, the first several in a table.
class ChangeListing {
 public:
  explicit ChangeListing(Format format)
      : format_(format),
        listing_(format, {"table", "time", "key", "column", numeric("before"), numeric("after")}) {}

  ingest::ChangeSink sink() {
    return [this](const ValueChange& change) {
      if (++count_ <= kShown || format_ != Format::table)
        listing_.add({change.table, change.time, change.key, change.column, change.before, change.after});
    };
  }
  void finish() {
    listing_.finish();
    if (format_ == Format::table && count_ > kShown)
      say(fmt::format("... and {}. --format csv lists all.", count_of(count_ - kShown, "more change")));
    if (format_ == Format::table && count_ > 0) say("");
  }

 private:
  static constexpr uint64_t kShown = 200;
  Format format_;
  Listing listing_;
  uint64_t count_ = 0;
};

Exit run_ingest(const Args& args) {
  const Format format = format_of(args);
  if (args.has("--correct")) refuse_beside(args, "--correct, which gives the reason", {"--reason"});
  Reason reason{"ingest", text_of_option(args, args.has("--correct") ? "--correct" : "--reason")};
  const WriteTarget target(args);
  note_undefined_tables(target.catalog());
  ChangeListing changes(format);
  const bool corrects = args.has("--correct") || args.has("--dry-run");
  const ingest::Request request{file_options_of(args), corrects, threads_of(args), changes.sink(),
                                show_progress};
  const ingest::Outcome outcome = ingest::ingest(given_files(args.all("PATH"), reason.notices), request,
                                                 target.ledger(), target.catalog(), target.writer());
  save_layout(args, outcome.layouts);
  reason.options = request.options.settings();
  reason.notices.insert(reason.notices.end(), outcome.notices.begin(), outcome.notices.end());
  const uint64_t size =
      target.writer() != nullptr && outcome.has_events() ? commit(*target.writer(), reason) : 0;

  notices(reason.notices);
  const bool corrected =
      std::ranges::any_of(outcome.tables, [](const auto& entry) { return entry.second.corrected > 0; });
  if (format == Format::table || corrects) changes.finish();
  Listing tables(format,
                 {"table", numeric("rows"), numeric("new"), numeric("corrected"), numeric("unchanged")});
  for (const auto& [name, tally] : outcome.tables) {
    tables.add({name, std::to_string(tally.rows()), std::to_string(tally.added),
                std::to_string(tally.corrected), std::to_string(tally.unchanged)});
  }
  if (format == Format::table || !corrects) tables.finish();
  if (args.has("--dry-run")) {
    show_layouts(args, outcome.layouts);
    conclude(format, fmt::format("This was a dry run, and nothing was written.{}",
                                 corrected && !args.has("--correct")
                                     ? " To make these changes, give --correct \"REASON\"."
                                     : ""));
  } else {
    conclude(format, size == 0 ? "Nothing is new, so nothing was written."
                               : fmt::format("Signed. The ledger now has {}.", count_of(size, "event")));
  }
  return Exit::done;
}

Exit run_retract(const Args& args) {
  const Reason reason{"retract", text_of_option(args, "--reason")};
  const WriteTarget target(args);
  const Table& table = target.catalog().table(args.get("TABLE"));
  ChangeListing changes(format_of(args));
  const uint64_t count = ingest::retract(table, {table, args.all("COLUMN=VALUE")},
                                         Period::parse(args.get("--period"), target.catalog().calendar()),
                                         target.ledger(), target.catalog(), target.writer(), changes.sink());
  const uint64_t size = target.writer() != nullptr ? commit(*target.writer(), reason) : 0;
  changes.finish();
  conclude(format_of(args),
           size == 0 ? "This was a dry run, and nothing was written."
                     : fmt::format("Retracted {}; the old values stay in the history. The ledger now has {}.",
                                   count_of(count, "event"), count_of(size, "event")));
  return Exit::done;
}

}  // namespace

Commands ingest_commands() {
  const Option dry_run{"--dry-run", "", "Show what would change, and write nothing"};
  return {{"ingest", "Load files, zips or folders in one signed commit",
           "ingest 20241101damlbmp_zone_csv.zip loads.xlsx",
           OptionList{{"PATH", "", "CSV, a workbook, a zip, a .gz or a folder", Option::one_or_more},
                      {"--correct", "REASON", "Allow values that the ledger holds to change"},
                      dry_run,
                      reason_option()} +
               file_options({"credits"}) + OptionList{save_layout_option()},
           run_ingest},
          {"retract",
           "Withdraw values that should not exist",
           "retract loads lse=ACME --period 2010-11-07 --reason \"loaded twice\"",
           {{"TABLE", "", "The table", Option::required},
            {"COLUMN=VALUE", "", "Only rows with this key", Option::repeated},
            period_option(),
            reason_option(Option::required),
            dry_run},
           run_retract}};
}

}  // namespace tieout::cli
