#include "replay/billing/compromise.h"

#include "ledger/trust/attestation.h"
#include "replay/billing/past.h"
#include "replay/catalog/held.h"
#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

/// What compromised keys stand behind, among a ledger's first events.
class SuspectEvents {
 public:
  SuspectEvents(const Ledger& ledger, uint64_t size, uint64_t head) : ledger_(ledger) {
    const Authority& authority = ledger.authority();
    if (std::ranges::none_of(authority.keys(), [&](const KeyRecord& key) { return key.suspect(size); }))
      return;
    for (const Commit& commit : ledger.commits()) {
      if (commit.end() > size) break;
      const auto add = [&](const KeyRecord* key, uint32_t source) {
        if (key == nullptr || key->until > head || !key->suspect(commit.end())) return;
        sources_[commit.first()].insert(source);
        holders_.insert(key->name);
      };
      add(&authority.signer(commit), 0);
      const CommitNotes& notes = ledger.notes_of(commit.first());
      for (const auto& [number, source] : notes.sources) {
        add(&authority.signer(commit), number);
        if (const auto signature = open_attestation(notes.outermost(source).attestation))
          add(authority.find(signature->key), number);
      }
    }
  }

  bool empty() const { return holders_.empty(); }
  std::string holders() const { return join({holders_.begin(), holders_.end()}, " or "); }
  /// `source` is 0 for an event that comes from no file.
  bool holds(uint64_t event, uint32_t source) const {
    const auto commit = sources_.find(ledger_.commit_of(event).first());
    return commit != sources_.end() && commit->second.contains(source);
  }
  /// Whether it made or approved the proposal at `position`.
  bool decided(uint64_t position, const Catalog& catalog) const {
    return std::ranges::any_of(catalog.proposals().at(position).events,
                               [&](uint64_t event) { return event >= position && holds(event, 0); });
  }

 private:
  const Ledger& ledger_;
  std::map<uint64_t, std::set<uint32_t>> sources_;  ///< by the first event of their commit
  std::set<std::string> holders_;
};

/// "2 lines of ID, the first being LINE"; empty if there are none.
std::string suspect_lines(const Ledger& ledger, const BillingRun& run, const SuspectEvents& suspect) {
  const auto is_suspect = [&](const engine::Row& row) { return suspect.holds(row.event, row.source); };
  // A forged input may also have made a line zero.
  PastLines past(ledger, run.as_of, run.scope,
                 {run.settled, true, [&] { return trace::make_watch_recorder(is_suspect); }});
  std::map<const lang::Rule*, bool> rules;
  uint64_t lines = 0;
  std::string first;
  Remarks ignored;
  for (Hour hour = run.scope.period.start; hour < run.scope.period.end; ++hour) {
    past.visit(hour, ignored, [&](std::span<const Line> all, engine::Evaluator&) {
      for (const Line& line : all) {
        const auto [rule, fresh] = rules.try_emplace(line.charge->block->rule);
        if (fresh) {
          rule->second = std::ranges::any_of(rule->first->closure, [&](const auto& used) {
            return suspect.decided(used.second->position, past.books().catalog());
          });
        }
        if (!rule->second && trace::watched_by(line).empty()) continue;
        if (lines++ == 0) first = OwnedLine::of(line, hour).id.to_string(past.books().calendar());
      }
    });
  }
  return lines == 0 ? ""
                    : fmt::format("{} of {}, the first being {}", count_of(lines, "line"), run.id, first);
}

/// A line whose row or rule is gone has no trace in which to be flagged.
Strings suspect_removals(const Books& books, Period period, const SuspectEvents& suspect) {
  const Catalog& catalog = books.catalog();
  Strings removals;
  for (const auto& [name, table] : catalog.tables()) {
    const TimeRange range = range_in_force(*table, period, books.calendar());
    if (std::ranges::none_of(books.events().find(name, range),
                             [&](const BlockRef& block) { return suspect.holds(block.first, 0); }))
      continue;
    uint64_t rows = 0;
    for (const TimeRange piece : pieces_of(books.events(), *table, range)) {
      for (const HeldInput& input : latest_versions(books.events(), catalog, *table, piece))
        rows += input.is_retraction() && suspect.holds(input.position, input.source) ? 1U : 0U;
    }
    if (rows > 0) removals.push_back(fmt::format("the retraction of {} of {}", count_of(rows, "row"), name));
  }
  for (const auto& [position, proposal] : catalog.proposals()) {
    const bool removes = proposal.kind == Kind::withdrawal || proposal.kind == Kind::ending;
    if (removes && proposal.waiting_for.empty() && !proposal.taken_back && suspect.decided(position, catalog))
      removals.push_back("the " + proposal.description);
  }
  return removals;
}

}  // namespace

Strings compromise_warnings(const Ledger& ledger, const BillingRun& run, uint64_t head) {
  const SuspectEvents suspect(ledger, run.as_of, head);
  if (suspect.empty()) return {};
  Strings warnings;
  if (const std::string lines = suspect_lines(ledger, run, suspect); !lines.empty()) {
    warnings.push_back(
        fmt::format("warning: inputs or rules that a compromised key of {} signed decide {}. `tieout "
                    "explain` flags them; check them, and correct any that are false.",
                    suspect.holders(), lines));
  }
  if (const Strings removals =
          suspect_removals(PastBooks(ledger, run.as_of).books, run.scope.period, suspect);
      !removals.empty()) {
    warnings.push_back(fmt::format(
        "warning: a compromised key of {} signed {}, so {} may lack lines. `tieout log` shows when.",
        suspect.holders(), join(removals), run.id));
  }
  return warnings;
}

}  // namespace tieout::billing
