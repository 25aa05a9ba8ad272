#include "replay/engine/line.h"

#include <algorithm>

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

const Line* line_among(std::span<const Line> lines, const LineId& id) {
  using Key = std::pair<std::string_view, std::string_view>;
  const auto key = [](const Line& line) { return Key(line.charge->name, line.subject); };
  const auto found = std::ranges::lower_bound(lines, Key(id.charge, id.subject), {}, key);
  return found != lines.end() && key(*found) == Key(id.charge, id.subject) ? &*found : nullptr;
}

}  // namespace tieout
