#include "replay/ferc/figures.h"

#include <algorithm>

#include "replay/audit/vocabulary.h"

namespace tieout::ferc {

bool Figures::bill_the_same(const Statement& first, const Statement& second) const {
  const Catalog& catalog = past.books.catalog();
  if (&catalog.statements().original(first) == &catalog.statements().original(second)) return true;
  if (!first.period.overlaps(second.period) || first.issuer != second.issuer ||
      !first.party.shared_with(second.party))
    return false;
  const auto charges_on = [&](const Statement& statement) {
    Strings names;
    for (const Statement* part : catalog.statements().with_adjusted(statement)) {
      for (const auto& entry : part->codes) {
        const Strings ours = audit::charges_of(entry.first, part->mapping, catalog.charge_names());
        std::ranges::copy(ours.empty() ? Strings{entry.first} : ours, std::back_inserter(names));
      }
    }
    return names;
  };
  const Strings names = charges_on(first);
  return std::ranges::any_of(charges_on(second),
                             [&](const std::string& name) { return contains(names, name); });
}

std::string Figures::describe() const {
  Strings ids;
  for (const billing::Issue* issue : invoices) ids.push_back(issue->run.id);
  for (const Statement* statement : statements) ids.push_back(statement->id);
  if (ids.empty()) return "our own lines as of " + count_of(past.snapshot.size(), "event");
  return fmt::format("{}{} {}", invoices.empty() ? "statement" : "invoice", ids.size() == 1 ? "" : "s",
                     join(ids));
}

}  // namespace tieout::ferc
