#include "replay/audit/wide_spans.h"

#include <utility>

namespace tieout::audit {

bool WideSpans::overlaps(const Spans& spans, Period period) {
  const auto next = spans.upper_bound(period.start);
  return next != spans.end() && next->second.period.overlaps(period);
}

bool WideSpans::cover(Spans& spans, Period period) {
  auto next = spans.upper_bound(period.start);
  if (next != spans.end() && next->second.period.holds(period)) return false;
  for (; next != spans.end() && next->second.period.overlaps(period); next = spans.erase(next))
    period = period.joined(next->second.period);
  spans.emplace_hint(next, period.end, Span{period});
  return true;
}

void WideSpans::add(const ChargeGroup& group, std::string_view subject, Period span) {
  auto& subjects = groups_[group.rank];
  auto entry = subjects.find(subject);
  if (entry == subjects.end()) entry = subjects.try_emplace(std::string(subject)).first;
  cover(entry->second, span);
}

std::vector<Period> WideSpans::close(const Vocabulary& vocabulary, const std::vector<Selector>& selectors) {
  std::vector<Period> touched;
  for (size_t rank = 0; rank < groups_.size(); ++rank) {
    auto& subjects = groups_[rank];
    const auto totals = subjects.find(kAllSubjects);
    for (bool grew = totals != subjects.end(); std::exchange(grew, false);) {
      for (auto& [subject, spans] : subjects) {
        if (subject == kAllSubjects) continue;
        std::erase_if(spans, [&](const auto& entry) {
          if (!overlaps(totals->second, entry.second.period)) return false;
          grew = cover(totals->second, entry.second.period) || grew;
          return true;
        });
      }
    }
    for (auto& [subject, spans] : subjects) {
      const Strings members = vocabulary.subjects_of(subject);
      for (auto& [end, span] : spans) {
        for (const Selector& selector : selectors)
          span.is_touched =
              span.is_touched || touches(selector, *vocabulary.groups()[rank], subject, members, span.period);
        if (span.is_touched) touched.push_back(span.period);
      }
    }
  }
  return touched;
}

const WideSpans::Span* WideSpans::find(const ChargeGroup& group, std::string_view subject, Hour hour) const {
  const auto& subjects = groups_[group.rank];
  const auto spans = subjects.find(subject);
  if (spans == subjects.end()) return nullptr;
  const auto span = spans->second.upper_bound(hour);
  return span != spans->second.end() && span->second.period.holds(hour) ? &span->second : nullptr;
}

}  // namespace tieout::audit
