#include "replay/ingest/file_intake.h"

#include <utility>

#include "ledger/base/compress.h"
#include "ledger/base/pipeline.h"
#include "ledger/base/release.h"
#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"

namespace tieout::ingest {

namespace {

/// A file's own entry, under its signature if it has one.
ReadSource entry_of(Source source, const std::string& shown, const inputs::Options& given) {
  const auto signature = open_attestation(source.attestation);
  if (signature) source.name = signature->file_name;
  const Signed covers = !signature ? Signed::nothing : signature->rows ? Signed::rows : Signed::bytes;
  const uint32_t number = source.number;
  return {std::move(source), shown, number, covers, signature ? inputs::Options(signature->options) : given};
}

void require_fitting_signature(const inputs::GivenFile& file) {
  refuse_later_format(file.attestation, kAttestationPrefix, kLatestFormat,
                      fmt::format("the signature on {}", file.shown));
  const auto signature = open_attestation(file.attestation);
  if (signature && signature->sha256 == file.content.sha256()) return;
  refuse("{}: {}. Get both files again from the party that signed.", file.shown,
         signature ? "it is not the file that its .sig signs" : "its .sig is not a valid signature");
}

}  // namespace

FileIntake::FileIntake(unsigned threads, Progress progress)
    : threads_(threads), progress_(std::move(progress)) {
  if (!progress_) progress_ = [](std::string_view, uint64_t, uint64_t) {};
}

void FileIntake::read_file(inputs::GivenFile& file, ReadSource own,
                           const std::function<uint32_t(const Source&)>& admit) {
  begin_file();
  file.name = own.source.name;
  sources_[own.file] = own;
  const inputs::SourceVisitor visitor{
      [&](const Source& source) {
        const uint32_t number = admit(source);
        if (number != 0)
          (sources_[number] = {source, "", own.file, own.covers, own.options}).source.number = number;
        return number;
      },
      [&](const inputs::Document& document) {
        sources_.at(document.source).shown = document.shown;
        return read_document(document, own.options);
      },
      reads_statement()};
  inputs::unpack(file, own.file, own.options, visitor, diagnostics_);
}

void FileIntake::read_files(std::vector<inputs::GivenFile> given, const inputs::Options& options,
                            uint32_t last_number) {
  for (size_t i = 0; i < given.size() && !diagnostics_.full(); ++i) {
    const uint32_t number = ++last_number;
    inputs::GivenFile& file = files_.emplace(number, std::move(given[i])).first->second;
    file.content.reopen();
    if (!file.attestation.empty()) require_fitting_signature(file);
    if (!file.attestation.empty() && !options.settings().empty())
      diagnostics_.notice(
          "signed options",
          file.shown + " is signed, so it was read with its signer's options and not with those given");
    read_file(
        file,
        entry_of({number, file.name, {}, file.content.size(), 0, "", file.attestation}, file.shown, options),
        [&](const Source&) { return ++last_number; });
    file.content.close();
  }
}

void FileIntake::read_for_signing(inputs::GivenFile file, const inputs::Options& options) {
  uint32_t last_number = 1;
  inputs::GivenFile& own = files_[1] = std::move(file);
  read_file(own, {{1, own.name, {}}, own.shown, 1, Signed::rows, options},
            [&](const Source&) { return ++last_number; });
}

void FileIntake::list_kept_sources(const CommitNotes& notes) {
  reads_kept_files_ = true;
  for (const auto& [number, kept] : notes.sources) {
    ReadSource entry = entry_of(notes.outermost(kept),
                                full_name(notes, kept) + (kept.sheet.empty() ? "" : ", sheet " + kept.sheet),
                                inputs::Options(notes.reason.options));
    entry.source = kept;
    sources_[number] = std::move(entry);
  }
}

void FileIntake::read_kept_files(const Ledger& ledger, const CommitNotes& notes, uint32_t only) {
  list_kept_sources(notes);
  for (const auto& [number, kept] : notes.sources) {
    if (kept.within != 0 || (only != 0 && number != only)) continue;
    inputs::GivenFile file{kept.name, kept.name, {}, false, kept.attestation};
    ledger.read_source(kept, [&](ByteView piece) { file.content.append(piece); });
    read_file(file, sources_.at(number), [&](const Source& found) { return notes.number_of(found); });
  }
}

void FileIntake::note_layout(const inputs::Document& document, const inputs::Layout& layout,
                             Strings derivations) {
  headings_.insert(layout.header.begin(), layout.header.end());
  ReadSource& read = sources_.at(document.source);
  read.source.layout = layout.options.settings();
  read.source.derivations = std::move(derivations);
  if (layout.has_shared_names) read.node_heading = layout.heading(layout.node_id);
  layouts_.push_back({document.shown, layout.header_row, layout.options.settings(), layout.is_table_guessed});
}

Hash FileIntake::digest_of(uint32_t file) const {
  return digest_.of_file(file,
                         [this](uint32_t number) -> const Source& { return sources_.at(number).source; });
}

void FileIntake::require_signed_rows() const {
  for (const auto& [number, read] : sources_) {
    const auto signature = open_attestation(read.source.attestation);
    if (!signature || !signature->rows || digest_of(number) == signature->rows) continue;
    refuse(
        "{}: its rows are not read here as its signer read them. That happens if the two of you have "
        "different releases of Tieout or "
        "different tables{}. Have it signed again with this release, and with --ledger or the same --map.",
        read.shown,
        reads_statement()
            ? ", if only one gave --monthly, or if another file of the statement has the same rows"
            : "");
  }
}

std::set<uint32_t> FileIntake::with_holders(std::set<uint32_t> numbers) const {
  // What holds a source has a lower number, so going down reaches it later.
  for (auto number = numbers.rbegin(); number != numbers.rend(); ++number) {
    if (const uint32_t within = sources_.at(*number).source.within; within != 0) numbers.insert(within);
  }
  return numbers;
}

Hash FileIntake::keep_file(const inputs::GivenFile& file, uint32_t number, Writer& writer) const {
  constexpr size_t kPieceBytes = size_t{1} << 20;
  struct Piece {
    uint64_t offset = 0;
    Bytes buffer;
    ByteView bytes;
    Bytes frame;
  };
  Hasher hasher;
  uint64_t offset = 0;
  Pipeline<Piece>(file.content.size() <= kPieceBytes ? 1 : threads_)
      .parallel([&](Piece& piece) {
        piece.bytes = file.content.read(piece.offset, kPieceBytes, piece.buffer);
        piece.frame.clear();
        compress(piece.bytes, piece.frame);
      })
      .in_order([&](Piece& piece) {
        hasher.update(piece.bytes);
        writer.keep_piece(number, piece.frame);
        progress_("keeping " + file.name, piece.offset, file.content.size());
      })
      .run([&](Piece& piece) {
        piece.offset = std::exchange(offset, offset + kPieceBytes);
        return piece.offset < file.content.size();
      });
  return hasher.digest();
}

void FileIntake::keep(const std::set<uint32_t>& needed, Writer& writer) {
  for (const uint32_t number : with_holders(needed)) {
    Source source = sources_.at(number).source;
    source.reader = release();
    source.needs_later_reader = source.needs_later_reader || reads_statement();
    if (source.within == 0) {
      inputs::GivenFile& file = files_.at(number);
      file.content.reopen();
      source.sha256 = keep_file(file, number, writer);
      file.content.require_unchanged();
      file.content.close();
    }
    writer.add_source(std::move(source));
  }
}

}  // namespace tieout::ingest
