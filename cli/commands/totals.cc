#include "replay/billing/totals.h"
#include "cli/books/comparison.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "cli/output/line_listing.h"

namespace tieout::cli {
namespace {

billing::Sums sums_of(const Args& args, const OpenBooks& open, const Query& query, const Strings& groupings) {
  Settlement settlement(open.books(), query);
  Remarks remarks;
  billing::Sums sums = billing::sum_lines(settlement, groupings, remarks);
  settle_remarks(args, remarks, open.books());
  for (const std::string& skipped : settlement.skipped(false))
    notice(args.has("--against") ? fmt::format("{}: {}", query.period.to_string(open.calendar()), skipped)
                                 : skipped);
  return sums;
}

/// The times under which a sum of the other period stands.
std::string times_of(const billing::Sum& sum, const Strings& groupings) {
  Strings times;
  for (size_t i = 0; i < sum.names.size(); ++i) {
    if (billing::is_time_grouping(groupings[i])) times.push_back(sum.names[i]);
  }
  return join(times, " ");
}

Exit run_totals(const Args& args) {
  const OpenBooks open(args);
  const Format format = format_of(args);
  const Strings groupings = args.has("--by") ? list_of_option(args, "--by") : Strings{"charge"};
  const Query query = with_line_filters(args, query_or_invoice(args, open));
  const size_t top = args.has("--top") ? count_of_option(args, "--top") : SIZE_MAX;
  const bool compares = args.has("--against");
  Query other = query;
  if (compares) other.period = Period::parse(args.get("--against"), open.calendar());

  billing::Sums sums = sums_of(args, open, query, groupings);
  const billing::Sums before = compares ? sums_of(args, open, other, groupings) : billing::Sums();
  billing::add_keys(sums, before, groupings, query.period, open.calendar());
  std::vector<const billing::Sums::value_type*> shown;
  Money total;
  for (const auto& entry : sums) {
    shown.push_back(&entry);
    total += entry.second.amount;
  }
  if (args.has("--top"))
    std::ranges::stable_sort(shown, std::greater<>(),
                             [](const auto* entry) { return entry->second.amount.abs(); });
  shown.resize(std::min(top, shown.size()));

  const bool names_other_times = compares && std::ranges::any_of(groupings, billing::is_time_grouping);
  Headings columns = text_headings(groupings);
  columns.insert(columns.end(), {numeric("lines"), in_dollars("amount")});
  if (compares) columns.insert(columns.end(), {in_dollars("before"), in_dollars("change")});
  if (names_other_times && format == Format::table) columns.emplace_back("against");
  Listing listing(format, columns);
  for (const auto* entry : shown) {
    const billing::Sum& sum = entry->second;
    Strings row = sum.names;
    row.insert(row.end(), {std::to_string(sum.lines), sum.amount.to_string()});
    const billing::Sum earlier = before.contains(entry->first) ? before.at(entry->first) : billing::Sum();
    if (compares)
      row.insert(row.end(), {earlier.amount.to_string(), (sum.amount - earlier.amount).to_string()});
    if (names_other_times && format == Format::table) row.push_back(times_of(earlier, groupings));
    listing.add(row);
  }
  listing.finish("No lines.");
  if (format == Format::table && !sums.empty() && !query.party.empty()) say(describe_net(query.party, total));
  if (format == Format::table && !sums.empty() && query.party.empty() && !contains(groupings, "party"))
    say(fmt::format("In all, {}, whoever pays. --party NAME gives one party's net.", total.pretty()));
  note_if_filtered_out(args, sums.size(), open.books(), query.period);
  return Exit::done;
}

}  // namespace

Command totals_command() {
  return {"totals", "Sum lines by month, week, charge, zone or party",
          "totals --period 2010-Q4 --by month,charge --party ACME",
          OptionList{period_option(Option::optional),
                     {"--by", "A,B",
                      join(billing::standard_groupings()) + ", or a key such as zone; charge by default",
                      Option::repeated},
                     {"--top", "N", "Only the N largest by size, the largest first"},
                     {"--against", "P", "Set them against another period"},
                     {"--invoice", "ID", "The lines that this invoice billed"},
                     {"--partial", "", "Sum what can be computed despite missing inputs"}} +
              line_filter_options() + filter_options() + what_if_options(),
          run_totals};
}

}  // namespace tieout::cli
