#include "cli/explorer/surroundings.h"

#include "cli/explorer/parts.h"

namespace tieout::explorer {
namespace {

using documents::attribute;
/// A value, and how it is shown.
using Options = std::vector<std::pair<std::string, std::string>>;

Html menu_of(const View& view) {
  Html entries = tag("b", view.ledger().origin());
  Strings listed;
  for (const PageKind& kind : page_kinds()) {
    if (contains(listed, kind.menu)) continue;
    listed.push_back(kind.menu);
    entries += tag("a" + attribute("href", view.to(kind.path).text()) +
                       (kind.menu == view.kind().menu ? " aria-current=true" : ""),
                   kind.menu);
  }
  return tag("nav class=menu aria-label=Pages", entries);
}

Html input(const std::string& attributes) { return Html::trusted("<input" + attributes + ">"); }

Html text_field(const std::string& label, const std::string& name, const std::string& value,
                const std::string& more = "") {
  return tag("label", label + input(attribute("name", name) + attribute("value", value) + more));
}

Html choice_field(const std::string& label, const std::string& name, Options options,
                  const std::string& value) {
  if (std::ranges::count(options, value, &Options::value_type::first) == 0)
    options.emplace_back(value, value);
  Html all;
  for (const auto& [own, shown] : options)
    all += tag("option" + attribute("value", own) + (own == value ? " selected" : ""), shown);
  return tag("label", label + tag("select" + attribute("name", name), all));
}

/// The log leads to the earlier ones.
Options latest_commits(const View& view) {
  constexpr size_t kMostCommits = 100;
  Options options{{"", "The latest"}};
  const std::vector<Commit>& commits = view.ledger().commits();
  for (auto commit = commits.rbegin(); commit != commits.rend() && options.size() <= kMostCommits; ++commit) {
    const std::string time = view.calendar().format(Instant{commit->seal.posix_seconds});
    options.emplace_back(
        std::to_string(commit->end()),
        fmt::format("{} events: {} {}, {}", grouped(commit->end()), time.substr(0, 10), time.substr(11, 5),
                    view.ledger().notes_of(commit->first()).reason.command));
  }
  return options;
}

Html known_parties(const Edition& edition) {
  std::set<std::string> names;
  for (const Statement& statement : edition.catalog.statements().all())
    names.insert(statement.party.names().begin(), statement.party.names().end());
  for (const billing::Issue& issue : edition.invoices.issues()) {
    for (const billing::Invoice& invoice : issue.invoices) names.insert({invoice.payer, invoice.payee});
  }
  Html options;
  for (const std::string& name : names) options += tag("option" + attribute("value", name), {});
  return tag("datalist id=parties", options);
}

/// Those of one parameter; none if it is no filter.
Html fields_for(const View& view, const std::string& name) {
  const Address& address = view.address();
  Html fields;
  if (name == "party") {
    for (const std::string& value : address.all(name))
      fields += text_field("Party", name, value, " list=parties size=14");
    return fields +
           text_field(address.has(name) ? "Its other name" : "Party", name, "", " list=parties size=14") +
           known_parties(view.edition());
  }
  if (name == "charge" && (address.has(name) || !address.has("line"))) {
    Options charges{{"", "All"}};
    for (const std::string& charge : view.edition().catalog.charge_names())
      charges.emplace_back(charge, charge);
    std::ranges::sort(charges);
    for (const std::string& value : address.has(name) ? address.all(name) : Strings{""})
      fields += choice_field("Charge", name, charges, value);
    return fields;
  }
  if (name == "subject") return text_field("Subject", name, address.get(name), " size=16");
  if (name == "counterparty" && address.has(name))
    return text_field("Counterparty", name, address.get(name), " size=12");
  if (name == "period")
    return text_field("Period", name, address.get(name),
                      " size=21" + attribute("placeholder", "YYYY-MM or DAY..DAY"));
  // An invoice's lines, and what lies between two invoices, have their own points.
  const bool has_own_point = (address.has("invoice") && contains(view.kind().optional, "invoice")) ||
                             address.has("later") || address.has("true-up");
  if (name == "as-of" && (!has_own_point || address.has(name)))
    return choice_field("As of", name, latest_commits(view), address.get(name));
  return {};
}

Html filters_of(const View& view) {
  Html fields;
  Html kept;
  std::vector<std::pair<std::string, Html>> printed;
  for (const Strings* names : {&view.kind().required, &view.kind().optional}) {
    for (const std::string& name : *names) {
      const Html own = fields_for(view, name);
      fields += own;
      if (!view.address().has(name)) continue;
      if (!own.markup().empty()) printed.emplace_back(name, join(view.address().all(name)));
      // Under other filters a group's number would mean another group.
      if (own.markup().empty() && name != "group")

        kept +=
            input(" type=hidden" + attribute("name", name) + attribute("value", view.address().get(name)));
    }
  }
  if (fields.markup().empty()) return {};
  return tag("form aria-label=Filters" + attribute("action", view.kind().path),
             kept + fields + tag("button", "Show")) +
         tag("div class=print", documents::facts(printed));
}

}  // namespace

documents::Surroundings surroundings_of(View& view) {
  Html warnings = documents::warning_boxes(view.edition().ledger.doubts());
  if (view.kind().path != "/" && !view.known_damage().empty())
    warnings += tag("p class=warning",
                    "This ledger does not verify. " + link(Address("/"), "The overview says why") + ".");
  if (const std::string point = view.address().get("as-of");
      !point.empty() && parse_count(point) != view.ledger().size())
    warnings +=
        tag("p class=past", fmt::format("What follows is as of {}. The ledger now has {}. ", point,
                                        count_of(view.ledger().size(), "event")) +
                                link(view.address().without("as-of").without("group"), "Show the latest"));
  if (view.is_incomplete())
    warnings +=
        tag("p class=remark role=status",
            "This page loads itself again until all of it is computed. You may open others meanwhile.");
  return {menu_of(view), warnings + filters_of(view), view.is_incomplete()};
}

}  // namespace tieout::explorer
