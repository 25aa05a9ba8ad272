#include "replay/ingest/file_intake.h"

#include <utility>

#include "ledger/base/compress.h"
#include "ledger/base/pipeline.h"
#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"

namespace tieout::ingest {

FileIntake::FileIntake(unsigned threads, Progress progress)
    : threads_(threads), progress_(std::move(progress)) {
  if (!progress_) progress_ = [](std::string_view, uint64_t, uint64_t) {};
}

void FileIntake::read_file(inputs::GivenFile& file, uint32_t number, const inputs::Options& given,
                           const std::function<uint32_t(const Source&)>& admit) {
  inputs::Options options = given;
  begin_file();
  const bool attested = !file.attestation.empty();
  if (attested) {
    refuse_later_format(file.attestation, "tieout signed file v", kFirstFormat,
                        fmt::format("the signature on {}", file.shown));
    const auto attestation = open_attestation(file.attestation);
    if (!attestation || attestation->sha256 != file.content.sha256()) {
      refuse("{}: {}. Get both files again from the party that signed.", file.shown,
             attestation ? "it is not the file that its .sig signs" : "its .sig is not a valid signature");
    }
    file.name = attestation->file_name;
    options = inputs::Options(attestation->options);
  }
  const std::string duplicates(options.get("duplicates"));
  sources_[number] = {{number, file.name, {}, file.content.size(), 0, "", file.attestation},
                      file.shown,
                      attested,
                      duplicates};
  const inputs::SourceVisitor visitor{[&](const Source& source) {
                                        const uint32_t own = admit(source);
                                        if (own != 0)
                                          (sources_[own] = {source, "", attested, duplicates}).source.number =
                                              own;
                                        return own;
                                      },
                                      [&](const inputs::Document& document) {
                                        sources_.at(document.source).shown = document.shown;
                                        return read_document(document, options);
                                      },
                                      reads_statement()};
  inputs::unpack(file, number, options, visitor, diagnostics_);
}

void FileIntake::read_files(std::vector<inputs::GivenFile> given, const inputs::Options& options,
                            uint32_t last_number) {
  for (size_t i = 0; i < given.size() && !diagnostics_.full(); ++i) {
    const uint32_t number = ++last_number;
    inputs::GivenFile& file = files_.emplace(number, std::move(given[i])).first->second;
    file.content.reopen();
    read_file(file, number, options, [&](const Source&) { return ++last_number; });
    file.content.close();
  }
}

void FileIntake::read_kept_files(const Ledger& ledger, const CommitNotes& notes) {
  recorded_ = &notes;
  const inputs::Options options(notes.reason.options);
  const auto admit = [&](const Source& found) -> uint32_t {
    for (const auto& [number, kept] : notes.sources) {
      if (kept.within != found.within || kept.name != found.name || kept.sheet != found.sheet) continue;
      if (kept.sheet.empty() && kept.sha256 != found.sha256)
        damaged(kept.position, Fault::bad_source, "{} is not the member that its zip holds", kept.name);
      return number;
    }
    return 0;
  };
  for (const auto& [number, kept] : notes.sources) {
    if (kept.within != 0) continue;
    inputs::GivenFile file{kept.name, kept.name, {}, false, kept.attestation};
    ledger.read_source(kept, [&](ByteView piece) { file.content.append(piece); });
    read_file(file, number, options, admit);
  }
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

void FileIntake::keep(std::set<uint32_t> needed, Writer& writer) {
  // What holds a source has a lower number, so going down reaches it later.
  for (auto number = needed.rbegin(); number != needed.rend(); ++number) {
    if (const uint32_t within = sources_.at(*number).source.within; within != 0) needed.insert(within);
  }
  for (const uint32_t number : needed) {
    Source source = sources_.at(number).source;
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
