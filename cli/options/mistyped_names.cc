#include "cli/options/mistyped_names.h"

#include "cli/output/terminal.h"
#include "replay/billing/register.h"

namespace tieout::cli {
namespace {

std::vector<Period> last_days(const Books& books) {
  std::set<Day> days;
  for (const auto& [name, table] : books.catalog().tables()) {
    const std::vector<BlockRef> blocks = books.events().find(name, TimeRange::all());
    if (blocks.empty() || !is_hourly(table->grain)) continue;
    const BlockRef& last =
        *std::ranges::max_element(blocks, {}, [](const BlockRef& block) { return block.range.to; });
    days.insert(books.calendar().day_of(Hour{last.range.to}));
  }
  std::vector<Period> periods;
  periods.reserve(days.size());
  for (const Day day : days) periods.push_back(Period::of_days(day, day, books.calendar()));
  return periods;
}

}  // namespace

bool note_unknown_names(const Args& args, const Books& books, std::optional<Period> period, Names known) {
  struct Filter {
    std::string_view kind;
    std::string name;
    const std::set<std::string>* known;
  };
  std::vector<Filter> filters;
  for (const std::string& name : args.all("--party")) filters.push_back({"party", name, &known.parties});
  for (const char* option : {"--from", "--counterparty"}) {
    if (args.has(option)) filters.push_back({"party", args.get(option), &known.parties});
  }
  if (args.has("--subject")) filters.push_back({"subject", args.get("--subject"), &known.subjects});
  const auto is_known = [&](const Filter& filter) { return filter.known->contains(filter.name); };
  if (std::ranges::all_of(filters, is_known)) return false;
  const billing::Register issued(books.events());
  for (const billing::Issue& issue : issued.issues()) {
    for (const billing::Invoice& invoice : issue.invoices)
      known.parties.insert({invoice.payer, invoice.payee});
    for (const std::string& entry : issue.run.subjects)
      known.subjects.insert(entry.substr(entry.find('/') + 1));
  }
  for (const Period part : period ? std::vector{*period} : last_days(books)) {
    Settlement settlement(books, {part});
    for (Hour hour = part.start; hour < part.end && !std::ranges::all_of(filters, is_known); ++hour)
      settlement.add_names(*settlement.borrow_worker(hour), hour, known);
  }
  for (const auto& filter : filters) {
    if (is_known(filter)) continue;
    constexpr size_t kNamed = 5;
    const Strings names(filter.known->begin(), filter.known->end());
    std::string hint = did_you_mean(filter.name, names);
    const auto longer = std::ranges::find_if(names, [&](const std::string& name) {
      return lower_case(name).starts_with(lower_case(filter.name));
    });
    if (hint.empty() && longer != names.end()) hint = fmt::format(" Did you mean {}?", *longer);
    if (hint.empty() && !names.empty()) hint = fmt::format(" The names are {}.", join_first(names, kNamed));
    notice(fmt::format("nothing was found for that {}, {}.{}", filter.kind, filter.name, hint));
  }
  return !std::ranges::all_of(filters, is_known);
}

void note_if_filtered_out(const Args& args, uint64_t found, const Books& books, std::optional<Period> period,
                          Names known) {
  // One of a company's names may find nothing while the others do.
  if ((found != 0 && args.all("--party").size() < 2) ||
      (!args.has("--party") && !args.has("--subject") && !args.has("--charge")) ||
      note_unknown_names(args, books, period, std::move(known)) || found != 0)
    return;
  if (args.has("--counterparty") || args.has("--charge")) {
    notice("nothing was found under all of those filters together, although the ledger knows each name.");
    return;
  }
  notice(fmt::format("nothing was found for that {}, although the ledger knows the name.",
                     !args.has("--subject") ? "party"
                     : args.has("--party")  ? "party and subject"
                                            : "subject"));
}

}  // namespace tieout::cli
