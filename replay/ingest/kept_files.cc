#include "replay/ingest/kept_files.h"

#include "ledger/format/damage.h"
#include "replay/containers/gzip.h"
#include "replay/containers/zip.h"

namespace tieout::ingest {

std::vector<KeptFile> kept_files(const Ledger& ledger, uint64_t size) {
  std::vector<KeptFile> files;
  for (const Commit& commit : ledger.commits()) {
    if (commit.end() > size) break;
    const CommitNotes& notes = ledger.notes_of(commit.first());
    for (const auto& [number, source] : notes.sources) {
      if (source.sheet.empty()) files.push_back({full_name(notes, source), &source});
    }
  }
  return files;
}

const KeptFile& find_kept_file(const std::vector<KeptFile>& files, const std::string& wanted) {
  constexpr size_t kShortestHash = 12;
  std::vector<const KeptFile*> found;
  Strings names;
  Strings events;
  for (const KeptFile& file : files) {
    names.push_back(file.name.substr(file.name.find_last_of("/!") + 1));
    const bool by_hash =
        wanted.size() >= kShortestHash && to_hex(file.source->sha256.view()).starts_with(wanted);
    if (!by_hash && file.name != wanted && names.back() != wanted &&
        parse_count(wanted) != file.source->position)
      continue;
    found.push_back(&file);
    events.push_back(std::to_string(file.source->position));
  }
  if (found.empty())
    refuse("the ledger keeps no file {}.{} `tieout source` lists them.", wanted, did_you_mean(wanted, names));
  if (std::ranges::any_of(
          found, [&](const KeptFile* file) { return file->source->sha256 != found[0]->source->sha256; })) {
    refuse("the ledger keeps different files named {}. Give the event of one: {}.", wanted,
           join(events, " or "));
  }
  return *found[0];
}

void read_kept_file(const Ledger& ledger, const CommitNotes::KeptSource& source, const ByteSink& sink) {
  if (source.within == 0) {
    ledger.read_source(source, sink);
    return;
  }
  const CommitNotes::KeptSource& outer =
      ledger.notes_of(source.position).source(source.within, source.position);
  Content archive;
  read_kept_file(ledger, outer, [&](ByteView piece) { archive.append(piece); });
  uint64_t budget = kMaxUnzippedBytes;
  while (looks_like_gzip(archive)) archive = gunzip(archive, outer.name, budget);
  const Zip zip(archive, outer.name, budget);
  for (const std::string& name : zip.members()) {
    if (replace_all(printable(name), "\n", " ") != source.name) continue;
    Content member;
    zip.extract(name, [&](ByteView piece) { member.append(piece); });
    if (member.sha256() != source.sha256) continue;
    member.copy_to(sink);
    return;
  }
  damaged(source.position, Fault::bad_source, "{} does not hold the {} that was signed", outer.name,
          source.name);
}

}  // namespace tieout::ingest
