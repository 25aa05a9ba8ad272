#pragma once

#include "replay/billing/records.h"

namespace tieout::billing {

struct DisputeFile {
  uint64_t number = 0;  ///< from 1
  uint64_t position = 0;
  Dispute dispute;
  Provenance opened;
  std::optional<Resolution> resolution = {};
  Provenance resolved = {};

  std::string state() const { return resolution ? resolution->outcome : "open"; }
};

/// In the order of their opening. A dispute's first resolution stands.
std::vector<DisputeFile> list_disputes(const EventSource& events);

}  // namespace tieout::billing
