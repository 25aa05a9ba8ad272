#include "cli/output/difference_listing.h"

namespace tieout::cli {

DifferenceListing::DifferenceListing(Format format, const Calendar& calendar, size_t limit, bool only_groups)
    : format_(format),
      calendar_(calendar),
      limit_(only_groups ? 0 : limit),
      only_groups_(only_groups),
      each_(format, format == Format::table ? Headings{"line", in_dollars("billed"), in_dollars("computed"),
                                                       in_dollars("difference"), "cause"}
                                            : text_headings(audit::difference_columns())) {}

void DifferenceListing::add(const audit::Difference& difference) {
  const audit::Pairing& pairing = difference.pairing;
  if (format_ == Format::table || only_groups_ || pairing.is_unchecked) groups_.add(difference);
  if (format_ != Format::table && !only_groups_) each_.add(difference_values(difference, calendar_));
  if (format_ != Format::table || pairing.is_unchecked) return;
  ++checked_;
  largest_.offer(pairing.difference().abs(), limit_, [&] {
    return Strings{pairing.name(calendar_), pairing.billed.amount.to_string(2),
                   pairing.computed().to_string(2), pairing.difference().to_string(2), difference.describe()};
  });
}

void DifferenceListing::print_groups() const {
  const bool is_table = format_ == Format::table;
  Listing listing(
      format_, is_table ? Headings{"lines", numeric("count"), in_dollars("billed"), in_dollars("computed"),
                                   in_dollars("difference"), "cause"}
                        : Headings{"lines", "count", "billed", "computed", "difference", "cause", "largest"});
  for (const audit::DifferenceGroup& group : listed_) {
    const bool is_checked = group.cause != audit::Cause::unchecked;
    Strings row{group.within.to_string(calendar_),
                std::to_string(group.count),
                group.billed.to_string(2),
                is_checked ? group.computed.to_string(2) : "",
                is_checked ? group.difference().to_string(2) : "",
                fmt::format("{}: {}", word_of(group.cause), group.pattern)};
    if (is_table && group.count > 1) {
      const Period period = group.within.period;
      row[0] = Selector{group.within.charge, group.within.subject,
                        Period::of_days(period.first_day(calendar_), period.last_day(calendar_), calendar_)}
                   .to_string(calendar_);
    }
    if (!is_table) row.push_back(group.largest.to_string(calendar_));
    listing.add(row);
  }
  listing.finish();
}

void DifferenceListing::finish() {
  listed_ = groups_.list();
  if (format_ == Format::table || only_groups_) print_groups();
  if (format_ != Format::table && !only_groups_) each_.finish();
  const auto has_several = [](const audit::DifferenceGroup& group) {
    return group.count > 1 && group.cause != audit::Cause::unchecked;
  };
  if (format_ != Format::table || largest_.empty() || std::ranges::none_of(listed_, has_several)) return;
  say("");
  for (const auto& entry : largest_) each_.add(entry.second);
  each_.finish();
  if (checked_ > limit_) say_how_many_more(checked_ - limit_, "smaller difference");
}

Strings DifferenceListing::unchecked() const {
  Strings charges;
  for (const audit::DifferenceGroup& group : listed_) {
    if (group.cause == audit::Cause::unchecked)
      charges.push_back(fmt::format("{} ({})", group.within.charge, pretty_dollars(group.billed)));
  }
  return charges;
}

}  // namespace tieout::cli
