#pragma once
// The figures that `journal` and `eqr` are asked for.

#include "cli/books/out_file.h"
#include "replay/ferc/figures.h"
#include "replay/ferc/forms_rule.h"

namespace tieout::cli {

/// --period, --party, --as-of, --invoice, --statement and --head.
OptionList figures_options();

class OpenFigures {
 public:
  /// `command` and `out` are for the reproduction.
  OpenFigures(const Args& args, const Command& command, const std::string& out);

  const TrustedLedger& ledger() const { return ledger_; }
  const evidence::Reproduction& reproduction() const { return reproduction_; }
  const ferc::Figures& figures() const { return figures_; }
  ferc::FormsRule& forms() { return forms_; }
  /// Of each invoice or statement that has a later version, or covers only a part of the party's lines.
  Strings warnings() const;
  /// Says so if a --party is mistyped. `found` is how much the command found.
  bool note_unknown_names(uint64_t found) const;

 private:
  void choose_bills(const Args& args);

  const Args& args_;
  TrustedLedger ledger_;
  evidence::Reproduction reproduction_;
  billing::PastBooks past_;
  billing::Register issued_;
  ferc::FormsRule forms_;
  ferc::Figures figures_;
};

}  // namespace tieout::cli
