#include "replay/billing/disputes.h"

namespace tieout::billing {

std::vector<DisputeFile> list_disputes(const EventSource& events) {
  std::vector<DisputeFile> files;
  events.for_each(stream::kDisputes, [&](const EventView& event) {
    if (kind_of(event) == Kind::dispute) {
      files.push_back(
          {files.size() + 1, event.position, decode_dispute(event), provenance_of(events, event.position)});
      return;
    }
    const Resolution resolution = decode_resolution(event);
    const auto file = std::ranges::find(files, resolution.dispute, &DisputeFile::position);
    if (file == files.end() || file->resolution) return;
    file->resolution = resolution;
    file->resolved = provenance_of(events, event.position);
  });
  return files;
}

}  // namespace tieout::billing
