#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/file_options.h"
#include "cli/options/mapping_options.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "ledger/trust/attestation.h"
#include "replay/catalog/bundled.h"
#include "replay/ingest/signing.h"
#include "replay/ingest/statement_intake.h"
#include "replay/scenario/memory_events.h"

namespace tieout::cli {
namespace {

bool signs_statement(const Args& args) {
  return args.has("--statement") || args.has("--monthly") || args.has("--map") || args.has("--charge");
}

inputs::Options signed_options(const Args& args) {
  return signs_statement(args) ? ingest::with_columns(file_options_of(args), mapping_of(args))
                               : file_options_of(args);
}

/// The tables and calendar of the ledger in use, or without one those that a new ledger has.
class KnownTables {
 public:
  explicit KnownTables(const Args& args)
      : ledger_(has_ledger(args) ? std::make_unique<TrustedLedger>(args) : nullptr),
        no_inputs_(host_calendar(), ledger_ ? RuleTexts() : bundled_rules()),
        catalog_(ledger_ ? static_cast<const EventSource&>(*ledger_) : no_inputs_) {}

  ingest::RowsToSign read(const Path& path, const Content& bytes, const Args& args) const {
    const auto open = [&] {
      inputs::GivenFile file{path.filename().string(), path.string(), {}};
      bytes.copy_to([&](ByteView piece) { file.content.append(piece); });
      return file;
    };
    return ingest::read_for_signing(
        open,
        {signed_options(args), ledger_ != nullptr, signs_statement(args), args.has("--monthly"),
         signs_statement(args) ? mapping_of(args) : Mapping(), threads_of(args), show_progress},
        no_inputs_, catalog_);
  }

 private:
  static bool has_ledger(const Args& args) {
    const std::string path = setting(args, "--ledger", "TIEOUT_LEDGER");
    std::error_code ignored;
    return !path.empty() && std::filesystem::exists(database_folder(path), ignored);
  }

  std::unique_ptr<TrustedLedger> ledger_;
  scenario::MemoryEvents no_inputs_;
  Catalog catalog_;
};

/// The columns table, rows, from, to and totals.
Strings summary_of(const ingest::RowsToSign& found) {
  if (!found.rows) return Strings(5);
  uint64_t rows = 0;
  std::set<std::string> times;
  Strings totals;
  for (const auto& [name, table] : found.tables) {
    rows += table.rows;
    times.insert({table.from, table.to});
    for (const auto& [column, sum] : table.totals)
      totals.push_back(
          fmt::format("{}{} {}", found.tables.size() > 1 ? name + "." : "", column, sum.to_string()));
  }
  return {join(keys_of(found.tables)), std::to_string(rows), times.empty() ? "" : *times.begin(),
          times.empty() ? "" : *times.rbegin(), join(totals)};
}

Exit run_sign(const Args& args) {
  const std::optional<SigningKey> key =
      args.has("--dry-run") ? std::nullopt : std::optional(signing_key_of(args));
  const KnownTables tables(args);
  Listing listing(format_of(args), {"signature", "key", "table", numeric("rows"), "from", "to", "totals"});
  std::vector<std::pair<Path, std::string>> signatures;
  std::vector<Strings> rows;
  std::vector<ingest::ShownLayout> layouts;
  for (const Path path : args.all("FILE")) {
    const std::string name = path.filename().string();
    if (!is_plain_line(name))
      refuse("the name of {} has a control character. Rename the file.", path.string());
    const Content bytes(path);
    const Hash sha256 = bytes.sha256();
    const ingest::RowsToSign found = tables.read(path, bytes, args);
    bytes.require_unchanged();
    notices(found.notices);
    if (!found.rows)
      notice(
          fmt::format("warning: so only the bytes of {} are signed, and they mean what Tieout 1.0 reads in "
                      "them. Its rows are signed too if you give --ledger with a ledger that has its table, "
                      "or --statement for a bill.",
                      path.string()));
    const Path out = Path(path).concat(inputs::kSignatureSuffix);
    if (key)
      signatures.emplace_back(
          out, sign_attestation({key->public_key(), name, sha256, signed_options(args).settings(),
                                 static_cast<uint64_t>(posix_now()), found.rows},
                                *key));
    Strings& row = rows.emplace_back(summary_of(found));
    row.insert(row.begin(), {out.string(), key ? key->public_key().fingerprint() : ""});
    layouts.insert(layouts.end(), found.layouts.begin(), found.layouts.end());
  }
  for (const auto& [path, note] : signatures) {
    replace_file(path, note);
    note_written("signatures are written, the last being " + path.string());
  }
  for (const Strings& row : rows) listing.add(row);
  listing.finish();
  if (!key) show_layouts(args, layouts);
  notice(key ? "check what was read, and send each file with its .sig. `tieout ingest` finds the signature "
               "beside the file."
             : "this was a dry run, and nothing was signed.");
  return Exit::done;
}

}  // namespace

Command sign_command() {
  return {
      "sign", "Read a file on your own machine, and sign its rows for someone else to record in your name",
      "sign pjm_prices.csv --key pjm.key",
      OptionList{
          {"FILE", "", "A table's file or a statement; the signature goes to FILE.sig", Option::one_or_more},
          {"--dry-run", "", "Show what would be signed, and write nothing"},
          {"--statement", "", "The file is a bill, for `statement add`"},
          monthly_option()} +
          mapping_options() + file_options(),
      run_sign};
}

}  // namespace tieout::cli
