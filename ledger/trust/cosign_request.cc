#include "ledger/trust/cosign_request.h"

#include <algorithm>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout {

std::optional<CosignRequest> CosignRequest::parse(std::string_view text) {
  constexpr size_t kMaxLines = 64;
  const size_t gap = text.find("\n\n");
  if (gap == std::string_view::npos || !text.starts_with("old ")) return std::nullopt;
  const auto lines = split(text.substr(0, gap), '\n');
  const auto old_size = parse_count(lines[0].substr(4));
  if (!old_size || lines.size() > kMaxLines) return std::nullopt;
  CosignRequest request{*old_size, {}, std::string(text.substr(gap + 2))};
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const auto hash = hash_from_base64(line);
    if (!hash) return std::nullopt;
    request.proof.hashes.push_back(*hash);
  }
  return request;
}

std::string CosignRequest::text() const {
  std::string text = fmt::format("old {}\n", old_size);
  for (const Hash& hash : proof.hashes) text += to_base64(hash.view()) + "\n";
  return text + "\n" + checkpoint;
}

Note accept_for_cosigning(const CosignRequest& request, const std::vector<PublicKey>& trusted,
                          const HeadMemory& memory) {
  const auto given = CheckpointNote::parse(request.checkpoint);
  if (!given) refuse("the request holds no checkpoint. Ask for the output of `tieout cosign request`.");
  const Checkpoint& offered = given->claim;
  if (std::ranges::none_of(trusted, [&](const PublicKey& key) { return given->signed_by(key); })) {
    fail_check(
        "not trusted: the checkpoint is not signed by a key given with --trust. Give the root's key with the "
        "output of `tieout cosign request`, or the key of whoever signed the last commit.");
  }
  const File lock = memory.lock();
  const auto heads = memory.recall(offered.origin);
  const RememberedHead last =
      heads.empty()
          ? RememberedHead{{}, {offered.origin, {0, sha256("")}}}
          : std::ranges::max(heads, {}, [](const RememberedHead& head) { return head.checkpoint.tree.size; });
  const TreeHead& seen = last.checkpoint.tree;
  if (offered.tree.size < seen.size)
    fail_check("rolled back: this key has seen {} events of {}, and is offered {}", seen.size, offered.origin,
               offered.tree.size);
  const bool needs_proof = seen.size != offered.tree.size && seen.size != 0;
  if (needs_proof && request.old_size != seen.size) {
    refuse(
        "this key last saw {0} events of {1}, and the request starts from {2}. Ask for `tieout cosign "
        "request --from {0}`.",
        seen.size, offered.origin, request.old_size);
  }
  if (!check_consistency(needs_proof ? request.proof : ConsistencyProof(), seen, offered.tree)) {
    fail_check(
        "forked: the checkpoint does not extend the {} events of {} that this key has seen{}. Keep the "
        "request as evidence.",
        seen.size, offered.origin, needs_proof ? ", or else the request's proof was altered" : "");
  }
  memory.remember({last.ledger_id, offered});
  return given->note;
}

}  // namespace tieout
