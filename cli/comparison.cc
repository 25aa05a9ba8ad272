#include "cli/comparison.h"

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

}  // namespace tieout::cli
