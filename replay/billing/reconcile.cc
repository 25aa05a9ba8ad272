#include "replay/billing/reconcile.h"

#include "replay/billing/statement_rows.h"

namespace tieout::billing {
namespace {

/// Both sides' amounts by charge and subject.
struct Sides {
  std::optional<Decimal> billed;
  std::optional<Decimal> computed;
  uint32_t billed_rows = 0;

  void add(const Sides& more) {
    if (more.billed) billed = billed.value_or(Decimal()) + *more.billed;
    if (more.computed) computed = computed.value_or(Decimal()) + *more.computed;
    billed_rows += more.billed_rows;
  }
};
using Sheet = std::map<std::string, Sides>;

Period span_of(Grain grain, Hour hour, const Calendar& calendar) {
  if (grain == Grain::hour) return Period::of(hour);
  const Day day = calendar.day_of(hour);
  return grain == Grain::day
             ? Period::of_days(day, day, calendar)
             : Period::of_days(day.month_start(), day.month_start().plus_months(1) - 1, calendar);
}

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
  const Period period = request.query.period;
  StatementRows theirs(books, request);
  for (inputs::GivenFile& file : statement) theirs.read(file);
  theirs.diagnostics.require_clean();
  Reconciliation result;
  result.by = theirs.grain();
  if (!period.holds(span_of(result.by, period.start, calendar)) ||
      !period.holds(span_of(result.by, period.end - 1, calendar))) {
    refuse("totals by {0} need a period of whole {0}s.", name_of(result.by));
  }
  const bool by_subject = theirs.has_subjects || theirs.staging.tables().empty();
  if (!by_subject)
    theirs.diagnostics.notice("subjects",
                              "the statement names no subjects, so each charge was compared in total. "
                              "--column subject=NAME reads them from another column");
  const ingest::Staging::Buckets none;
  const auto& buckets = theirs.staging.tables().empty() ? none : theirs.staging.tables().begin()->second;

  Settlement settlement(books, request.query);
  const auto gather = [&](Worker& worker, Hour hour, Sheet& sheet, Remarks& remarks) {
    sheet.clear();
    for (const Line& line : settlement.lines(worker, hour, remarks)) {
      sheet
          .try_emplace(sheet.end(),
                       line.charge->name + kKeySeparator + std::string(by_subject ? line.subject : ""))
          ->second.add({{}, line.amount.dollars()});
    }
    std::vector<Bytes> buffers;
    std::vector<ingest::StagedRow> rows;
    if (buckets.contains(hour.number)) theirs.staging.read(buckets.at(hour.number), buffers, rows);
    for (const ingest::StagedRow& row : rows) {
      const Decimal amount = cells::number_of(cells::Reader(row.cells, 0).head());
      sheet[std::string(row.key)].add({request.negate ? -amount : amount, {}, 1});
    }
  };
  Sheet open;
  const auto compare = [&](Hour hour, Sheet& sheet) {
    if (open.empty()) open.swap(sheet);
    for (const auto& [key, sides] : sheet) open[key].add(sides);
    const Period span = span_of(result.by, hour, calendar);
    if (hour + 1 != span.end) return;
    for (const auto& [key, sides] : open) {
      const size_t separator = key.find(kKeySeparator);
      const Discrepancy found{span, key.substr(0, separator), key.substr(separator + 1), sides.billed,
                              sides.computed};
      ++result.compared;
      result.billed = result.billed + sides.billed.value_or(Decimal());
      result.computed = result.computed + sides.computed.value_or(Decimal());
      if (sides.billed_rows > 1 && !request.by) {
        theirs.diagnostics.notice("repeated",
                                  fmt::format("the statement has {} rows for {} at {}, which were added up",
                                              sides.billed_rows, show_key(key), span.to_string(calendar)));
      }
      if (found.difference().abs() > request.tolerance) {
        take(found);
      } else if (!found.difference().is_zero()) {
        ++result.tolerated;
        result.tolerated_sum = result.tolerated_sum + found.difference();
      }
    }
    open.clear();
  };
  const Remarks remarks = settlement.run<Sheet>(gather, compare);
  require_complete(remarks.gaps, books, "Ingest them, or limit the comparison with --rule or --party.");
  if (result.compared == 0)
    refuse(
        "neither the statement nor the ledger has a line to compare. Check the file, the period and any "
        "--party.");
  theirs.note_left_out();
  result.notices = theirs.diagnostics.notices();
  for (const std::string& notice : settlement.skipped(false)) result.notices.push_back(notice);
  std::ranges::move(remarks.texts(calendar), std::back_inserter(result.notices));
  return result;
}

}  // namespace tieout::billing
