#include "replay/evidence/paired_lines.h"

namespace tieout::evidence {
namespace {

/// A zero line is there only if its pairing is of one hour and names its subject.
std::vector<LineId> lines_in(Settlement& settlement, const audit::Pairing& pairing) {
  const Books& books = settlement.books();
  const std::vector<std::string_view> subjects(pairing.subjects.begin(), pairing.subjects.end());
  const bool with_zeros = pairing.span.hours() == 1 && !subjects.empty();
  std::vector<LineId> lines;
  for (Hour hour = pairing.span.start; hour < pairing.span.end; ++hour) {
    const std::shared_ptr<Worker> worker = settlement.borrow_worker(hour);
    const Day day = books.calendar().day_of(hour);
    for (const std::string& charge : pairing.group->charges) {
      if (!contains(settlement.charging_rules(), rule_of_charge(books, charge, day))) continue;
      for (const Line& line : settlement.lines(*worker, find_charge(books, charge, day), hour, subjects)) {
        if (with_zeros || !line.amount.is_zero()) lines.push_back({charge, std::string(line.subject), hour});
      }
    }
  }
  return lines;
}

}  // namespace

std::vector<RowsAndLines> rows_and_lines(const Books& books, const Statement& statement,
                                         const std::vector<audit::Examined>& examined,
                                         const std::vector<LineId>& wanted, LineBudget budget) {
  Settlement settlement(books, audit::terms_of(books, statement, 1).query);
  std::vector<RowsAndLines> all;
  for (const audit::Examined& one : examined) {
    const audit::Pairing& pairing = one.pairing;
    RowsAndLines& found = all.emplace_back();
    for (const audit::PairedRow& row : pairing.billed.rows) found.rows.push_back(row.place);
    found.is_whole = !pairing.is_unchecked && pairing.ours.lines <= std::min(budget.each, budget.all);
    if (found.is_whole) {
      found.lines = lines_in(settlement, pairing);
      budget.all -= pairing.ours.lines;
    } else if (pairing.ours.lines > 0) {
      std::ranges::copy_if(wanted, std::back_inserter(found.lines), [&](const LineId& id) {
        const auto line = pairing.covers(id) ? find_line(books, id) : std::nullopt;
        return line && line->concerns(statement.party) && line->concerns(Party(statement.issuer));
      });
    }
    if (found.rows.empty() && found.lines.empty()) all.pop_back();
  }
  return all;
}

}  // namespace tieout::evidence
