#include <cstdlib>
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "replay/embedded.h"
#include "replay/evidence/reproduction.h"

namespace tieout::cli {
namespace {

Path make_folder(const Args& args) {
  if (args.has("DIR")) {
    StagedFolder(args.get("DIR")).publish();
    return std::filesystem::absolute(args.get("DIR"));
  }
  std::string pattern = (std::filesystem::temp_directory_path() / "tieout-demo-XXXXXX").string();
  if (::mkdtemp(pattern.data()) == nullptr)
    refuse("cannot make a folder like {}. Name one: `tieout demo DIR`.", pattern);
  return pattern;
}

void step(std::string_view why, Strings words, Exit expected = Exit::done) {
  say(fmt::format("\n# {}", why));
  print(fmt::format("$ {}\n", evidence::command_line(words)));
  words.insert(words.end(), {"--ledger", "books", "--key", "demo.key"});
  if (!contains(words, "--trust")) words.insert(words.end(), {"--trust", "demo.key.pub"});
  if (run_command(words) != expected) fail_check("the demo's step failed");
}

Exit run_demo(const Args& args) {
  const Path folder = make_folder(args);
  note_written("the demo was begun in " + folder.string());
  for (const EmbeddedFile& file : embedded_demo()) write_new_file(folder / "inputs" / file.name, file.bytes);
  for (const EmbeddedFile& file : embedded_bill()) write_new_file(folder / file.name, file.bytes);
  std::filesystem::current_path(folder);
  const std::string period = "2010-11-06..2010-11-08";
  const std::string invoice = period + ".v1";
  say(fmt::format("This demo audits a made-up bill for three days of made-up data, in {}.", folder.string()));
  step("Make a key.", {"keygen", "--out", "demo.key"});
  step("Start a ledger with it.", {"init", "--origin", "example.com/demo"});
  step("Load prices and our own schedules and meters, as one signed commit.", {"ingest", "inputs"});
  step("A meter is read again. The old value stays in the history.",
       {"ingest", "loads-reread.csv", "--correct", "meter re-read"});
  step("A bill arrives. Sign it into the ledger.",
       {"statement", "add", "bill.csv", "--id", "NOV", "--from", "NYISO", "--party", "Harbor Power", "--map",
        "nyiso.map", "--due", "2010-12-20"});
  step("Compute it again, and explain each difference.", {"reconcile", "--statement", "NOV", "--limit", "0"},
       Exit::check_failed);
  step("Set their row beside our trace.",
       {"explain", "--statement", "NOV", "da_energy/Harbor Power:N.Y.C./2010-11-07T17:00-05:00"});
  step("Write the signed folder for the auditor.", {"audit", "NOV", "--out", "audit", "--sample", "10"});
  step("The auditor checks it with only our public key.", {"verify", "audit", "--trust", "demo.key.pub"});
  step("An issuer of bills uses the same ledger to sign invoices.", {"invoice", "--period", period});
  step("Write them as a page.", {"report", "--invoice", invoice, "--out", "report.html"});
  std::error_code ignored;
  const std::string programs =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().string();
  print(fmt::format(
      "\nTry next:\n  export TIEOUT_LEDGER='{0}/books' TIEOUT_KEY='{0}/demo.key' PATH='{1}':$PATH\n"
      "  tieout totals --period {2} --by day,charge --party 'Harbor Power'\n"
      "  tieout dispute open --statement NOV --cause duplicate --reason 'billed twice'\n"
      "  tieout replay --period {2} --rule uts --set uts.deadband=150\n"
      "  tieout --help\n\nTo explore the ledger in a browser, run this and open the address that it prints:\n"
      "  '{1}/tieout' serve --ledger '{0}/books' --trust '{0}/demo.key.pub'\n"
      "To check the audit with nothing installed, open {0}/audit/checker.html\n"
      "in a browser, and give it the folder audit and the key demo.key.pub.\n"
      "\nThe invoices' report is {0}/report.html\nThe audit is {0}/audit/audit.html\n",
      printable(folder.string()), printable(programs), period));
  return Exit::done;
}

}  // namespace

Command demo_command() {
  return {"demo",
          "Build a small ledger from made-up inputs, and audit a made-up bill against it",
          "demo",
          {{"DIR", "", "A new folder to work in; a temporary one by default"}},
          run_demo};
}

}  // namespace tieout::cli
