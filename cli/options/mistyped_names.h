#pragma once
// A mistyped --party or --subject finds nothing, which looks like a true result.

#include "cli/command.h"
#include "replay/engine/settlement.h"

namespace tieout::cli {

/// Says so, with the nearest name, if the party or subject is not in `known`, on an invoice, or on any line
/// of the period. With no period, the last day of each table stands in. False if there is nothing to say.
bool note_unknown_names(const Args& args, const Books& books, std::optional<Period> period, Names known = {});
/// The same where a command `found` nothing, which gets a notice even if the names are known.
void note_if_filtered_out(const Args& args, uint64_t found, const Books& books, std::optional<Period> period,
                          Names known = {});

}  // namespace tieout::cli
