#pragma once
// Input events as the rows that would be ingested.

#include "replay/ingest/held.h"

namespace tieout::cli {

/// The time columns, then the table's own, marked for a Listing.
Strings input_columns(const Table& table);
/// A retraction gives one row with empty values.
std::vector<Strings> input_rows(const Table& table, const ingest::HeldInput& input, const Calendar& calendar);

}  // namespace tieout::cli
