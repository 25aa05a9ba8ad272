#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

std::string Layout::heading(Field field) const {
  const size_t index = field.value_or(0);
  if (index < header.size())
    return header[index].empty() ? std::to_string(index + 1) : std::string(without_marker(header[index]));
  if (index - header.size() >= added.size()) return std::to_string(index + 1);
  return added[index - header.size()].first + (is_constant(index) ? " (--constant)" : "");
}

Field Layout::leading_time() const {
  for (const Field field : {time.date, time.joined, time.stamp}) {
    if (field && *field < header.size()) return field;
  }
  return std::nullopt;
}

std::string ReadContext::place(uint32_t line, Field field) const {
  return fmt::format("{}, row {}, column {}", document.shown, line, layout.heading(field));
}

void ReadContext::problem(uint32_t line, Field field, std::string_view text, const Remedies& remedies) const {
  diagnostics.problem(fmt::format("{}: {}", place(line, field), text), remedies);
}

void ReadContext::notice(std::string_view topic, std::string_view text) const {
  diagnostics.notice(topic, fmt::format("{}: {}", document.shown, text));
}

}  // namespace tieout::inputs
