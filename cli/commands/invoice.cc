#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "cli/options/options.h"
#include "cli/output/line_listing.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/billing/invoicing.h"
#include "replay/billing/register.h"

namespace tieout::cli {
namespace {

void say_net(const billing::Issue& issue, const Party& party) {
  if (party.empty() || issue.invoices.size() < 2) return;
  Money net;
  for (const billing::Invoice& invoice : issue.invoices)
    net += party.net(invoice.amount(), invoice.payer, invoice.payee);
  say(describe_net(party, net));
}

void print_invoices(const billing::Issue& issue, const Party& party, Format format) {
  const billing::BillingRun& run = issue.run;
  const bool true_up = !run.supersedes.empty();
  if (format != Format::table) {
    Listing listing(format, {"invoice", "payer", "payee", "charge", "due", "lines", "amount", "billed_before",
                             "difference"});
    for (const billing::Invoice& invoice : issue.invoices) {
      for (const billing::Total& total : invoice.totals) {
        listing.add({run.id, invoice.payer, invoice.payee, total.charge, total.due.to_string(),
                     std::to_string(total.lines), total.amount.to_string(), total.billed_before.to_string(),
                     (total.amount - total.billed_before).to_string()});
      }
    }
    listing.finish();
    return;
  }
  say(fmt::format("{} issued {}, as of {}{}", run.id, run.issued.to_string(), count_of(run.as_of, "event"),
                  true_up ? ", as a true-up of " + join(run.supersedes) : ""));
  say(fmt::format("Rules: {}. Parties: {}.{}\n", run.settled.empty() ? "none" : join(run.settled),
                  run.scope.party.empty() ? "all" : run.scope.party.to_string(),
                  run.scope.subject.empty() ? "" : " Subject: " + run.scope.subject + "."));
  Headings columns{"payer", "payee", "charge", "due", numeric("lines"), in_dollars("amount")};
  if (true_up) columns.insert(columns.end(), {in_dollars("billed before"), in_dollars("difference")});
  Listing listing(format, columns);
  const auto add = [&](Strings row, Money amount, Money before) {
    row.push_back(amount.to_string());
    if (true_up) row.insert(row.end(), {before.to_string(), (amount - before).to_string()});
    listing.add(row);
  };
  for (const billing::Invoice& invoice : issue.invoices) {
    for (const billing::Total& total : invoice.totals)
      add({invoice.payer, invoice.payee, total.charge, total.due.to_string(), std::to_string(total.lines)},
          total.amount, total.billed_before);
    if (invoice.totals.size() > 1)
      add({invoice.payer, invoice.payee, "total", "", ""}, invoice.amount(), invoice.billed_before());
  }
  listing.finish();
  say_net(issue, party);
}

Exit show_invoice(const Args& args) {
  if (args.has("--rule") || args.has("--subject") || args.has("--as-of")) {
    refuse(
        "--show prints totals as they were signed, and only --party narrows them. `tieout replay --invoice "
        "ID` takes the other filters.");
  }
  refuse_beside(args, "--show", {"--reason", "--dry-run"});
  const TrustedLedger ledger(args);
  billing::Issue issue = billing::Register(ledger).find(args.get("--show"));
  std::erase_if(issue.invoices,
                [&](const billing::Invoice& invoice) { return !invoice.concerns(party_of(args)); });
  print_invoices(issue, party_of(args), format_of(args));
  note_if_filtered_out(args, issue.invoices.size(), Books(ledger), issue.run.scope.period);
  notice(fmt::format("these are the totals as signed. `tieout replay --invoice {}` recomputes them.",
                     issue.run.id));
  return Exit::done;
}

Exit run_invoice(const Args& args) {
  if (args.has("--show") == args.has("--period"))
    refuse("give --period P to issue invoices, or --show ID to print some again.");
  if (args.has("--show")) return show_invoice(args);
  Reason reason{"invoice", text_of_option(args, "--reason")};
  TrustedWriter writer(args);
  const Ledger& ledger = writer.ledger();
  const Books books(ledger);
  const Day today = books.calendar().clock_at({posix_now()}).day;
  const billing::Scope scope = scope_of(args, books.calendar());
  note_unknown_names(args, books, scope.period);
  const billing::Draft draft = billing::draft_invoices(ledger, scope, as_of(args, ledger), today,
                                                       threads_of(args), writer.ledger_format());
  std::ranges::copy_if(draft.warnings, std::back_inserter(reason.notices),
                       [](const std::string& text) { return text.starts_with("warning"); });
  std::vector<Bytes> events{encode(draft.issue.run)};
  for (const billing::Invoice& invoice : draft.issue.invoices) events.push_back(encode(invoice));
  writer.append(stream::kInvoices, events);
  if (!args.has("--dry-run")) commit(writer, reason);
  print_invoices(draft.issue, party_of(args), format_of(args));
  notices(draft.notices);
  notices(draft.warnings);
  if (args.has("--dry-run")) notice("this was a dry run, and nothing was written.");
  return Exit::done;
}

}  // namespace

Command invoice_command() {
  return {"invoice", "Sign one invoice for each payer and payee; a later one is a true-up",
          "invoice --period 2010-11",
          OptionList{period_option(Option::optional),
                     {"--show", "ID", "Print an earlier invoice's signed totals"},
                     {"--dry-run", "", "Show the invoices, and write nothing"},
                     reason_option()} +
              filter_options(),
          run_invoice};
}

}  // namespace tieout::cli
