#include "replay/billing/disputes.h"

namespace tieout::billing {

std::string DisputeFile::describe_lines(std::string_view separator) const {
  if (dispute.cause.empty())
    return dispute.lines.empty() ? "every difference" : join(dispute.lines, separator);
  return fmt::format("the differences with the cause {}{}", dispute.cause,
                     dispute.lines.empty() ? "" : " in " + join(dispute.lines, separator));
}

std::string DisputeFile::describe_deadline(Day today) const {
  if (!dispute.deadline) return "";
  return fmt::format("deadline {}{}", dispute.deadline->to_string(),
                     !resolution && *dispute.deadline < today ? ", which has passed" : "");
}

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
