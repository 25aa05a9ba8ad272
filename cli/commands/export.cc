#include "ledger/export/export.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"

namespace tieout::cli {
namespace {

CopyCheck root_check(const Args& args) {
  return [&](const Authority& authority, const std::vector<Commit>& commits) {
    check_root(args, authority, commits);
  };
}

Exit run_export(const Args& args) {
  const std::string folder = args.get("DIR");
  const Exported exported = export_ledger(ledger_path(args), folder, threads_of(args), root_check(args));
  const std::string shortened =
      exported.damage ? fmt::format("the export ends at event {}, with the last sound commit. After it: {}",
                                    exported.size, exported.damage->what())
                      : "";
  note_written(exported.damage ? shortened : "the export is in " + folder);
  print_record(
      format_of(args),
      fmt::format("Exported {} in {} to {}. It holds every party's data: keep it as you keep the ledger.",
                  count_of(exported.size, "event"), count_of(exported.commits, "commit"), folder),
      {{"folder", folder},
       {"events", std::to_string(exported.size)},
       {true_or_false("whole"), exported.damage ? "false" : "true"}});
  if (exported.damage) fail_check("{}", shortened);
  return Exit::done;
}

Exit run_restore(const Args& args) {
  const uint64_t size =
      restore_ledger(args.get("DIR"), ledger_path(args), threads_of(args), root_check(args));
  note_written("the ledger is restored to " + ledger_path(args).string());
  print_record(format_of(args),
               fmt::format("Restored {} to {}. Every byte was checked{}.", count_of(size, "event"),
                           ledger_path(args).string(),
                           !trust_path(args).empty() ? "" : ", against the export's own keys"),
               {{"ledger", ledger_path(args).string()}, {"events", std::to_string(size)}});
  return Exit::done;
}

}  // namespace

Commands export_commands() {
  return {{"export",
           "Write the ledger as standard tiles, which is also its backup",
           "export backup",
           {{"DIR", "", "A new folder", Option::required}},
           run_export},
          {"restore",
           "Make a new ledger from an export, checking every byte",
           "restore backup --ledger books",
           {{"DIR", "", "The export", Option::required}},
           run_restore}};
}

}  // namespace tieout::cli
