#include "cli/committing.h"
#include "cli/key_files.h"
#include "cli/open_books.h"
#include "cli/trusted_ledger.h"
#include "replay/billing/disputes.h"
#include "replay/trace/trace.h"

namespace tieout::cli {
namespace {

Exit open_dispute(const Args& args) {
  TrustedWriter writer(args);
  const OpenBooks open(args);
  billing::Dispute dispute{
      args.get("--invoice"), {}, money_of_option(args, "--amount"), text_of_option(args, "--reason")};
  trace::Tracer tracer(open.books());
  for (const LineId& id : lines_of(args, open.calendar())) {
    if (args.has("--invoice")) require_covered(open, id);
    if (!args.has("--not-ours")) tracer.trace(id);
    dispute.lines.push_back(id.to_string(open.calendar()));
  }
  writer.append(stream::kDisputes, {encode(dispute)});
  return commit_and_report(
      args, writer, "dispute open",
      fmt::format("Opened dispute {} over {}", billing::list_disputes(writer.ledger()).size() + 1,
                  dispute.amount.pretty()));
}

Exit resolve(const Args& args) {
  TrustedWriter writer(args);
  const auto files = billing::list_disputes(writer.ledger());
  const uint64_t number = count_of_option(args, "NUMBER");
  if (number == 0 || number > files.size())
    refuse("there is no dispute {}. `tieout dispute list` shows them.", number);
  const billing::DisputeFile& file = files[number - 1];
  if (file.resolution)
    refuse("dispute {} is already {}. Open a new one to take it up again.", number, file.state());
  const std::string outcome = args.get("--outcome");
  if (outcome == "settled" && !args.has("--amount")) refuse("a settlement needs the agreed --amount.");
  const Money amount = args.has("--amount")  ? money_of_option(args, "--amount")
                       : outcome == "upheld" ? file.dispute.amount
                                             : Money();
  writer.append(
      stream::kDisputes,
      {encode(billing::Resolution{file.position, outcome, amount, text_of_option(args, "--reason")})});
  return commit_and_report(args, writer, "dispute resolve",
                           fmt::format("Dispute {} is {}, at {}", number, outcome, amount.pretty()));
}

Exit list_disputes(const Args& args) {
  const OpenBooks open(args);
  const auto day = [&](const Provenance& from) {
    return open.calendar().clock_at({from.posix_seconds}).day.to_string();
  };
  const bool brief = format_of(args) == Format::table;
  Listing listing(format_of(args),
                  brief ? Strings{">dispute", "state", "invoice", "$amount", "what"}
                        : Strings{"dispute", "state", "invoice", "amount", "line_ids", "opened", "opened_by",
                                  "reason", "resolved", "resolved_by", "resolved_amount", "resolution"});
  for (const billing::DisputeFile& file : billing::list_disputes(open.books().events())) {
    const billing::Dispute& dispute = file.dispute;
    Strings row{std::to_string(file.number), file.state(), dispute.invoice, dispute.amount.to_string(),
                join(dispute.lines, "\n")};
    if (brief) {
      listing.add(row);
      listing.add(
          {"", "", "", "",
           fmt::format("opened by {} on {}: {}", file.opened.signer, day(file.opened), dispute.reason)});
      if (file.resolution)
        listing.add({"", "", "", file.resolution->amount.to_string(),
                     fmt::format("{} by {} on {}: {}", file.state(), file.resolved.signer, day(file.resolved),
                                 file.resolution->reason)});
      continue;
    }
    row.insert(row.end(), {day(file.opened), file.opened.signer, dispute.reason});
    if (file.resolution)
      row.insert(row.end(), {day(file.resolved), file.resolved.signer, file.resolution->amount.to_string(),
                             file.resolution->reason});
    if (!file.resolution) row.resize(row.size() + 4);
    listing.add(row);
  }
  listing.finish("No disputes.");
  return Exit::done;
}

}  // namespace

Commands dispute_commands() {
  return {
      {"dispute open",
       "Record a dispute over some lines",
       "dispute open rt_energy/ACME:WEST/2010-11-01T14:00 --invoice 2010-11.v1 --amount 412.50 --reason "
       "\"meter fault\"",
       {{"LINE", "", "A disputed line", Option::one_or_more},
        {"--amount", "X", "The dollars in dispute", Option::required},
        reason_option(Option::required),
        {"--invoice", "ID", "The invoice that they are on"},
        {"--not-ours", "", "The lines are on the other side's statement, and this ledger has none such"}},
       open_dispute},
      {"dispute resolve",
       "Record how a dispute ended",
       "dispute resolve 1 --outcome upheld --reason \"meter re-read\"",
       {{"NUMBER", "", "The dispute", Option::required},
        {"--outcome", join(billing::outcomes(), "|"), "How it ended", Option::required},
        reason_option(Option::required),
        {"--amount", "X", "The dollars agreed; for an upheld one, by default all"}},
       resolve},
      {"dispute list", "List disputes with their state", "dispute list", {as_of_option()}, list_disputes}};
}

}  // namespace tieout::cli
