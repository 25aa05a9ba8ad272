#pragma once

#include "cli/output/listing.h"
#include "replay/audit/reconcile.h"

namespace tieout::cli {

/// "Statement S1 from NYISO to ACME, for 2010-11: 2 rows for $5.00."
std::string describe_statement(const Statement& statement, const Calendar& calendar);
/// Its codes, each with its rows, its amount and the charges of ours that it stands for.
void print_codes(const Statement& statement, const Books& books, Format format);
/// As text: their rows, both figures, and the cause of any difference.
void print_examined(const audit::Examined& examined, const billing::PastBooks& now);
/// For a difference that is superseded: the ledger's size before the change that the issuer lacked.
std::optional<uint64_t> agreed_as_of(const audit::Examined& examined, const EventSource& events);

}  // namespace tieout::cli
