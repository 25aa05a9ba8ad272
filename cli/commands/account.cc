#include "replay/billing/account.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"

namespace tieout::cli {
namespace {

Exit run_account(const Args& args) {
  const OpenBooks open(args);
  const Day day = day_of_option(args, "--on");
  const billing::Account account = billing::account_of(open.books(), party_of(args), day, method_of(args));
  Listing listing(format_of(args),
                  {"invoice", "payer", "payee", "due", in_dollars("billed"), in_dollars("paid"),
                   in_dollars("unpaid"), in_dollars("interest"), in_dollars("owed")});
  for (const billing::AccountLine& line : account.lines) {
    listing.add({line.id, line.parties.first, line.parties.second, line.due.to_string(),
                 line.billed.to_string(), line.paid.to_string(), (line.billed - line.paid).to_string(),
                 line.interest.to_string(), line.owed().to_string()});
  }
  listing.finish("No invoices or statements.");
  notices(account.notices);
  note_if_filtered_out(args, listing.size(), open.books(), std::nullopt);
  return Exit::done;
}

}  // namespace

Command account_command() {
  return {"account",
          "State what is due, paid and owed in late interest on each invoice and statement",
          "account --on 2011-03-31 --party ACME",
          {{"--on", "DAY", "Count payments and interest through this day", Option::required},
           party_option("Only this party's bills"),
           method_option(),
           as_of_option()},
          run_account};
}

}  // namespace tieout::cli
