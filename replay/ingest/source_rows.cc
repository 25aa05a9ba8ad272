#include "replay/ingest/source_rows.h"

#include "replay/inputs/grid/sources.h"
#include "replay/inputs/layout/header_row.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::ingest {
namespace {

inputs::Record as_shown(inputs::Record record) {
  for (std::string& field : record.fields) field = std::string(inputs::without_marker(field));
  return record;
}

/// Opens, of the kept file, only what leads to `wanted`.
void read_document(const Ledger& ledger, const CommitNotes::KeptSource& wanted, bool is_statement,
                   const std::function<void(const inputs::Document&)>& read) {
  const CommitNotes& notes = ledger.notes_of(wanted.position);
  std::set<uint32_t> path;
  for (uint32_t number = wanted.number; number != 0 && path.insert(number).second;)
    number = notes.source(number, wanted.position).within;
  const CommitNotes::KeptSource& kept = notes.outermost(wanted);
  inputs::GivenFile file{kept.name, kept.name, {}};
  ledger.read_source(kept, [&](ByteView piece) { file.content.append(piece); });
  bool is_found = false;
  const auto admit = [&](const Source& found) {
    const uint32_t number = notes.number_of(found);
    return path.contains(number) ? number : 0;
  };
  const auto take = [&](const inputs::Document& document) {
    if (document.source == wanted.number) read(document);
    is_found = is_found || document.source == wanted.number;
    return true;
  };
  inputs::Diagnostics diagnostics;
  unpack(file, kept.number,
         inputs::Options(wanted.sheet.empty() ? Strings() : Strings{"sheet=" + wanted.sheet}),
         {admit, take, is_statement}, diagnostics);
  if (is_found) return;
  diagnostics.require_clean();
  refuse("this release does not find {} in {}. `tieout source {} --out FILE` gives the file back.",
         wanted.name, kept.name, kept.position);
}

}  // namespace

SourceRows source_rows(const Ledger& ledger, const Catalog& catalog, uint64_t event,
                       std::optional<uint32_t> around) {
  Block block;
  const BlockRef ref = event < ledger.size() ? ledger.locate(event) : BlockRef();
  if (!ref.stream.empty() && stream::is_table(ref.stream)) ledger.read(ref, block);
  const auto found = std::ranges::find(block.events.list(), event, &EventView::position);
  if (found == block.events.list().end())
    refuse("event {} is no input. `tieout history` and `tieout explain` give inputs' events.", event);
  const InputEvent input = decode_input(*found);
  if (input.source == 0) refuse("event {} is a retraction, which comes from no file.", event);

  const CommitNotes& notes = ledger.notes_of(event);
  const CommitNotes::KeptSource& source = notes.source(input.source, event);
  const bool is_statement = stream::is_statement_rows(ref.stream);
  SourceRows rows{std::string(ref.stream),
                  provenance_of_input(ledger, event, ref.stream, input.source),
                  input.row,
                  {},
                  {}};
  const uint64_t middle = around.value_or(input.row);
  read_document(ledger, source, is_statement, [&](const inputs::Document& document) {
    const std::array tables{is_statement ? &inputs::statement_table()
                                         : &catalog.definition(input.definition, event)};
    const inputs::HeaderRow header = inputs::find_header(
        document, tables, inputs::Options(source.layout.empty() ? notes.reason.options : source.layout));
    rows.header = as_shown(header.record);
    inputs::CsvReader reader(document.text, header.delimiter, {});
    for (inputs::Record record; reader.next(record) && record.row <= middle + kRowsAround;) {
      if (record.row + kRowsAround >= middle && !record.blank()) rows.records.push_back(as_shown(record));
    }
  });
  return rows;
}

}  // namespace tieout::ingest
