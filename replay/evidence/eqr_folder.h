#pragma once
// The signed folder of a draft quarterly report.

#include "replay/evidence/manifest.h"
#include "replay/evidence/reproduction.h"
#include "replay/ferc/eqr.h"

namespace tieout::evidence {

/// Adds the report's files, with bundles of its largest lines, and publishes the folder. Returns what it
/// warns of beside the report's own notices.
Strings write_eqr_folder(const ferc::Eqr& eqr, const ferc::Figures& figures, const ferc::EqrTerms& terms,
                         const Reproduction& reproduction, const SigningKey& key, ManifestWriter& files);

}  // namespace tieout::evidence
