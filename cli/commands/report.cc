#include "replay/evidence/report.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/billing/register.h"

namespace tieout::cli {
namespace {

Exit run_report(const Args& args) {
  const TrustedLedger ledger(args);
  const evidence::Reproduction reproduction = reproduction_of(args, ledger, report_command(), "report.html");
  const billing::Register issued{Snapshot(ledger, reproduction.size)};
  const evidence::WrittenDocument report =
      make_report(ledger, issued.find(args.get("--invoice")), party_of(args), reproduction, threads_of(args));
  write_out(args, ".html", report.bytes);
  notices(evidence::compromised_keys(ledger.authority(), reproduction.size, ledger.size()));
  notices(report.warnings);
  report_written(args,
                 fmt::format("Wrote {}. Open it in a browser; it prints to PDF too.", args.get("--out")),
                 {{"file", args.get("--out")}});
  return Exit::done;
}

}  // namespace

Command report_command() {
  return {"report",
          "Write an invoice as one page to read, print and drill into",
          "report --invoice 2010-11.v1 --out report.html",
          {{"--invoice", "ID", "The invoice", Option::required},
           party_option("Only this party's invoices"),
           head_option(),
           out_option("FILE.html")},
          run_report};
}

}  // namespace tieout::cli
