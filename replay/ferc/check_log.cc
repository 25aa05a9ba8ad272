#include "replay/ferc/check_log.h"

#include "ledger/base/error.h"
#include "replay/documents/csv.h"

namespace tieout::ferc {

CheckLog::CheckLog() { documents::append_csv_row({"rule", "result", "place", "finding"}, csv_); }

void CheckLog::add(const std::string& place, const Breach& breach) {
  constexpr size_t kCasesKept = 3;
  RuleTally& tally = tallies_[breach.rule];
  tally.is_error = tally.is_error || breach.is_error;
  if (++tally.count <= kCasesKept) tally.first.push_back(fmt::format("{}: {}", place, breach.text));
  documents::append_csv_row({breach.rule, breach.is_error ? "error" : "warning", place, breach.text}, csv_);
}

Strings CheckLog::summary() const {
  Strings texts;
  for (const auto& [rule, tally] : tallies_)
    texts.push_back(fmt::format(
        "{} {}{}: {}.", tally.is_error ? "error" : "warning", rule,
        tally.count == 1 ? "" : fmt::format(", in {}, first", count_of(tally.count, "row")), tally.first[0]));
  return texts;
}

void CheckLog::require_no_error() const {
  std::string text;
  for (const auto& [rule, tally] : tallies_) {
    if (!tally.is_error) continue;
    for (const std::string& one : tally.first) text += fmt::format("\n  {}: {}.", rule, one);
    if (tally.count > tally.first.size())
      text += fmt::format("\n  {}: and {}.", rule, count_of(tally.count - tally.first.size(), "more row"));
  }
  if (!text.empty()) refuse("FERC's checks would reject this, so nothing was written:{}", text);
}

}  // namespace tieout::ferc
