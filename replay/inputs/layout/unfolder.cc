#include "replay/inputs/layout/unfolder.h"

#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {

void Unfolder::widen(const Record& record) {
  wide_.row = record.row;
  wide_.fields.resize(layout_.header.size() + layout_.added.size());
  for (size_t i = 0; i < wide_.fields.size(); ++i)
    wide_.fields[i] =
        i < layout_.header.size() ? text_at(record, i) : layout_.added[i - layout_.header.size()].second;
  const TimeFields& time = layout_.time;
  if (!time.joined) return;
  const bool is_range = time.joint == TimeFields::Joint::start_and_end;
  const std::string_view text = text_at(record, time.joined);
  // A stamp that is whole, such as 2024-07-15 01:00, stays so.
  const TextPair parts = (is_range ? split_range(text) : split_date_and_hour(text))
                             .value_or(is_range ? TextPair(text, "") : TextPair("", text));
  wide_.fields[(is_range ? time.stamp : time.date).value_or(0)] = parts.first;
  wide_.fields[(is_range ? time.end : time.stamp).value_or(0)] = parts.second;
}

}  // namespace tieout::inputs
