#include "replay/ferc/stated_rows.h"

#include <algorithm>

#include "ledger/format/damage.h"
#include "replay/audit/line_quantities.h"
#include "replay/audit/vocabulary.h"

namespace tieout::ferc {
namespace {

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
  std::map<std::string, QuantitySigns, std::less<>> evidence;
  for (const Part& part : parts_) {
    for_each_hour<HourRows>(
        part.statement->period, threads, [&](Hour hour, HourRows& rows) { part.rows->read(hour, rows); },
        [&](Hour, HourRows& rows) {
          for (const StatementRow& row : rows.rows) {
            if (period.overlaps(row.span) && !period.holds(row.span) && !row.amount.is_zero())
              refuse("{}: this total reaches beyond the period. Give a period that holds it.",
                     part.rows->describe(row.place));
            auto seen = evidence.find(row.code);
            if (seen == evidence.end()) seen = evidence.emplace(row.code, QuantitySigns()).first;
            seen->second.add(row, part.statement->as_billed(row.amount));
          }
        });
  }
  for (Part& part : parts_) {
    for (auto& [name, code] : part.codes) {
      code.signs = evidence[name];
      code.signs.decide(ours_count_sales(code.charges, books, period_.first_day(books.calendar())));
    }
  }
}

std::vector<StatedRow> StatedRows::read(Hour hour) const {
  std::deque<HourRows> held;
  std::map<std::tuple<std::string, std::string_view, Hour>, std::vector<audit::RowOfLine>> lines;
  for (const Part& part : parts_) {
    part.rows->read(hour, held.emplace_back());
    for (const StatementRow& row : held.back().rows) {
      const auto code = part.codes.find(row.code);
      if (code == part.codes.end())
        damaged(row.place.event, Fault::malformed_event, "its statement does not count it");
      const auto ours = part.subjects.find(row.subject);
      lines[{code->second.name(), ours == part.subjects.end() ? row.subject : ours->second, row.span.end}]
          .push_back({held.size() - 1, &row});
    }
  }
  std::vector<StatedRow> found;
  for (auto& [line, rows] : lines) {
    count_quantities_once(rows);
    for (const auto& [index, row, quantity, joins_another] : rows) {
      const Part& part = parts_[index];
      const StatedCode& code = part.codes.find(row->code)->second;
      const Decimal paid = part.statement->as_billed(row->amount);
      if (joins_another && row->quantity) has_repeats_ = true;
      found.push_back({&code, std::string(std::get<1>(line)), row->span, paid,
                       quantity ? std::optional(code.signs.bought(*quantity, row->rate, paid)) : std::nullopt,
                       joins_another ? std::nullopt : row->rate, part.statement->adjusts, joins_another,
                       part.rows.get(), row->place});
    }
  }
  return found;
}

Strings StatedRows::notices(const std::set<std::string>& codes) const {
  const std::string& id = parts_.back().statement->id;
  std::set<std::string> texts;
  for (const Part& part : parts_) {
    for (const auto& [written, code] : part.codes) {
      if (code.signs.is_guess() && codes.contains(written))
        texts.insert(fmt::format(
            "warning: statement {} does not show whether a positive quantity of {} is bought or sold. It was "
            "read as {}. Rows with their rates would show it.",
            id, written, code.signs.counts_sales() ? "sold" : "bought"));
    }
  }
  if (has_repeats_)
    texts.insert(
        fmt::format("statement {} gives some quantities again, under another code or in an adjustment. Each "
                    "counts once, and the money is taken as a part of its price.",
                    id));
  return {texts.begin(), texts.end()};
}

std::vector<const StatedCode*> StatedRows::codes() const {
  std::vector<const StatedCode*> all;
  for (const Part& part : parts_) {
    for (const auto& entry : part.codes) all.push_back(&entry.second);
  }
  return all;
}

}  // namespace tieout::ferc
