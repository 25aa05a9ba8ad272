#pragma once

#include "cli/trust/trusted_ledger.h"
#include "replay/catalog/catalog.h"

namespace tieout::cli {

/// The ledger, open for writing unless this is a dry run.
class WriteTarget {
 public:
  explicit WriteTarget(const Args& args)
      : writer_(args.has("--dry-run") ? nullptr : std::make_unique<TrustedWriter>(args)),
        reader_(writer_ ? nullptr : std::make_unique<TrustedLedger>(args)),
        catalog_(ledger()) {}

  const Ledger& ledger() const { return writer_ ? writer_->ledger() : *reader_; }
  const Catalog& catalog() const { return catalog_; }
  Writer* writer() const { return writer_.get(); }

 private:
  std::unique_ptr<TrustedWriter> writer_;
  std::unique_ptr<TrustedLedger> reader_;
  Catalog catalog_;
};

}  // namespace tieout::cli
