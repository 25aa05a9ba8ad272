#include "cli/explorer/explanation_parts.h"

namespace tieout::explorer {

Html formulas_of(const Json& explained) {
  return tag("pre class=tree", join(explained.at("summary").get<Strings>(), "\n"));
}

Shown source_column() {
  return {"Row in its file", [](const Row& input) {
            if (input["retraction"] == "true") return Html("Retracted");
            return link(Address("/source").with("input", input["event"]),
                        fmt::format("{}{}, row {}", input["file"],
                                    input["sheet"].empty() ? "" : ", sheet " + input["sheet"], input["row"]));
          }};
}

Shown signer_column() {
  return {"Signed by", [](const Row& input) {
            return Html(input["signer"] + (input["recorded_by"] == input["signer"]
                                               ? ""
                                               : ", recorded by " + input["recorded_by"])) +
                   (input["compromised"] == "true" ? tag("b class=bad", " (key compromised)") : Html());
          }};
}

}  // namespace tieout::explorer
