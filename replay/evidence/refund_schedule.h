#pragma once
// What refund reports show, by customer and month, on a page and in a workbook.

#include "replay/billing/refund_months.h"
#include "replay/documents/html.h"
#include "replay/documents/spreadsheet.h"

namespace tieout::evidence {

/// What the two sides are called.
struct ScheduleWords {
  std::string before;
  std::string after;
};

/// One customer's quantities and amounts by month and charge; then its payments, principal and interest by
/// quarter.
documents::Html schedule_tables(const billing::RefundMonths& months, const ScheduleWords& words);
/// The same in one table, with live totals.
documents::Sheet schedule_sheet(const std::map<std::string, const billing::RefundMonths*>& customers,
                                const ScheduleWords& words);

}  // namespace tieout::evidence
