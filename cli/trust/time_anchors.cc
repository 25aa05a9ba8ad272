#include "cli/trust/time_anchors.h"

#include "cli/trust/key_files.h"
#include "ledger/base/error.h"
#include "replay/evidence/time_proofs.h"

namespace tieout::cli {
namespace {

constexpr size_t kMaxCertificateFileBytes = size_t{4} << 20;
constexpr size_t kTimestampsSaid = 3;

/// Those that say more than any other, in order of size.
std::vector<const StampedCheckpoint*> telling(const std::vector<StampedCheckpoint>& stamps) {
  std::vector<const StampedCheckpoint*> found;
  uint64_t covered = 0;
  while (const StampedCheckpoint* next = earliest_covering(stamps, covered + 1)) {
    found.push_back(next);
    covered = next->size;
  }
  return found;
}

}  // namespace

TsaRoots tsa_roots_of(const Args& args) {
  TsaRoots roots;
  for (const std::string& path : args.all("--tsa")) {
    if (!roots.add(read_file(path, kMaxCertificateFileBytes)))
      refuse(
          "{} holds no certificate. Give --tsa the .pem, .crt or .cer file that the timestamp authority "
          "publishes.",
          path);
  }
  return roots;
}

TimeToken read_timestamp(const Path& path) {
  const Bytes file = read_file(path, kMaxTimestampBytes);
  // Mail and web forms give it in base64, perhaps between PEM's lines.
  std::string encoded;
  for (const std::string_view line : split(file, '\n'))
    encoded += line.starts_with("-----") ? "" : trim(line);
  return {from_base64(encoded).value_or(file), path.string()};
}

const Commit* stamped_commit(const Ledger& ledger, const TimeToken& token) {
  const auto commit = std::ranges::find_if(
      ledger.commits(), [&](const Commit& one) { return token.covers(ledger.checkpoint(one)); });
  return commit == ledger.commits().end() ? nullptr : &*commit;
}

std::vector<StampedCheckpoint> given_timestamps(const Args& args, const Ledger* ledger) {
  std::vector<StampedCheckpoint> stamps;
  for (const std::string& path : args.all("--timestamp")) {
    const TimeToken token = read_timestamp(path);
    const size_t known = stamps.size();
    if (const Commit* commit = ledger == nullptr ? nullptr : stamped_commit(*ledger, token))
      stamps.push_back({commit->end(), ledger->checkpoint(*commit), token});
    for (const std::string& file : args.all("--checkpoint")) {
      const CheckpointNote held = read_checkpoint(file);
      for (const Bytes& text : {held.note.to_string(), read_file(file, kMaxNoteBytes)}) {
        if (token.covers(text) && stamps.size() == known)
          stamps.push_back({held.claim.tree.size, text, token});
      }
    }
    if (stamps.size() == known)
      fail_check("{} is over no checkpoint {}. Give --checkpoint the very file that was stamped.", path,
                 ledger == nullptr ? "that was given" : "of this ledger");
  }
  return stamps;
}

std::vector<StampedCheckpoint> weigh_timestamps(const Args& args, std::vector<StampedCheckpoint> stamps,
                                                uint64_t size, Verdict& verdict) {
  if (const TsaRoots roots = tsa_roots_of(args); !roots.empty()) {
    const size_t others =
        std::erase_if(stamps, [&](const StampedCheckpoint& stamp) { return !stamp.token.comes_from(roots); });
    if (stamps.empty())
      fail_check("no timestamp here comes from the authority in {}{}", join(args.all("--tsa")),
                 others == 0 ? ": there is none at all" : fmt::format(". {}", kIntermediatesAdvice));
    if (others > 0)
      verdict.doubt(fmt::format("Not counted: {} from an authority that --tsa does not name.",
                                count_of(others, "timestamp")));
  }
  const std::vector<const StampedCheckpoint*> said = telling(stamps);
  if (said.size() > kTimestampsSaid)
    verdict.note(fmt::format("`tieout timestamp list` shows the times of its first {} events.",
                             grouped(said[said.size() - kTimestampsSaid - 1]->size)));
  for (const StampedCheckpoint* stamp : std::span(said).last(std::min(said.size(), kTimestampsSaid))) {
    verdict.note(fmt::format("{} {}, says the timestamp authority {}.",
                             stamp->size == size ? fmt::format("All {} events", grouped(size))
                                                 : fmt::format("The first {} of the {} events",
                                                               grouped(stamp->size), grouped(size)),
                             evidence::existed_by(*stamp), stamp->token.tsa()));
  }
  if (!stamps.empty() && !args.has("--tsa"))
    verdict.doubt(
        "Not proved: who made those timestamps, as anyone can make one under any name. Give --tsa with the "
        "authority's certificate.");
  return stamps;
}

}  // namespace tieout::cli
