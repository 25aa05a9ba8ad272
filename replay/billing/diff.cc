#include "replay/billing/diff.h"

#include <utility>

#include "replay/ingest/held.h"
#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

constexpr size_t kInputsKept = 8;
constexpr size_t kChangesShown = 4;

/// What a line bills. A zero line is the same as none.
struct Billed {
  Money amount;
  std::string payer = {};
  std::string payee = {};

  template <typename AnyLine>
  static Billed of(const AnyLine* line) {
    if (line == nullptr || line->amount.is_zero()) return {};
    return {line->amount, std::string(line->payer), std::string(line->payee)};
  }
  bool operator==(const Billed&) const = default;
};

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
  const auto charge = std::ranges::find(rule->charges, line.id.charge, &lang::Charge::name);
  if (charge == rule->charges.end()) return false;
  engine::Frame& frame = evaluator.frame(*charge->block, engine::When::of(line.id.start));
  return std::ranges::binary_search(evaluator.domain(frame), std::string_view(line.id.subject), {},
                                    [&](uint32_t row) { return evaluator.subject(frame, row); });
}

std::vector<LineChange> compare(std::vector<OwnedLine> before, std::vector<OwnedLine> after) {
  std::vector<LineChange> changes;
  auto old_line = before.begin();
  for (OwnedLine& line : after) {
    for (; old_line != before.end() && old_line->id < line.id; ++old_line)
      changes.push_back({std::move(*old_line), std::nullopt});
    if (old_line == before.end() || old_line->id != line.id) {
      changes.push_back({std::nullopt, std::move(line)});
      continue;
    }
    if (Billed::of(&*old_line) != Billed::of(&line))
      changes.push_back({std::move(*old_line), std::move(line)});
    ++old_line;
  }
  for (; old_line != before.end(); ++old_line) changes.push_back({std::move(*old_line), std::nullopt});
  return changes;
}

/// Whether a value can read days other than its own and those before it.
bool reads_other_days(const lang::Node& node, std::set<const lang::Node*>& seen) {
  if (!seen.insert(&node).second) return false;
  if (node.op == lang::Op::on || (node.value != nullptr && reads_other_days(*node.value->body, seen)))
    return true;
  return std::ranges::any_of(node.operands,
                             [&](const lang::Node* operand) { return reads_other_days(*operand, seen); });
}

}  // namespace

std::string Part::label() const {
  Strings labels;
  for (const Cause* cause : causes) labels.push_back(cause->label());
  return join(labels, " with ");
}

std::string Part::describe() const {
  Strings details = versions;
  size_t count = input_count - inputs.size();
  for (const ChangedInput& input : inputs) {
    for (const ingest::ValueChange& value : input.changes) {
      if (details.size() >= kChangesShown) {
        ++count;
        continue;
      }
      const std::string signer =
          input.signer == causes.back()->commit.signer ? "" : ", signed by " + input.signer;
      details.push_back(fmt::format("{}{} at {} from {} to {}{}", value.key.empty() ? "" : value.key + " ",
                                    value.column, value.time, value.before.empty() ? "nothing" : value.before,
                                    value.after.empty() ? "nothing" : value.after, signer));
    }
  }
  if (count > 0) details.push_back(fmt::format("and {} more", count));
  return details.empty() ? label() : fmt::format("{}: {}", label(), join(details));
}

std::string LineChange::describe_causes() const {
  Strings texts;
  for (const Part& part : parts)
    texts.push_back(parts.size() == 1 ? part.describe()
                                      : fmt::format("{} [{}]", part.describe(), part.change.to_string()));
  if (before && after && (before->payer != after->payer || before->payee != after->payee))
    texts.push_back(fmt::format("it was billed to {} for {}", before->payer, before->payee));
  return join(texts, "; ");
}

Diff::Diff(const Ledger& ledger, const Scope& scope, uint64_t from, uint64_t to)
    : ledger_(ledger),
      scope_(scope),
      from_(from),
      before_(ledger, from, scope, {}),
      after_(ledger, to, scope, {}),
      causes_(causes_between(ledger, from, to)) {}

bool Diff::may_differ() const {
  const Books& books = after_.books();
  const Day last = scope_.period.last_day(calendar());
  bool looks_ahead = false;
  std::set<std::string> tables;
  std::set<const lang::Node*> seen;
  for (const Day day : books.rules().turning_days(Day::first(), last)) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      const lang::Rule& rule = *program.rule(member.first);
      if (!rule.charges.empty()) tables.insert(rule.tables.begin(), rule.tables.end());
      for (const lang::Charge& charge : rule.charges) {
        for (const lang::Value* part : {charge.amount, charge.payer, charge.payee})
          looks_ahead = looks_ahead || reads_other_days(*part->body, seen);
      }
    }
  }
  return std::ranges::any_of(causes_, [&](const Cause& cause) {
    if (!cause.is_table() || looks_ahead) return true;
    return tables.contains(cause.stream) &&
           cause.range.from <= ingest::range_of(books.catalog().table(cause.stream),
                                                Period::of_days(last, last, calendar()), calendar())
                                   .to;
  });
}

PastLines& Diff::stage(size_t applied) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = stages_.find(applied); known != stages_.end()) return known->second;
  Strings rules = before_.rules();
  for (const std::string& rule : after_.rules()) rules.push_back(rule);
  const uint64_t first = applied == 0 ? from_ : causes_[applied - 1].first;
  const uint64_t end = applied == 0 ? from_ : causes_[applied - 1].end;
  const PastLines::Settings settings{rules, true,
                                     [first, end] { return trace::make_watch_recorder(first, end); }};
  return stages_.try_emplace(applied, ledger_, end, Scope{scope_.period, {}, "", scope_.subject}, settings)
      .first->second;
}

Strings Diff::versions_changed(size_t cause, const OwnedLine& line) {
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

void Diff::attribute(Hour hour, std::vector<LineChange>& changes) {
  std::vector<Billed> state;
  state.reserve(changes.size());
  for (const LineChange& change : changes)
    state.push_back(Billed::of(change.before ? &*change.before : nullptr));
  std::vector<std::vector<const Cause*>> unsettled(changes.size());
  ChangedInputs inputs(ledger_, after_.books().catalog());
  std::map<std::string, TimeRange> consulted;

  const auto settle = [&](size_t i, size_t index, const Line* line) {
    const Cause& cause = causes_[index];
    const Billed now = line != nullptr && (scope_.party.empty() || line->payer == scope_.party ||
                                           line->payee == scope_.party)
                           ? Billed::of(line)
                           : Billed();
    Part part{std::exchange(unsettled[i], {}), now.amount - state[i].amount, {}, 0, {}};
    if (now == std::exchange(state[i], now)) return;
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
    Remarks remarks;
    stage(applied).visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      consulted.clear();
      for (const auto& [table, range] : evaluator.consulted()) consulted[table->name] = range;
      for (size_t i = 0; applied > 0 && i < changes.size(); ++i) {
        const Line* line = line_among(lines, changes[i].latest().id);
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
      changes[i].parts.push_back({unsettled[i], changes[i].amount_after() - state[i].amount, {}, 0, {}});
  }
}

void Diff::run(unsigned threads, bool with_causes, const std::function<void(const LineChange&)>& take) {
  using HourChanges = std::pair<std::vector<LineChange>, Remarks>;
  Remarks remarks;
  for_each_hour<HourChanges>(
      scope_.period, threads,
      [&](Hour hour, HourChanges& found) {
        found.second = {};
        found.first = compare(before_.lines(hour, found.second), after_.lines(hour, found.second));
        if (with_causes && !found.first.empty() && found.second.gaps.empty()) attribute(hour, found.first);
      },
      [&](Hour, HourChanges& found) {
        remarks.merge(found.second);
        for (const LineChange& change : found.first) take(change);
      });
  require_complete(remarks.gaps, after_.books(), "Ingest them, or limit the comparison with --rule.");
}

Scope common_scope(const BillingRun& first, const BillingRun& second) {
  const Scope& a = first.scope;
  const Scope& b = second.scope;
  if (!a.meets(b) || (!a.party.empty() && !b.party.empty() && a.party != b.party)) {
    refuse(
        "{} and {} cover different hours, rules or parties, so they cannot be compared. Give two versions of "
        "one invoice.",
        first.id, second.id);
  }
  Scope both{{std::max(a.period.start, b.period.start), std::min(a.period.end, b.period.end)},
             a.rules.empty() ? b.rules : a.rules,
             std::max(a.party, b.party),
             std::max(a.subject, b.subject)};
  std::erase_if(both.rules,
                [&](const std::string& rule) { return !b.rules.empty() && !contains(b.rules, rule); });
  return both;
}

}  // namespace tieout::billing
