#pragma once
// One function for each file in cli/commands.

#include "cli/command.h"

namespace tieout::cli {

Command account_command();
Command audit_command();
Command bundle_command();
Command calendar_command();
Command checker_command();
Command checkpoint_command();
Commands cosign_commands();
Command demo_command();
Command diff_command();
Commands dispute_commands();
Command eqr_command();
Command explain_command();
Commands export_commands();
Command filing_command();
Command findings_command();
Command history_command();
Commands ingest_commands();
Command init_command();
Command interest_command();
Command invoice_command();
Command journal_command();
Command keygen_command();
Commands keys_commands();
Command log_command();
Commands manual_commands();
Command reconcile_command();
Command replay_command();
Command report_command();
Commands rules_adopt_commands();
Commands rules_change_commands();
Command rules_check_command();
Commands rules_read_commands();
Command serve_command();
Command sign_command();
Command source_command();
Commands statement_change_commands();
Commands statement_read_commands();
Command status_command();
Command tables_command();
Commands timestamp_commands();
Command totals_command();
Command values_command();
Command verify_command();
Command workpaper_command();

}  // namespace tieout::cli
