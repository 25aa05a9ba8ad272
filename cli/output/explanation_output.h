#pragma once

#include "cli/output/listing.h"
#include "replay/audit/reconcile.h"
#include "replay/trace/outline.h"

namespace tieout::cli {

/// A line's trace, a statement's rows for it, or both.
struct Explained {
  std::optional<trace::Explanation> ours;
  const audit::Examined* theirs = nullptr;
  std::vector<trace::OutlineLine> text = {};  ///< ours, for the table format and JSON
};

/// Texts in the table format, the inputs in CSV, and everything in JSON, which is a list if `is_list`. `now`
/// is needed only for a statement's rows, and `size` is the ledger's.
void print_explained(const std::vector<Explained>& all, bool is_list, Format format, const Calendar& calendar,
                     uint64_t size, const billing::PastBooks* now);

}  // namespace tieout::cli
