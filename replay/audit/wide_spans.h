#pragma once
// Where a statement is compared over more than one hour or one subject. Rows that overlap, as an adjustment
// and its original may, are compared together.

#include "replay/audit/vocabulary.h"

namespace tieout::audit {

class WideSpans {
 public:
  struct Span {
    Period period;
    bool is_touched = false;
  };

  explicit WideSpans(size_t groups) : groups_(groups) {}

  /// `subject` may be kAllSubjects.
  void add(const ChargeGroup& group, std::string_view subject, Period span);
  /// After the last add(). Marks the spans that a selector touches, and returns them.
  std::vector<Period> close(const Vocabulary& vocabulary, const std::vector<Selector>& selectors);

  /// The span that holds an hour, or null. One for all subjects overlaps no other.
  const Span* find(const ChargeGroup& group, std::string_view subject, Hour hour) const;

 private:
  using Spans = std::map<Hour, Span>;  ///< by their ends
  /// Merges it with those that it overlaps. False if one holds it already.
  static bool cover(Spans& spans, Period period);
  static bool overlaps(const Spans& spans, Period period);

  std::vector<std::map<std::string, Spans, std::less<>>> groups_;  ///< by rank, then subject
};

}  // namespace tieout::audit
