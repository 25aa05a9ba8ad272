#include "replay/billing/attribution.h"

#include "replay/trace/uses.h"

#include <utility>

namespace tieout::billing {
namespace {

constexpr size_t kInputsKept = 8;

const Line* line_among(std::span<const Line> lines, const LineId& id) {
  using Key = std::pair<std::string_view, std::string_view>;
  const auto key = [](const Line& line) { return Key(line.charge->name, line.subject); };
  const auto found = std::ranges::lower_bound(lines, Key(id.charge, id.subject), {}, key);
  return found != lines.end() && key(*found) == Key(id.charge, id.subject) ? &*found : nullptr;
}

/// Whether the books have a row for the line, so that only a gap can keep it from being computed.
bool is_called_for(engine::Evaluator& evaluator, const OwnedLine& line) {
  const lang::Rule* rule =
      evaluator.books().rules().program(evaluator.books().calendar().day_of(line.id.start)).rule(line.rule);
  if (rule == nullptr) return false;
  const lang::Charge* charge = rule->find_charge(line.id.charge);
  if (charge == nullptr) return false;
  engine::Frame& frame = evaluator.frame(*charge->block, engine::When::of(line.id.start));
  return std::ranges::binary_search(evaluator.domain(frame), std::string_view(line.id.subject), {},
                                    [&](uint32_t row) { return evaluator.subject(frame, row); });
}

}  // namespace

PastLines& Attribution::stage(size_t applied) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = stages_.find(applied); known != stages_.end()) return known->second;

  const uint64_t first = applied == 0 ? from_ : causes_[applied - 1].first;
  const uint64_t end = applied == 0 ? from_ : causes_[applied - 1].end;
  const auto is_its_own = [first, end](const engine::Row& row) {
    return first <= row.event && row.event < end;
  };
  const PastLines::Settings settings{scope_.rules, true,
                                     [=] { return trace::make_watch_recorder(is_its_own); }};
  return stages_.try_emplace(applied, ledger_, end, Scope{scope_.period, {}, {}, scope_.subject}, settings)
      .first->second;
}

Strings Attribution::versions_changed(size_t cause, const OwnedLine& line) {
  const auto labels = [&](const Books& books) {
    std::map<std::string, std::string> found;
    if (const lang::Rule* rule =
            books.rules().program(books.calendar().day_of(line.id.start)).rule(line.rule)) {
      for (const auto& [name, used] : rule->closure) found[name] = books.label(*used);
    }
    return found;
  };
  const auto before = labels(stage(cause).books());
  const auto after = labels(stage(cause + 1).books());
  Strings changed;
  for (const auto& [name, label] : after) {
    if (!before.contains(name)) changed.push_back(label);
    if (before.contains(name) && before.at(name) != label)
      changed.push_back(fmt::format("{} in place of {}", label, before.at(name)));
  }
  if (after.empty() && before.contains(line.rule))
    changed.push_back(fmt::format("no version in place of {}", before.at(line.rule)));
  return changed;
}

void Attribution::attribute(Hour hour, std::vector<LineChange>& changes) {
  std::vector<Billed> state;
  state.reserve(changes.size());
  for (const LineChange& change : changes) state.push_back(Billed::of(change.before));
  std::vector<std::vector<const Cause*>> unsettled(changes.size());
  ChangedInputs inputs(ledger_, catalog_);
  std::map<std::string, TimeRange> consulted;

  const auto concerns_party = [&](const Line& line) {
    return scope_.party.is_between(line.payer, line.payee);
  };
  const auto settle = [&](size_t i, size_t index, const Line* line) {
    const Cause& cause = causes_[index];
    const Billed now = line != nullptr && concerns_party(*line) ? Billed::of(line) : Billed();
    Part part{std::exchange(unsettled[i], {}), std::exchange(state[i], now), now};
    if (part.before == part.after) return;
    part.causes.push_back(&cause);
    if (cause.is_table()) {
      const std::vector<uint64_t> events =
          line != nullptr ? trace::watched_by(*line) : inputs.about(cause, changes[i].latest().id);
      part.input_count = events.size();
      for (size_t n = 0; n < std::min(events.size(), kInputsKept); ++n)
        part.inputs.push_back(inputs.at(cause, events[n]));
    } else {
      part.versions = versions_changed(index, changes[i].latest());
    }
    changes[i].parts.push_back(std::move(part));
  };

  for (size_t applied = 0; applied <= causes_.size(); ++applied) {
    if (const Cause* cause = applied == 0 ? nullptr : &causes_[applied - 1];
        cause != nullptr && cause->is_table()) {
      const auto read = consulted.find(cause->stream);
      if (read == consulted.end() || !read->second.overlaps(cause->range)) continue;
    }
    if (!stage(applied).has_rules()) {
      consulted.clear();
      for (size_t i = 0; applied > 0 && i < changes.size(); ++i) settle(i, applied - 1, nullptr);
    }
    Remarks remarks;
    stage(applied).visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      consulted.clear();
      for (const auto& [table, range] : evaluator.consulted()) consulted[table->name] = range;
      for (size_t i = 0; i < changes.size(); ++i) {
        const Line* line = line_among(lines, changes[i].latest().id);
        changes[i].was_anothers = changes[i].was_anothers || (line != nullptr && !concerns_party(*line));
        if (applied == 0) continue;
        if (line == nullptr && !remarks.gaps.empty() && is_called_for(evaluator, changes[i].latest())) {
          unsettled[i].push_back(&causes_[applied - 1]);
        } else {
          settle(i, applied - 1, line);
        }
      }
    });
  }
  // A rule that has become idle has gaps at every later stage, and no line.
  for (size_t i = 0; i < changes.size(); ++i) {
    if (!unsettled[i].empty())
      changes[i].parts.push_back({unsettled[i], state[i], Billed::of(changes[i].after)});
  }
}

}  // namespace tieout::billing
