#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "cli/trust/time_anchors.h"
#include "replay/evidence/audit_folder.h"
#include "replay/evidence/workpaper.h"

namespace tieout::cli {
namespace {

Exit run_audit(const Args& args) {
  constexpr size_t kDefaultSample = 25;
  const TrustedLedger ledger(args);
  const SigningKey key = signing_key_of(args);
  const evidence::Reproduction reproduction = reproduction_of(args, ledger, audit_command(), "audit");
  const audit::AuditTerms terms{
      args.all("ID"),
      args.has("--sample") ? count_of_option(args, "--sample") : kDefaultSample,
      text_of_option(args, "--seed"),
      args.has("--refund-date") ? std::optional(day_of_option(args, "--refund-date")) : std::nullopt,
      method_of(args),
      threads_of(args)};
  if (terms.sample_size > evidence::kMaxWorkpaperLines)
    refuse("a sample has at most {} lines, as each has a sheet. Give a smaller --sample.",
           evidence::kMaxWorkpaperLines);
  if (!terms.refund_date && args.has("--method"))
    refuse("--method is for the claim's interest. Give --refund-date too.");
  const billing::PastBooks now(ledger, reproduction.size);
  const evidence::WrittenAudit written =
      make_audit(now, terms, reproduction, tsa_roots_of(args), key, args.get("--out"));
  note_written("the signed folder is in " + args.get("--out"));

  const Format format = format_of(args);
  Listing listing(format, {"month", "charge", in_dollars("billed"), in_dollars("unchecked"),
                           in_dollars("computed"), in_dollars("difference")});
  const auto add = [&](const std::string& month, const std::string& charge, const audit::TieOut& sums) {
    listing.add({month, charge, sums.billed.to_string(2), sums.unchecked.to_string(2),
                 sums.computed.to_string(2), sums.difference().to_string(2)});
  };
  for (const auto& [place, sums] : written.audit.months()) add(place.first.month_name(), place.second, sums);
  if (format == Format::table) add("net", "", written.audit.total);
  listing.finish();
  conclude(format, join(written.conclusion, "\n"));
  notices(evidence::compromised_keys(ledger.authority(), reproduction.size, ledger.size()));
  notices(written.warnings);
  notice(fmt::format("wrote {0}. Read {0}/audit.html, and check the folder with `tieout verify {0}`.",
                     args.get("--out")));
  return Exit::done;
}

}  // namespace

Command audit_command() {
  return {
      "audit",
      "Write the signed folder for an auditor: conclusion, causes, sample and proofs",
      "audit NOV-2010 --out nov-audit --sample 25 --seed \"from the auditor\"",
      {{"ID", "", "A statement, which is audited with those that it adjusts", Option::one_or_more},
       {"--out", "DIR", "A new folder", Option::required},
       {"--sample", "N", "How many lines get a workpaper; 25 by default"},
       {"--seed", "TEXT", "With the ledger's checkpoint, it decides the sample"},
       {"--refund-date", "DAY", "State the claim, with interest through this day"},
       method_option(),
       {"--tsa", "FILE", "Cite only the timestamps of the authority with this certificate", Option::repeated},
       head_option()},
      run_audit};
}

}  // namespace tieout::cli
