#include "replay/billing/causes.h"

#include "replay/catalog/held.h"

namespace tieout::billing {

std::string Cause::label() const {
  return fmt::format("{}, recorded by {} as of {}{}", is_table() ? stream : "rules", commit.signer,
                     commit.commit_end, commit.reason.empty() ? "" : fmt::format(" (\"{}\")", commit.reason));
}

std::vector<Cause> causes_between(const Ledger& ledger, uint64_t from, uint64_t to) {
  std::vector<Cause> causes;
  for (const Commit& commit : ledger.commits()) {
    if (commit.first() < from || commit.end() > to) continue;
    uint64_t first = commit.first();
    for (const Section& section : commit.seal.sections) {
      if ((stream::is_table(section.stream) && !stream::is_statement_rows(section.stream)) ||
          section.stream == stream::kRules || section.stream == stream::kApprovals) {
        causes.push_back(
            {section.stream, section.range, first, first + section.count, provenance_of(ledger, first)});
      }
      first += section.count;
    }
  }
  return causes;
}

void ChangedInputs::load(const Cause& cause, const BlockRef& ref) {
  if (loaded_.contains(ref.first)) return;
  const Table& table = catalog_.table(cause.stream);
  const auto versions = all_versions(Snapshot(ledger_, cause.end), catalog_, table, ref.range);
  for (size_t i = 0; i < versions.size(); ++i) {
    const HeldInput& input = versions[i];
    if (input.position < ref.first || input.position >= ref.first + ref.count) continue;
    const bool replaces = i > 0 && versions[i - 1].time == input.time && versions[i - 1].key() == input.key();
    loaded_[input.position] = {input.position,
                               table.name,
                               std::string(input.key()),
                               input.time,
                               provenance_of_input(ledger_, input.position, table.name, input.source).signer,
                               changes_between(replaces ? versions[i - 1].text(table) : cells::TextRows(),
                                               input.text(table), table, input.time, catalog_.calendar())};
  }
}

const ChangedInput& ChangedInputs::at(const Cause& cause, uint64_t event) {
  if (!loaded_.contains(event)) load(cause, ledger_.locate(event));
  return loaded_.at(event);
}

std::vector<uint64_t> ChangedInputs::about(const Cause& cause, const LineId& line) {
  const TimeRange range = range_of(catalog_.table(cause.stream), Period::of(line.start), catalog_.calendar());
  std::vector<uint64_t> events;
  for (const BlockRef& ref : ledger_.find(cause.stream, range)) {
    if (ref.first < cause.first || ref.first >= cause.end) continue;
    load(cause, ref);
    for (auto entry = loaded_.lower_bound(ref.first);
         entry != loaded_.end() && entry->first < ref.first + ref.count; ++entry) {
      const ChangedInput& input = entry->second;
      const std::string key = show_key(input.key);
      const bool own = key.empty() || key == line.subject || key.starts_with(line.subject + ":");
      if (own && range.overlaps({input.time, input.time})) events.push_back(input.event);
    }
  }
  return events;
}

}  // namespace tieout::billing
