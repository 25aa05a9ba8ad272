#include "cli/commands/all.h"

namespace tieout::cli {
namespace {

Commands joined(std::initializer_list<Commands> groups) {
  Commands all;
  for (const Commands& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

}  // namespace

const std::vector<Topic>& topics() {
  static const std::vector<Topic> all{
      {"Start", {demo_command(), keygen_command(), init_command(), status_command(), serve_command()}},
      {"Inputs", joined({{tables_command()}, ingest_commands(), {history_command(), source_command()}})},
      {"Audit a bill", joined({statement_change_commands(),
                               statement_read_commands(),
                               {reconcile_command(), audit_command()},
                               dispute_commands(),
                               {account_command(), interest_command()}})},
      {"Settle",
       {replay_command(), totals_command(), explain_command(), findings_command(), values_command()}},
      {"Rules", joined({rules_read_commands(),
                        {rules_check_command()},
                        rules_change_commands(),
                        rules_adopt_commands(),
                        {calendar_command()}})},
      {"Issue invoices", {invoice_command(), diff_command()}},
      {"Evidence", {bundle_command(), report_command(), workpaper_command(), checker_command()}},
      {"File with FERC", {eqr_command(), journal_command(), filing_command()}},
      {"Trust", joined({{verify_command(), log_command(), checkpoint_command(), sign_command()},
                        keys_commands(),
                        cosign_commands(),
                        timestamp_commands(),
                        export_commands()})},
      {"Help", manual_commands()},
  };
  return all;
}

const OptionList& common_options() {
  static const OptionList options{
      {"--ledger", "DIR", "The ledger's folder (or set TIEOUT_LEDGER)"},
      {"--key", "FILE",
       "The key that signs: a private one, or the .pub of one in ssh-agent (or set TIEOUT_KEY)"},
      {"--sign-command", "COMMAND",
       "What signs for that .pub in place of ssh-agent (or set TIEOUT_SIGN_COMMAND)"},
      {"--trust", "FILE.pub",
       "The root key that the ledger or evidence must come from (or set TIEOUT_TRUST)"},
      {"--format", "table|csv|json", "How to print data; table by default"},
      {"--threads", "N", "How many cores to use; all by default"},
  };
  return options;
}

OptionList options_of(const Command& command) {
  OptionList options = command.options;
  for (const Option& option : common_options()) {
    if (std::ranges::count(options, option.name, &Option::name) == 0) options.push_back(option);
  }
  return options;
}

}  // namespace tieout::cli
