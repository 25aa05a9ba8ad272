#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/trust/key_files.h"
#include "replay/catalog/changes.h"

namespace tieout::cli {
namespace {

Exit run_init(const Args& args) {
  const Path path = ledger_path(args);
  Writer writer(path, signer_of(args), args.get("--origin"),
                args.has("--name") ? args.get("--name") : "root");
  stage_first_definitions(writer, host_calendar(), bundled_rules());
  return commit_and_report(args, writer, "init",
                           fmt::format("Created {} in {}, with the calendar and {}", args.get("--origin"),
                                       path.string(), count_of(bundled_rules().size(), "rule")));
}

}  // namespace

Command init_command() {
  return {"init",
          "Start a ledger",
          "init --origin example.com/books --ledger books --key auditor.key",
          {{"--origin", "NAME", "The ledger's name in its checkpoints, with no spaces", Option::required},
           {"--name", "NAME", "What to call the holder of this key; root by default"}},
          run_init};
}

}  // namespace tieout::cli
