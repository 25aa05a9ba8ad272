#include "replay/engine/line.h"

namespace tieout {

const Strings& line_columns() {
  static const Strings names{"line",  "start",    "charge", "subject", "payer",
                             "payee", "quantity", "rate",   "amount"};
  return names;
}

Strings line_values(const OwnedLine& line, const Calendar& calendar) {
  return {line.id.to_string(calendar),
          calendar.format(line.id.start),
          line.id.charge,
          line.id.subject,
          line.payer,
          line.payee,
          line.quantity_text(),
          line.rate_text(),
          line.amount.to_string()};
}

}  // namespace tieout
