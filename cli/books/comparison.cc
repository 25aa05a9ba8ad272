#include "cli/books/comparison.h"

#include "replay/billing/diff.h"

namespace tieout::cli {

Comparison comparison_of(const Args& args, const Calendar& calendar, const billing::Issue& first,
                         const billing::Issue* second, uint64_t size) {
  billing::BillingRun shared = first.run;
  if (second != nullptr) shared.scope = billing::common_scope(first.run, second->run);
  if (second != nullptr && first.run.scope != second->run.scope)
    notice(fmt::format("{} and {} cover different lines. Only what both cover is compared.", first.run.id,
                       second->run.id));
  const uint64_t to = second != nullptr ? second->run.as_of : size;
  if (to < first.run.as_of)
    refuse("{} is as of a later point than what it is compared with. Put the earlier one first.",
           first.run.id);
  return {billing::common_scope(shared, {"the options given", scope_of(args, calendar, shared.scope.period)}),
          first.run.as_of, to};
}

Query query_or_invoice(const Args& args, const OpenBooks& open) {
  if (!args.has("--invoice") && !args.has("--period"))
    refuse("say which lines: --period 2010-11, or --invoice ID.");
  if (!args.has("--invoice")) return query_of(args, open.calendar());
  const billing::BillingRun& run = open.issue().run;
  if (!run.scope.period.holds(scope_of(args, open.calendar(), run.scope.period).period)) {
    refuse(
        "invoice {} does not cover that period. Leave out --period, or give --as-of {} in place of "
        "--invoice.",
        run.id, run.as_of);
  }
  return comparison_of(args, open.calendar(), open.issue(), nullptr, open.size())
      .scope.query(threads_of(args));
}

}  // namespace tieout::cli
