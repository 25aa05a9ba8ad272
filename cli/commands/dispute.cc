#include "cli/books/committing.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/audit/disputed.h"
#include "replay/trace/trace.h"

namespace tieout::cli {
namespace {

void require_our_lines(const Args& args, const OpenBooks& open, const std::vector<Selector>& selectors) {
  trace::Tracer tracer(open.books());
  for (const Selector& selector : selectors) {
    const std::optional<LineId> id = selector.line();
    if (id && args.has("--invoice")) require_covered(open, *id);
    if (args.has("--not-ours")) continue;
    bool any = id.has_value();
    if (id) tracer.trace(*id);
    if (!id)
      for_each_selected(open.books(), selector, selectable(args, open),
                        [&](const OwnedLine&) { any = true; });
    if (!any)
      refuse("{} selects no line with an amount. Check it against `tieout replay`, or give --not-ours.",
             selector.to_string(open.calendar()));
  }
}

/// What the reconciliation says is in the dispute. Refuses where that cannot stand for --amount.
Money amount_against_statement(const Args& args, const OpenBooks& open, const billing::Dispute& dispute) {
  const std::string& id = open.statement(dispute.statement).id;
  const audit::Disputed found = audit::DisputeTracker(open.past(), threads_of(args)).measure(dispute);
  if (found.count == 0 && (!args.has("--amount") || !args.has("LINE") || args.has("--cause")))
    refuse("no difference in statement {0} is among those. `tieout reconcile --statement {0}` lists them{1}.",
           id,
           args.has("--cause") ? "" : "; to dispute rows that agree with ours, name them and give --amount");
  if (!found.idle.empty() && !args.has("--amount"))
    refuse("no difference in statement {} is in {}. Correct it, or leave it out.", id,
           found.idle[0].to_string(open.calendar()));
  examine_or_refuse(args, open, found.idle, SIZE_MAX);
  const Statements& held = open.books().catalog().statements();
  for (const billing::DisputeFile& file : billing::list_disputes(open.books().events())) {
    const Statement* other = held.named(file.dispute.statement);
    if (other != nullptr && !file.resolution && &held.original(*other) == &held.original(held.find(id)) &&
        file.dispute.cause == dispute.cause && file.dispute.lines == dispute.lines)
      notice(fmt::format("warning: dispute {} is open over the same differences", file.number));
  }
  const Money amount = Money::round(Fraction(found.amount));
  if (args.has("--amount")) {
    if (found.unchecked == 0 && money_of_option(args, "--amount") != amount)
      notice(fmt::format("the reconciliation puts it at {}", amount.pretty()));
    return money_of_option(args, "--amount");
  }
  if (found.unchecked > 0)
    refuse("some of that was not recomputed, so the reconciliation gives no amount. Give --amount.");
  if (!found.cut.empty())
    refuse("that is only a part of what the statement bills as one, '{}'. Name that, or give --amount.",
           found.cut);
  notice(fmt::format("the amount is billed less computed, in {}", count_of(found.count, "difference")));
  return amount;
}

Exit open_dispute(const Args& args) {
  const bool against_statement = args.has("--statement");
  if (against_statement) refuse_beside(args, "--statement", {"--not-ours"});
  if (!against_statement && (args.has("--cause") || !args.has("LINE") || !args.has("--amount")))
    refuse(
        "give the disputed lines and --amount; or --statement ID, to dispute its differences, perhaps only "
        "some lines' or those of one --cause.");
  TrustedWriter writer(args);
  const OpenBooks open(args);
  billing::Dispute dispute{
      args.get("--invoice"), {}, {}, text_of_option(args, "--reason"), args.get("--statement"),
      args.get("--cause")};
  if (args.has("--deadline")) dispute.deadline = day_of_option(args, "--deadline");
  const std::vector<Selector> selectors = selectors_of(args, open.calendar());
  for (const Selector& selector : selectors) {
    dispute.lines.push_back(selector.to_string(open.calendar()));
    dispute.has_selectors = dispute.has_selectors || !selector.line();
  }
  if (!against_statement) require_our_lines(args, open, selectors);
  dispute.amount =
      against_statement ? amount_against_statement(args, open, dispute) : money_of_option(args, "--amount");
  if (against_statement && !dispute.deadline)
    notice("it has no deadline. --deadline DAY records the last day on which it can be pressed");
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
  const Day today =
      open.calendar()
          .clock_at({args.has("--as-of") ? open.ledger().commit_of(open.size() - 1).seal.posix_seconds
                                         : posix_now()})
          .day;
  audit::DisputeTracker tracker(open.past(), threads_of(args));
  Listing listing(format_of(args),
                  brief
                      ? Headings{numeric("dispute"), "state", "bill", in_dollars("amount"), "what"}
                      : Headings{"dispute", "state", "invoice", "amount", "line_ids", "opened", "opened_by",
                                 "reason", "resolved", "resolved_by", "resolved_amount", "resolution",
                                 "statement", "cause", "deadline", "remaining", "put_right_by", "standing"});
  for (const billing::DisputeFile& file : billing::list_disputes(open.books().events())) {
    const billing::Dispute& dispute = file.dispute;
    const audit::DisputeStanding standing =
        dispute.statement.empty() ? audit::DisputeStanding() : tracker.standing(file);
    if (brief) {
      listing.add({std::to_string(file.number), file.state(), file.bill(), dispute.amount.to_string(),
                   file.describe_lines("\n")});
      listing.add(
          {"", "", "", "",
           fmt::format("opened by {} on {}: {}", file.opened.signer, day(file.opened), dispute.reason)});
      for (const std::string& text : {file.describe_deadline(today), standing.text}) {
        if (!text.empty()) listing.add({"", "", "", "", text});
      }
      if (file.resolution)
        listing.add({"", "", "", file.resolution->amount.to_string(),
                     fmt::format("{} by {} on {}: {}", file.state(), file.resolved.signer, day(file.resolved),
                                 file.resolution->reason)});
      continue;
    }
    Strings row{std::to_string(file.number), file.state(),     dispute.invoice,    dispute.amount.to_string(),
                join(dispute.lines, "\n"),   day(file.opened), file.opened.signer, dispute.reason};
    if (file.resolution)
      row.insert(row.end(), {day(file.resolved), file.resolved.signer, file.resolution->amount.to_string(),
                             file.resolution->reason});
    if (!file.resolution) row.resize(row.size() + 4);
    row.insert(
        row.end(),
        {dispute.statement, dispute.cause, dispute.deadline ? dispute.deadline->to_string() : "",
         standing.remaining ? standing.remaining->to_string(2) : "", standing.put_right_by, standing.text});
    listing.add(row);
  }
  listing.finish("No disputes.");
  return Exit::done;
}

}  // namespace

Commands dispute_commands() {
  return {
      {"dispute open",
       "Record a dispute over a statement's differences, or over some lines",
       "dispute open --statement NOV-2010 --cause superseded --deadline 2011-04-30 --reason \"meter "
       "re-read\"",
       {{"LINE", "", "A disputed line, or a selector such as 'da_energy/*/2010-11'", Option::repeated},
        {"--statement", "ID", "The statement; with no LINE or --cause, all of its differences"},
        {"--cause", join(audit::cause_words(), "|"), "Only its differences with this cause"},
        {"--amount", "X", "The dollars in dispute; against a statement, by default from the reconciliation"},
        {"--deadline", "DAY", "The last day on which it can be pressed"},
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
      {"dispute list",
       "List disputes, and whether a later statement has put them right",
       "dispute list",
       {as_of_option()},
       list_disputes}};
}

}  // namespace tieout::cli
