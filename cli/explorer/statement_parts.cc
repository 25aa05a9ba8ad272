#include "cli/explorer/statement_parts.h"

#include "replay/engine/selector.h"

namespace tieout::explorer {

Question reconciliation(const View& view, const std::string& name, const std::string& id) {
  return view.pinned(name, "reconcile").option("statement", id).flag("partial");
}

const Statement& statement_in(const View& view) {
  const std::string id = view.address().get("statement");
  // One that was withdrawn later may have stood at the address's point, so that is left to the command.
  const Statement* found = view.edition().catalog.statements().named(id);
  return found != nullptr ? *found : view.edition().catalog.statements().find(id);
}

Address statement_address(const View& view, const std::string& path, const std::string& id) {
  return view.to(path).with("statement", id);
}

std::string cause_word(const Row& row) { return row["cause"].substr(0, row["cause"].find(':')); }

Question filtered_reconciliation(const View& view, const std::string& name) {
  const Address& address = view.address();
  Question question = reconciliation(view, name, address.get("statement"))
                          .options(address, {"period", "cause", "group", "line"});
  if (address.has("line") && address.has("charge")) refuse("choose a charge or some lines, and not both.");
  view.edition().catalog.require_charges(address.all("charge"));
  for (const std::string& charge : address.all("charge"))
    question.option(
        "line",
        Selector{charge, std::string(Selector::kAny), statement_in(view).period}.to_string(view.calendar()));
  return question;
}

std::vector<Shown> with_amounts(std::vector<Shown> columns) {
  columns.insert(columns.end(), {dollars_column("Billed", "billed"), dollars_column("Computed", "computed"),
                                 dollars_column("Difference", "difference")});
  return columns;
}

Html statement_links(const View& view, const Statement& statement) {
  const Address& address = view.address();
  const std::string period = view.period().value_or(statement.period).to_string(view.calendar());
  const auto filtered = [&](const Address& other) { return other.with("charge", address.all("charge")); };
  std::vector<std::pair<std::string, Address>> links{
      {"By cause",
       filtered(statement_address(view, "/statement", statement.id)).with("period", address.get("period"))},
      {"Every difference",
       filtered(statement_address(view, "/differences", statement.id)).with("period", address.get("period"))},
      {"Our lines", filtered(view.to("/totals"))
                        .with("party", statement.party.names())
                        .with("counterparty", statement.issuer)
                        .with("period", period)},
      {"Its rows",
       view.to("/history").with("table", statement.table_name()).with("period", address.get("period"))}};
  if (!statement.follows.empty())
    links.emplace_back(
        "What changed from " + statement.follows,
        statement_address(view, "/restatement", statement.id).with("before", statement.follows));
  for (const Statement* later : view.edition().catalog.statements().later_versions(statement)) {
    if (later->position < view.size())
      links.emplace_back("Later version " + later->id, statement_address(view, "/statement", later->id));
  }
  return choices(view, "This statement", links);
}

}  // namespace tieout::explorer
