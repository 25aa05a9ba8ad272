#include "replay/audit/pairing.h"

namespace tieout::audit {
namespace {

/// A code may have a slash in it, which a selector takes for the end of the charge.
bool has_same_names(const Selector& selector, std::string_view group, std::string_view subject) {
  return group.find('/') != std::string_view::npos &&
         selector.charge + "/" + selector.subject ==
             fmt::format("{}/{}", group, selector.subject.ends_with("/*") ? "*" : subject);
}

}  // namespace

void OurSide::add(const OurSide& more) {
  lacks_input = lacks_input || more.lacks_input;
  if (more.lines == 0) return;
  const bool is_first = lines == 0;
  quantity = is_first                    ? more.quantity
             : quantity && more.quantity ? std::optional(*quantity + *more.quantity)
                                         : std::nullopt;
  rate = is_first || rate == more.rate ? more.rate : std::nullopt;
  net += more.net;
  lines += more.lines;
  is_only_paid = is_only_paid && more.is_only_paid;
}

bool touches(const Selector& selector, const ChargeGroup& group, std::string_view subject,
             const Strings& subjects, Period span) {
  if (!selector.period.overlaps(span)) return false;
  return has_same_names(selector, group.name, subject) ||
         ((selector.takes_charge(group.name) || contains(group.charges, selector.charge)) &&
          (selector.takes_subject(subject) || subjects.empty() || contains(subjects, selector.subject)));
}

bool holds(const Selector& selector, const Pairing& pairing) {
  return selector.period.holds(pairing.span) &&
         (has_same_names(selector, pairing.group->name, pairing.subject) ||
          (selector.takes_charge(pairing.group->name) && selector.takes_subject(pairing.subject)));
}

}  // namespace tieout::audit
