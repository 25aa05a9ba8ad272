#pragma once
// The ledger as its folder now stands.

#include "cli/trust/trusted_ledger.h"
#include "replay/billing/register.h"

namespace tieout::explorer {

/// Pages take only names, dates and links from it. Their figures come from commands.
struct Edition {
  Edition(const cli::Args& args, uint64_t serial)
      : number(serial), ledger(args), books(ledger), invoices(ledger) {}

  uint64_t number;
  cli::TrustedLedger ledger;
  Books books;
  const Catalog& catalog = books.catalog();
  billing::Register invoices;
};

/// Safe on several threads.
class Editions {
 public:
  /// `args` are those of `serve`, and must outlive it.
  explicit Editions(const cli::Args& args) : args_(args) {}

  /// A new one once any of the ledger's files has changed, whether by a commit or by damage. Throws as
  /// TrustedLedger does.
  std::shared_ptr<const Edition> current();

 private:
  const cli::Args& args_;
  std::mutex mutex_;
  std::set<std::string> files_;
  uint64_t count_ = 0;
  std::shared_ptr<const Edition> current_;
};

}  // namespace tieout::explorer
