#include "replay/evidence/checker.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"

namespace tieout::cli {
namespace {

Exit run_checker(const Args& args) {
  write_out(args, ".html", evidence::checker_page());
  const std::string hash = to_hex(sha256(evidence::checker_page()).view());
  report_written(args,
                 fmt::format("Wrote {}. Open it in a browser; it needs no network. Its SHA-256 is\n{}",
                             args.get("--out"), hash),
                 {{"file", args.get("--out")}, {"sha256", hash}});
  return Exit::done;
}

}  // namespace

Command checker_command() {
  return {"checker",
          "Write the page that checks a bundle, an audit or a filing in a browser, with nothing installed",
          "checker --out checker.html",
          {out_option("FILE.html")},
          run_checker};
}

}  // namespace tieout::cli
