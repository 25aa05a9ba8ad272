#include "replay/evidence/filing.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/billing/register.h"

namespace tieout::cli {
namespace {

Exit run_filing(const Args& args) {
  constexpr uint64_t kDefaultLines = 500;
  const TrustedLedger ledger(args);
  const SigningKey key = signing_key_of(args);
  const evidence::Reproduction reproduction = reproduction_of(args, ledger, filing_command(), "filing");
  const billing::Register issued{Snapshot(ledger, reproduction.size)};
  const billing::RefundTerms terms{issued.find(args.get("BEFORE")),
                                   issued.find(args.get("AFTER")),
                                   day_of_option(args, "--refund-date"),
                                   method_of(args),
                                   args.has("--operator") ? args.get("--operator") : "NYISO",
                                   party_of(args),
                                   args.has("--lines") ? count_of_option(args, "--lines") : kDefaultLines,
                                   threads_of(args),
                                   reproduction.size};
  const billing::Refunds refunds = make_filing(ledger, terms, reproduction, key, args.get("--out"));
  note_written("the signed folder is in " + args.get("--out"));
  Listing listing(format_of(args),
                  {"customer", in_dollars("principal"), in_dollars("interest"), in_dollars("total")});
  for (const auto& [name, customer] : refunds.customers)
    listing.add({name, customer.refund().to_string(), customer.interest().to_string(),
                 (customer.refund() + customer.interest()).to_string()});
  listing.finish();
  notices(evidence::compromised_keys(ledger.authority(), reproduction.size, ledger.size()));
  notices(refunds.warnings);
  notice(
      fmt::format("wrote {0}; a positive amount is a refund to the customer. Read {0}/refund-report.html, "
                  "and check it with `tieout verify {0}`.",
                  args.get("--out")));
  return Exit::done;
}

}  // namespace

Command filing_command() {
  return {"filing",
          "Write a signed folder of refunds with interest, to attach to a FERC refund report",
          "filing 2010-11.v1 2010-11.v2 --refund-date 2011-03-31 --out refunds",
          {{"BEFORE", "", "The invoice as first billed", Option::required},
           {"AFTER", "", "Its later version", Option::required},
           {"--refund-date", "DAY", "Interest runs through this day", Option::required},
           {"--out", "DIR", "A new folder", Option::required},
           method_option(),
           party_option("Only this customer"),
           {"--operator", "NAME", "The party whose customers the others are; NYISO by default"},
           {"--lines", "N", "How many changed lines the bundles hold in all; 500 by default"},
           head_option()},
          run_filing};
}

}  // namespace tieout::cli
