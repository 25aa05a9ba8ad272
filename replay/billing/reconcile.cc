#include "replay/billing/reconcile.h"

#include "replay/billing/statement_rows.h"

namespace tieout::billing {
namespace {

/// Both sides' amounts for one charge, subject and span.
struct Sides {
  Period span;
  std::optional<Decimal> billed = {};
  uint32_t billed_rows = 0;
  RowPlace place = {};                        ///< of the first of those rows
  std::optional<Decimal> paid_by_party = {};  ///< with no party, all of our lines
  std::optional<Decimal> paid_to_party = {};
};
/// By charge and subject, so that a total over all subjects comes just before them.
using Sheet = std::map<std::string, Sides>;

void add_to(std::optional<Decimal>& sum, const std::optional<Decimal>& more) {
  if (more) sum = sum.value_or(Decimal()) + *more;
}

class Reconciler {
 public:
  Reconciler(const Calendar& calendar, const ReconcileRequest& request, StatementRows& theirs,
             const std::function<void(const Discrepancy&)>& take)
      : calendar_(calendar), request_(request), theirs_(theirs), take_(take) {
    result_.by = theirs.grain();
    const Period period = request.query.period;
    if (!period.holds(widened(Period::of(period.start))) ||
        !period.holds(widened(Period::of(period.end - 1))))
      refuse("totals by {0} need a period of whole {0}s.", name_of(result_.by.value_or(Grain::hour)));
  }

  /// Our lines of one hour, and their rows that start in it. Safe on several threads.
  void gather(Hour hour, std::span<const Line> lines, Sheet& sheet) const {
    sheet.clear();
    const Period span = widened(Period::of(hour));
    const std::string& party = request_.query.party;
    for (const Line& line : lines) {
      const std::string key =
          line.charge->name + kKeySeparator + std::string(theirs_.by_subject() ? line.subject : "");
      Sides& sides = sheet.try_emplace(sheet.end(), key, Sides{span})->second;
      add_to(line.payee == party && line.payer != party ? sides.paid_to_party : sides.paid_by_party,
             line.amount.dollars());
    }
    theirs_.for_each_starting(hour, [&](const StatementRow& row) {
      const Sides billed{result_.by ? span : row.span, request_.negate ? -row.amount : row.amount, 1,
                         row.place};
      if (!billed.span.holds(row.span))
        refuse("{}: this row reaches beyond one {}. Leave out --by, or give a longer one.",
               theirs_.describe(row.place), name_of(result_.by.value_or(Grain::hour)));
      add(sheet.try_emplace(std::string(row.key), Sides{billed.span}).first->second, billed);
    });
  }

  /// For each hour in order.
  void compare(Hour hour, Sheet& sheet) {
    if (open_.empty()) open_.swap(sheet);
    for (const auto& [key, sides] : sheet)
      add(open_.try_emplace(key, Sides{sides.span}).first->second, sides);
    for (auto entry = open_.begin(); entry != open_.end();) {
      auto next = std::next(entry);
      const bool is_total = entry->first.ends_with(kKeySeparator) && entry->second.billed;
      for (; is_total && next != open_.end() && next->first.starts_with(entry->first);
           next = open_.erase(next)) {
        if (next->second.billed) refuse_overlap(entry->second, next->second);
        add(entry->second, next->second);
      }
      if (entry->second.span.end == hour + 1) {
        close(entry->first, entry->second);
        open_.erase(entry);
      }
      entry = next;
    }
  }

  Reconciliation finish() {
    for (const auto& [charge, sums] : unexpected_) {
      const bool is_income = !request_.net && earned_.contains(charge) && !owed_.contains(charge);
      result_.billed = result_.billed + (is_income ? -sums.first : sums.first);
      result_.tolerated_sum = result_.tolerated_sum + (is_income ? -sums.second : sums.second);
    }
    return result_;
  }

 private:
  Period widened(Period span) const {
    return result_.by ? span_of(*result_.by, span.start, calendar_) : span;
  }

  [[noreturn]] void refuse_overlap(const Sides& a, const Sides& b) const {
    refuse(
        "{}: it overlaps {}, so the two cannot both be set against our lines. Remove one, or correct its "
        "times or subject.",
        theirs_.describe(std::max(a.place, b.place)), theirs_.describe(std::min(a.place, b.place)));
  }

  void add(Sides& sides, const Sides& more) const {
    if (more.billed && sides.billed && more.span != sides.span) refuse_overlap(sides, more);
    if (more.billed && !sides.billed) std::tie(sides.span, sides.place) = std::tie(more.span, more.place);
    sides.billed_rows += more.billed_rows;
    add_to(sides.billed, more.billed);
    add_to(sides.paid_by_party, more.paid_by_party);
    add_to(sides.paid_to_party, more.paid_to_party);
  }

  void close(const std::string& key, const Sides& sides) {
    const size_t separator = key.find(kKeySeparator);
    Discrepancy found{sides.span, key.substr(0, separator), key.substr(separator + 1), sides.billed,
                      sides.paid_by_party};
    // What the party is only paid keeps its lines' own sign, unless the statement is net.
    const bool is_income = sides.paid_to_party && !sides.paid_by_party && !request_.net;
    if (sides.paid_to_party) add_to(found.computed, is_income ? *sides.paid_to_party : -*sides.paid_to_party);
    ++result_.compared;
    result_.is_net = result_.is_net || sides.paid_to_party;
    if (sides.billed_rows > 1 && !request_.by) {
      theirs_.diagnostics.notice(
          "repeated", fmt::format("the statement has {} rows for {} at {}, which were added up",
                                  sides.billed_rows, show_key(key), sides.span.to_string(calendar_)));
    }
    const bool differs = found.difference().abs() > request_.tolerance;
    if (differs) take_(found);
    const Decimal tolerated = differs ? Decimal() : found.difference();
    result_.tolerated += tolerated.is_zero() ? 0U : 1U;
    if (!found.computed) {
      auto& [billed, passed] = unexpected_[found.charge];
      billed = billed + found.difference();
      passed = passed + tolerated;
      return;
    }
    (is_income ? earned_ : owed_).insert(found.charge);
    const auto add_net = [&](Decimal& sum, const Decimal& amount) {
      sum = sum + (is_income ? -amount : amount);
    };
    add_net(result_.billed, found.billed.value_or(Decimal()));
    add_net(result_.computed, *found.computed);
    add_net(result_.tolerated_sum, tolerated);
  }

  const Calendar& calendar_;
  const ReconcileRequest& request_;
  StatementRows& theirs_;
  const std::function<void(const Discrepancy&)>& take_;
  Reconciliation result_;
  Sheet open_;
  /// A row with no line of ours takes its side from its charge's other lines. By charge: billed, and
  /// tolerated.
  std::map<std::string, std::pair<Decimal, Decimal>> unexpected_;
  std::set<std::string> earned_;
  std::set<std::string> owed_;
};

}  // namespace

void ReconcileRequest::map(std::string_view mapping, std::string_view place) {
  const size_t space = mapping.find(' ');
  const size_t equals = mapping.find('=');
  const std::string_view kind = mapping.substr(0, space);
  if (equals == std::string_view::npos || equals < space ||
      !contains({"column", "charge", "subject"}, kind)) {
    refuse("{}: \"{}\" is not a mapping. Write column, charge or subject, then OURS=THEIRS.", place, mapping);
  }
  const std::string ours(trim(mapping.substr(space, equals - space)));
  const std::string theirs(trim(mapping.substr(equals + 1)));
  if (kind != "column") {
    (kind == "charge" ? charges : subjects)[theirs] = ours;
    return;
  }
  Strings settings = options.settings();
  settings.push_back(fmt::format("column={}={}", ours, theirs));
  options = inputs::Options(settings);
}

Reconciliation reconcile(const Books& books, std::vector<inputs::GivenFile> statement,
                         const ReconcileRequest& request,
                         const std::function<void(const Discrepancy&)>& take) {
  const Calendar& calendar = books.calendar();
  StatementRows theirs(books, request, statement);
  Reconciler reconciler(calendar, request, theirs, take);
  Settlement settlement(books, request.query);
  const Remarks remarks = settlement.run<Sheet>(
      [&](Worker& worker, Hour hour, Sheet& sheet, Remarks& said) {
        reconciler.gather(hour, settlement.lines(worker, hour, said), sheet);
      },
      [&](Hour hour, Sheet& sheet) { reconciler.compare(hour, sheet); });
  Reconciliation result = reconciler.finish();
  require_complete(remarks.gaps, books, "Ingest them, or limit the comparison with --rule or --party.");
  if (result.compared == 0)
    refuse(
        "neither the statement nor the ledger has a line to compare. Check the file, the period and any "
        "--party.");

  result.notices = theirs.diagnostics.notices();
  for (const std::string& notice : settlement.skipped(false)) result.notices.push_back(notice);
  std::ranges::move(remarks.texts(calendar), std::back_inserter(result.notices));
  return result;
}

}  // namespace tieout::billing
