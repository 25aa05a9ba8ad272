#include "cli/books/open_books.h"
#include "cli/commands/all.h"

namespace tieout::cli {
namespace {

Exit run_interest(const Args& args) {
  const OpenBooks open(args);
  const Money principal = money_of_option(args, "--amount");
  const Day from = day_of_option(args, "--from");
  const Day to = day_of_option(args, "--to");
  if (to < from) refuse("--to is before --from. Give the due date as --from and the day of payment as --to.");
  Listing listing(format_of(args), {"from", "to", numeric("days"), numeric("percent"), in_dollars("balance"),
                                    in_dollars("interest")});
  Money total;
  billing::Interest interest(open.books(), method_of(args));
  for (const billing::InterestStep& step : interest.steps(principal, from, to)) {
    listing.add({step.from.to_string(), step.to.to_string(), std::to_string(step.days()),
                 step.percent.to_string(2), step.balance.to_string(), step.interest.to_string()});
    total += step.interest;
  }
  listing.finish();
  if (format_of(args) == Format::table)
    say(fmt::format("Interest on {} is {}, making {}.", principal.pretty(), total.pretty(),
                    (principal + total).pretty()));
  notices(interest.warnings());
  return Exit::done;
}

}  // namespace

Command interest_command() {
  return {"interest",
          "Compute interest under 18 CFR 35.19a from the signed rates",
          "interest --amount 100000 --from 2006-08-16 --to 2006-11-30",
          {{"--amount", "X", "The principal, in dollars", Option::required},
           {"--from", "DAY", "The due date; interest starts the day after", Option::required},
           {"--to", "DAY", "The day of payment, which counts", Option::required},
           method_option(),
           as_of_option()},
          run_interest};
}

}  // namespace tieout::cli
