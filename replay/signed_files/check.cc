#include "replay/signed_files/check.h"

#include <set>

#include "ledger/format/damage.h"
#include "ledger/store/submission.h"
#include "ledger/trust/attestation.h"
#include "replay/catalog/commit_inputs.h"
#include "replay/catalog/held.h"
#include "replay/first_reader/signed_bytes.h"
#include "replay/signed_files/row_digest.h"

namespace tieout::signed_files {
namespace {

struct PlacedInput {
  uint64_t position;
  InputEvent input;
  const Table& table;

  PlacedInput(const EventView& event, const Catalog& catalog)
      : position(event.position),
        input(decode_input(event)),
        table(catalog.definition(input.definition, position)) {}

  ByteView key() const { return cells::Reader(input.cells, position).key(); }
  auto order() const { return std::tuple(std::string_view(table.name), input.time, key()); }
};

/// Otherwise a recorder could leave out a party's rows by calling them repeats.
void require_repeated(const PlacedInput& repeat, const Commit& commit, HeldFinder& after) {
  cells::validate(repeat.input.cells, repeat.table, repeat.position);
  const HeldInput* held = after.find(repeat.table, repeat.input.time, repeat.key());
  if (held == nullptr ||
      (held->position < commit.first() && !held->includes(repeat.input.cells, repeat.table)))
    damaged(repeat.position, Fault::bad_source,
            "row {} of a signed file was left out, and {} does not hold its values", repeat.input.row,
            repeat.table.name);
}

/// `signed_rows` is by the number of each file.
void check_signed_rows(const Ledger& ledger, const Commit& commit, const Catalog& catalog,
                       const std::map<uint32_t, Hash>& signed_rows) {
  const CommitNotes& notes = ledger.notes_of(commit.first());
  std::set<uint32_t> sources;
  for (const auto& [number, source] : notes.sources) {
    if (signed_rows.contains(notes.outermost(source).number)) sources.insert(number);
  }
  const Snapshot snapshot(ledger, commit.end());
  HeldFinder after(snapshot, catalog);
  CommitInputs recorded(ledger, commit);
  CommitInputs repeats(ledger, commit, CommitInputs::Of::repeats);
  RowDigest digest;
  while (recorded.current() != nullptr || repeats.current() != nullptr) {
    const bool is_repeat =
        recorded.current() == nullptr ||
        (repeats.current() != nullptr && PlacedInput(*repeats.current(), catalog).order() <
                                             PlacedInput(*recorded.current(), catalog).order());
    CommitInputs& from = is_repeat ? repeats : recorded;
    const PlacedInput next(*from.current(), catalog);
    if (sources.contains(next.input.source)) {
      if (is_repeat) require_repeated(next, commit, after);
      digest.add(next.table, next.input, next.position);
    }
    from.advance();
  }
  const auto source_of = [&](uint32_t number) -> const Source& {
    return notes.source(number, commit.first());
  };
  for (const auto& [number, rows] : signed_rows) {
    if (digest.of_file(number, source_of) != rows)
      damaged(commit.first(), Fault::bad_source,
              "the rows that its commit has from {} are not those that were signed", source_of(number).name);
  }
}

}  // namespace

void check_commit(const Ledger& ledger, const Commit& commit, const Catalog& catalog) {
  const CommitNotes& notes = ledger.notes_of(commit.first());
  if (is_submission(ledger.authority(), commit)) check_signatures_unused(ledger, commit, notes);
  std::map<uint32_t, Hash> signed_rows;
  std::vector<const CommitNotes::KeptSource*> signed_bytes;
  for (const auto& [number, file] : notes.sources) {
    if (file.within != 0 || file.attestation.empty()) continue;
    const auto signature = open_attestation(file.attestation);
    if (!signature || signature->sha256 != file.sha256 || signature->file_name != file.name)
      damaged(file.position, Fault::bad_signature, "the party's signature does not fit {}", file.name);
    if (signature->rows) signed_rows[number] = *signature->rows;
    if (!signature->rows) signed_bytes.push_back(&file);
  }
  if (!signed_rows.empty()) check_signed_rows(ledger, commit, catalog, signed_rows);
  if (!signed_bytes.empty()) first_reader::check_signed_bytes(ledger, commit, signed_bytes);
}

void check_submissions(const Ledger& ledger, uint64_t size, const Catalog& catalog) {
  // A seal's hash stands for its commit and all before it, in whichever copy of a ledger.
  static std::set<Hash> checked;
  static std::mutex mutex;
  for (const Commit& commit : ledger.commits()) {
    if (commit.first() >= size) break;
    if (!is_submission(ledger.authority(), commit)) continue;
    if (const std::scoped_lock lock(mutex); checked.contains(commit.seal_hash)) continue;
    check_commit(ledger, commit, catalog);
    const std::scoped_lock lock(mutex);
    checked.insert(commit.seal_hash);
  }
}

}  // namespace tieout::signed_files
