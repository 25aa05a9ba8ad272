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
  /// The ID of its invoice or statement; or empty.
  const std::string& bill() const { return dispute.statement.empty() ? dispute.invoice : dispute.statement; }
  /// Its lines and selectors, with its cause.
  std::string describe_lines(std::string_view separator) const;
  /// "deadline 2011-03-31", and whether that has passed by `today`; or empty.
  std::string describe_deadline(Day today) const;
};

/// In the order of their opening. A dispute's first resolution stands.
std::vector<DisputeFile> list_disputes(const EventSource& events);

}  // namespace tieout::billing
