#pragma once
// The signed folder that goes to an auditor: a page, a workbook, two listings and bundles.

#include "ledger/proof/timestamp.h"
#include "replay/audit/audit.h"
#include "replay/evidence/reproduction.h"

namespace tieout::evidence {

struct WrittenAudit {
  audit::Audit audit;
  Strings conclusion;
  Strings warnings;  ///< beside the reproduction's
};

/// `now` is as of the reproduction's head. The folder appears whole or not at all. The result points into the
/// books. Unless `authorities` is empty, only their timestamps are cited.
WrittenAudit make_audit(const billing::PastBooks& now, const audit::AuditTerms& terms,
                        const Reproduction& reproduction, const TsaRoots& authorities, const SigningKey& key,
                        const Path& folder);

}  // namespace tieout::evidence
