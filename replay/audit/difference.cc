#include "replay/audit/difference.h"

namespace tieout::audit {

const Strings& cause_words() {
  static const Strings words{"unchecked",  "missing", "unexpected", "duplicate", "sign",   "rounding",
                             "superseded", "shifted", "quantity",   "rate",      "unknown"};
  return words;
}

const Strings& difference_columns() {
  static const Strings names{"line",     "start",      "charge", "subject", "billed",
                             "computed", "difference", "end",    "cause"};
  return names;
}

Strings difference_values(const Difference& difference, const Calendar& calendar) {
  const Pairing& pairing = difference.pairing;
  return {pairing.name(calendar),
          calendar.format(pairing.span.start),
          pairing.group->name,
          pairing.shown_subject(),
          pairing.billed.amount.to_string(2),
          pairing.is_unchecked ? "" : pairing.computed().to_string(2),
          pairing.is_unchecked ? "" : pairing.difference().to_string(2),
          calendar.format(pairing.span.end),
          difference.describe()};
}

}  // namespace tieout::audit
