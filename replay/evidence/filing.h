#pragma once
// A folder to attach to a refund report: a page, a workbook, bundles and a signed manifest.

#include "replay/billing/refunds.h"
#include "replay/evidence/reproduction.h"

namespace tieout::evidence {

/// The folder appears whole or not at all. It carries the reproduction's warnings and those of the result.
billing::Refunds make_filing(const Ledger& ledger, const billing::RefundTerms& terms,
                             const Reproduction& reproduction, const SigningKey& key, const Path& folder);

/// What the page and the workbook both show.
struct FilingContent {
  const billing::RefundTerms& terms;
  const billing::Refunds& refunds;
  const Reproduction& reproduction;
  std::string origin;
  std::string period;
  Strings method;
  Strings warnings;
  /// By customer, its bundles' paths.
  std::map<std::string, Strings> evidence;
};
std::string filing_page(const FilingContent& content);
Bytes filing_workbook(const FilingContent& content);

}  // namespace tieout::evidence
