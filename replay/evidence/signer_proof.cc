#include "replay/evidence/signer_proof.h"

#include "ledger/store/extract.h"
#include "replay/evidence/bundle_file.h"

namespace tieout::evidence {
namespace {

constexpr std::string_view kSignerProofStart = "— tieout-keys ";

}  // namespace

std::string signer_proof(const Ledger& ledger) {
  if (ledger.head().seal.signer == ledger.authority().genesis().key) return "";
  const std::string proof = to_base64(encode(BundleFile{extract(ledger, ledger.size(), {}, {}), 0, {}, {}}));
  // With very many keys it would not fit a note, and the cosigner must be given the signer's own key.
  return proof.size() > kMaxNoteBytes / 2 ? "" : fmt::format("{}{}\n", kSignerProofStart, proof);
}

std::optional<PublicKey> take_proved_signer(CosignRequest& request, const std::vector<PublicKey>& roots) {
  const size_t at = request.checkpoint.rfind(fmt::format("\n{}", kSignerProofStart));
  if (at == std::string::npos) return std::nullopt;
  const auto proof = from_base64(trim(request.checkpoint.substr(at + 1 + kSignerProofStart.size())));
  request.checkpoint.resize(at + 1);
  const auto note = CheckpointNote::parse(request.checkpoint);
  if (!proof || !note) fail_check("the request is damaged. Ask for another copy.");
  const CheckedExcerpt keys(decode_bundle(*proof).excerpt, 0);
  if (keys.checkpoint() != note->claim)
    fail_check("the request's keys are those of another checkpoint. Ask for another copy.");
  const auto is_root = [&](const PublicKey& key) { return keys.authority().comes_from(key, keys.commits()); };
  return std::ranges::any_of(roots, is_root) ? std::optional(keys.commits().back().seal.signer)
                                             : std::nullopt;
}

}  // namespace tieout::evidence
