#include "replay/ferc/stated_rows.h"

#include <algorithm>

#include "ledger/format/damage.h"
#include "replay/audit/vocabulary.h"

namespace tieout::ferc {
namespace {

/// What one code's rows show of the sign that their issuer gives to a quantity.
struct DirectionEvidence {
  int64_t bought_at_a_price =
      0;  ///< rows with a positive rate that count purchases, less those that count sales
  int64_t positive_rates = 0;  ///< less the negative ones
  int64_t bought = 0;          ///< as the first, of all rows

  void add(const StatementRow& row, const Decimal& paid) {
    if (!row.quantity || row.quantity->is_zero() || paid.is_zero()) return;
    const int vote = (*row.quantity < Decimal()) == (paid < Decimal()) ? 1 : -1;
    bought += vote;
    if (row.rate && *row.rate > Decimal()) bought_at_a_price += vote;
    if (row.rate) positive_rates += *row.rate > Decimal() ? 1 : -1;
  }
};

/// Whether our own lines of these charges count what the party is paid for. Empty if they differ, or are not
/// ours.
std::optional<bool> ours_count_sales(const Strings& charges, const Books& books, Day day) {
  std::set<bool> found;
  for (const std::string& name : charges) {
    if (rule_of_charge(books, name, day).empty()) return std::nullopt;
    // A payer that the rule itself names is the operator.
    found.insert(find_charge(books, name, day).payer->body->literal != nullptr);
  }
  return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
}

}  // namespace

StatedRows::StatedRows(const Books& books, const Statement& statement, Period period, unsigned threads)
    : period_(statement.period) {
  const Strings known = books.catalog().charge_names();
  for (const Statement* one : books.catalog().statements().with_adjusted(statement)) {
    Part& part = parts_.emplace_back(Part{one, std::make_unique<RecordedRows>(books.events(), *one)});
    period_ = period_.joined(one->period);
    Mapping mapping = one->mapping;
    mapping.add_defaults(statement.mapping);
    for (const auto& [code, total] : one->codes) {
      const Strings charges = audit::charges_of(code, mapping, known);
      part.codes[code] = {code, charges.empty() ? Strings{code} : charges};
    }
    for (const Mapping::Entry& entry : mapping.entries()) {
      if (entry.kind == Mapping::Kind::subject) part.subjects.emplace(entry.theirs, entry.ours);
    }
  }
  find_directions(books, period, threads);
  period_ = period_.overlaps(period) ? period_.within(period) : Period{period.start, period.start};
}

void StatedRows::find_directions(const Books& books, Period period, unsigned threads) {
  std::map<std::string, DirectionEvidence, std::less<>> evidence;
  for (const Part& part : parts_) {
    for_each_hour<HourRows>(
        part.statement->period, threads, [&](Hour hour, HourRows& rows) { part.rows->read(hour, rows); },
        [&](Hour, HourRows& rows) {
          for (const StatementRow& row : rows.rows) {
            if (period.overlaps(row.span) && !period.holds(row.span) && !row.amount.is_zero())
              refuse("{}: this total reaches beyond the period. Give a period that holds it.",
                     part.rows->describe(row.place));
            auto seen = evidence.find(row.code);
            if (seen == evidence.end()) seen = evidence.emplace(row.code, DirectionEvidence()).first;
            seen->second.add(row, part.statement->as_billed(row.amount));
          }
        });
  }
  for (Part& part : parts_) {
    for (auto& [name, code] : part.codes) {
      const DirectionEvidence& seen = evidence[name];
      // Rates that are mostly negative may be prices with their signs turned, and show nothing.
      code.counts_sales = seen.positive_rates > 0 && seen.bought_at_a_price != 0
                              ? seen.bought_at_a_price < 0
                              : ours_count_sales(code.charges, books, period_.first_day(books.calendar()))
                                    .value_or(seen.bought < 0);
    }
  }
}

std::vector<StatedRow> StatedRows::read(Hour hour) const {
  std::vector<StatedRow> found;
  HourRows held;
  for (const Part& part : parts_) {
    part.rows->read(hour, held);
    for (const StatementRow& row : held.rows) {
      const auto code = part.codes.find(row.code);
      if (code == part.codes.end())
        damaged(row.place.event, Fault::malformed_event, "its statement does not count it");
      const auto ours = part.subjects.find(row.subject);
      found.push_back({&code->second, std::string(ours == part.subjects.end() ? row.subject : ours->second),
                       row.span, part.statement->as_billed(row.amount),
                       row.quantity && code->second.counts_sales ? -*row.quantity : row.quantity, row.rate,
                       part.statement->adjusts, part.rows.get(), row.place});
    }
  }
  return found;
}

std::vector<const StatedCode*> StatedRows::codes() const {
  std::vector<const StatedCode*> all;
  for (const Part& part : parts_) {
    for (const auto& entry : part.codes) all.push_back(&entry.second);
  }
  return all;
}

}  // namespace tieout::ferc
