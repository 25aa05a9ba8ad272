#include "replay/signed_files/row_digest.h"

#include "ledger/format/damage.h"
#include "replay/core/cells.h"

namespace tieout::signed_files {

void RowDigest::add(const Table& written, const InputEvent& input, uint64_t position) {
  auto entry = documents_.find(input.source);
  if (entry == documents_.end()) entry = documents_.emplace(input.source, Document{written, 0, {}}).first;
  Document& document = entry->second;
  if (document.table.position != written.position)
    damaged(position, Fault::bad_source, "a signed document's rows lie in two tables");
  const auto [cells, columns] = cells::without_empty_columns(input.cells, written, position);
  document.columns = std::max(document.columns, columns);
  head_.clear();
  for (const uint64_t number :
       {static_cast<uint64_t>(input.time), uint64_t{input.row}, uint64_t{cells.size()}})
    append_big_endian(head_, number, 4);
  document.rows.update(head_ += cells);
}

Hash RowDigest::of_file(uint32_t file, const std::function<const Source&(uint32_t)>& source_of) const {
  std::vector<Hash> hashes;
  for (const auto& [number, document] : documents_) {
    Bytes text;
    const auto add_text = [&](std::string_view part) {
      append_big_endian(text, part.size(), 4);
      text += part;
    };
    const Source* source = &source_of(number);
    for (; source->within != 0; source = &source_of(source->within)) {
      add_text(source->name);
      add_text(source->sheet);
    }
    if (source->number != file) continue;
    const Table& table = document.table;
    std::string declaration =
        fmt::format("{} {}", stream::is_statement_rows(table.name) ? stream::kStatementRows : table.name,
                    static_cast<int>(table.grain));
    for (const Column& column : std::span(table.columns).first(document.columns)) {
      declaration +=
          fmt::format(" {},{},{},{},{},{}", column.name, static_cast<int>(column.kind), column.key ? 1 : 0,
                      column.unit.dollars, column.unit.megawatts, column.unit.hours);
      if (!column.unit.is_of_first_format())
        declaration += fmt::format(",{},{}", column.unit.kilowatts, column.unit.months);
    }
    add_text(declaration);
    hashes.push_back(sha256({document.rows.digest().view(), text}));
  }
  std::ranges::sort(hashes);
  Hasher all;
  for (const Hash& hash : hashes) all.update(hash.view());
  return all.digest();
}

}  // namespace tieout::signed_files
