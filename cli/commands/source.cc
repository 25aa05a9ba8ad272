#include "cli/commands/all.h"
#include "cli/options/file_options.h"
#include "cli/options/options.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/documents/spreadsheet.h"
#include "replay/ingest/kept_files.h"
#include "replay/ingest/source_rows.h"

namespace tieout::cli {
namespace {

/// Of the file, or of the members and sheets in it.
void print_layouts(const CommitNotes& notes, const CommitNotes::KeptSource& file) {
  if (file.reader.empty())
    print(layout_text(full_name(notes, file) + " was read by Tieout 1.0, which kept only the options given",
                      notes.reason.options));
  std::set<uint32_t> inside{file.number};
  for (const auto& [number, source] : notes.sources) {
    if (inside.contains(source.within)) inside.insert(number);
    if (inside.contains(number) && !source.layout.empty())
      print(layout_text(fmt::format("The layout of {}{}, as Tieout {} read it", full_name(notes, source),
                                    source.sheet.empty() ? "" : ", sheet " + source.sheet, source.reader),
                        source.layout));
  }
}

void print_rows_around(const Args& args, const Ledger& ledger) {
  refuse_beside(args, "--input", {"FILE", "--out", "--signature", "--layout", "--as-of"});
  const uint64_t event = count_of_option(args, "--input");
  std::optional<uint32_t> around;
  if (args.has("--row"))
    around = static_cast<uint32_t>(std::min<uint64_t>(count_of_option(args, "--row"), UINT32_MAX));
  ingest::SourceRows rows = ingest::source_rows(ledger, Catalog(ledger), event, around);
  if (!rows.records.empty() && rows.header.row < rows.records[0].row && !rows.header.fields.empty())
    rows.records.insert(rows.records.begin(), rows.header);
  size_t width = 0;
  for (const inputs::Record& record : rows.records) width = std::max(width, record.fields.size());
  Headings columns{numeric("row"), "is"};
  for (size_t i = 0; i < width; ++i) columns.push_back(documents::column_name(i));
  Listing listing(format_of(args), columns);
  for (const inputs::Record& record : rows.records) {
    Strings row{std::to_string(record.row), record.row == rows.input_row    ? "input"
                                            : record.row == rows.header.row ? "header"
                                                                            : ""};
    row.insert(row.end(), record.fields.begin(), record.fields.end());
    row.resize(columns.size());
    listing.add(row);
  }
  listing.finish("The file has no rows there.");
  const Provenance& from = rows.from;
  conclude(format_of(args),
           fmt::format("Event {}, in {}, was read from row {} of {}{}{}, signed by {}{}.", event, rows.table,
                       rows.input_row, from.file, from.sheet.empty() ? "" : ", sheet " + from.sheet,
                       from.derived(), from.signer, from.compromised ? ", whose key is compromised" : ""));
}

Exit run_source(const Args& args) {
  const TrustedLedger ledger(args);
  if (args.has("--input")) {
    print_rows_around(args, ledger);
    return Exit::done;
  }
  if (args.has("--row")) refuse("--row goes with --input EVENT. Give that too.");

  const std::vector<ingest::KeptFile> files = ingest::kept_files(ledger, as_of(args, ledger));
  if (!args.has("FILE") && (args.has("--out") || args.has("--signature") || args.has("--layout")))
    refuse("say which file. `tieout source` alone lists them.");
  if (args.has("--signature")) refuse_beside(args, "--signature", {"--out", "--layout"});
  if (args.has("--layout")) refuse_beside(args, "--layout", {"--out"});
  if (!args.has("FILE")) {
    Listing listing(format_of(args),
                    {numeric("event"), numeric("as_of"), numeric("bytes"), "sha256", "file"});
    for (const ingest::KeptFile& file : files) {
      listing.add({std::to_string(file.source->position),
                   std::to_string(ledger.commit_of(file.source->position).end()),
                   std::to_string(file.source->size), to_hex(file.source->sha256.view()), file.name});
    }
    listing.finish("No files.");
    return Exit::done;
  }
  const ingest::KeptFile& file = ingest::find_kept_file(files, args.get("FILE"));
  if (args.has("--signature")) {
    if (file.source->attestation.empty())
      refuse("{} came with no signature of its own; the signer of its commit stands behind it.", file.name);
    print(file.source->attestation);
  } else if (args.has("--layout")) {
    print_layouts(ledger.notes_of(file.source->position), *file.source);
  } else if (args.has("--out")) {
    if (std::error_code ignored; std::filesystem::exists(args.get("--out"), ignored))
      refuse("{} exists. Choose another --out.", args.get("--out"));
    Bytes bytes;
    ingest::read_kept_file(ledger, *file.source, [&](ByteView piece) { bytes += piece; });
    replace_file(args.get("--out"), bytes);
  } else {
    if (terminal_width())
      refuse("a file's bytes are not sent to a terminal. Give --out FILE, or pipe them to less.");
    ingest::read_kept_file(ledger, *file.source, print);
  }
  return Exit::done;
}

}  // namespace

Command source_command() {
  return {"source",
          "Give back an ingested file byte for byte, or list them",
          "source loads.csv --out copy.csv",
          {{"FILE", "", "Its name, its event or its SHA-256; a zip's member works too"},
           {"--out", "FILE", "Write it here, not to standard output"},
           {"--signature", "", "Print the signature that a party made for it"},
           {"--layout", "", "Print how it was read, as a file that `ingest --layout` takes"},
           {"--input", "EVENT", "Show the row that this input was read from, among its neighbours"},
           {"--row", "N", "With --input, show the rows around this one"},
           as_of_option()},
          run_source};
}

}  // namespace tieout::cli
