#include "replay/ferc/figures.h"

namespace tieout::ferc {

std::string Figures::describe() const {
  Strings ids;
  for (const billing::Issue* issue : invoices) ids.push_back(issue->run.id);
  for (const Statement* statement : statements) ids.push_back(statement->id);
  if (ids.empty()) return "our own lines as of " + count_of(past.snapshot.size(), "event");
  return fmt::format("{}{} {}", invoices.empty() ? "statement" : "invoice", ids.size() == 1 ? "" : "s",
                     join(ids));
}

}  // namespace tieout::ferc
