#include "replay/evidence/checker.h"

#include "ledger/base/release.h"
#include "ledger/proof/hash.h"
#include "replay/embedded.h"

namespace tieout::evidence {

using documents::tag;

std::string_view checker_page() { return embedded_checker()[0].bytes; }

documents::Html about_the_checker() {
  return tag(
      "p",
      "With nothing installed, open " + documents::link(kCheckerFile, kCheckerFile) +
          " in a browser, and give it this folder and the root's public key. That copy came with the "
          "evidence, and a false one would pass false evidence. So a careful recipient gets their own, "
          "from " +
          tag("code", "tieout checker") +
          fmt::format(
              " or from someone they trust, or compares this copy's SHA-256 with the one in the manual of "
              "Tieout {}. The root's key, too, must come from somewhere else than this folder.",
              release()));
}

}  // namespace tieout::evidence
