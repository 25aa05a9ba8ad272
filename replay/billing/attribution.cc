#include "replay/billing/attribution.h"

#include "replay/trace/uses.h"

#include <utility>

namespace tieout::billing {
namespace {

constexpr size_t kInputsKept = 8;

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

/// One hour's way through the stages.
class Attribution::Walk {
 public:
  Walk(Attribution& owner, Hour hour, std::vector<LineChange>& changes)
      : owner_(owner), hour_(hour), changes_(changes), inputs_(owner.ledger_, owner.catalog_) {
    for (const LineChange& change : changes) states_.push_back({Billed::of(change.before)});
  }

  /// Whether the cause could change the hour, by what the hour read at the last stage.
  bool may_matter(const Cause& cause) const {
    const auto read = consulted_.find(cause.stream);
    return !cause.is_table() || (read != consulted_.end() && read->second.overlaps(cause.range));
  }

  /// Computes the hour with the first `applied` causes, and gives the last of them each line's difference.
  void go_to(size_t applied) {
    PastLines& stage = owner_.stage(applied);
    consulted_.clear();
    for (size_t i = 0; !stage.has_rules() && applied > 0 && i < changes_.size(); ++i)
      add_part(i, applied - 1, nullptr);
    Remarks remarks;
    stage.visit(hour_, remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      for (const auto& [table, range] : evaluator.consulted()) consulted_[table->name] = range;
      for (size_t i = 0; i < changes_.size(); ++i) {
        LineChange& change = changes_[i];
        const Line* line = line_among(lines, change.latest().id);
        change.was_anothers = change.was_anothers || (line != nullptr && !concerns_party(*line));
        if (applied == 0) continue;
        if (line == nullptr && !remarks.gaps.empty() && is_called_for(evaluator, change.latest())) {
          states_[i].waiting.push_back(&owner_.causes_[applied - 1]);
        } else {
          add_part(i, applied - 1, line);
        }
      }
    });
  }

  /// A rule that has become idle has gaps at every later stage, and no line. Its waiting causes get what is
  /// left.
  void finish() {
    for (size_t i = 0; i < changes_.size(); ++i) {
      if (!states_[i].waiting.empty())
        changes_[i].parts.push_back({states_[i].waiting, states_[i].billed, Billed::of(changes_[i].after)});
    }
  }

 private:
  struct LineState {
    Billed billed;                           ///< at the last stage at which it could be computed
    std::vector<const Cause*> waiting = {};  ///< those applied since
  };

  bool concerns_party(const Line& line) const {
    return owner_.scope_.party.is_between(line.payer, line.payee);
  }

  /// `line` is change `i` once that cause is in; null if it is gone.
  void add_part(size_t i, size_t cause_index, const Line* line) {
    const Cause& cause = owner_.causes_[cause_index];
    const Billed now = line != nullptr && concerns_party(*line) ? Billed::of(line) : Billed();
    Part part{std::exchange(states_[i].waiting, {}), std::exchange(states_[i].billed, now), now};
    if (part.before == part.after) return;
    part.causes.push_back(&cause);
    if (cause.is_table()) {
      const std::vector<uint64_t> events =
          line != nullptr ? trace::watched_by(*line) : inputs_.about(cause, changes_[i].latest().id);
      part.input_count = events.size();
      for (size_t n = 0; n < std::min(events.size(), kInputsKept); ++n)
        part.inputs.push_back(inputs_.at(cause, events[n]));
    } else {
      part.versions = owner_.versions_changed(cause_index, changes_[i].latest());
    }
    changes_[i].parts.push_back(std::move(part));
  }

  Attribution& owner_;
  Hour hour_;
  std::vector<LineChange>& changes_;
  std::vector<LineState> states_;  ///< for each change
  ChangedInputs inputs_;
  std::map<std::string, TimeRange> consulted_;  ///< by table
};

void Attribution::attribute(Hour hour, std::vector<LineChange>& changes) {
  Walk walk(*this, hour, changes);
  walk.go_to(0);
  for (size_t i = 0; i < causes_.size(); ++i) {
    if (walk.may_matter(causes_[i])) walk.go_to(i + 1);
  }
  walk.finish();
}

}  // namespace tieout::billing
