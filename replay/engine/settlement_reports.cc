// What a settlement gives beside its lines: findings, notices and named values.

#include "replay/engine/settlement.h"

namespace tieout {

using engine::Cell;
using engine::Evaluator;
using engine::Frame;
using engine::When;

std::vector<Finding> Settlement::report(Evaluator& evaluator, const lang::Report& report, Hour hour,
                                        GapReport& gaps) const {
  if (!is_due(*report.block, hour)) return {};
  Frame& frame = evaluator.frame(*report.block, When::of(hour));
  const engine::RowNumbers domain = evaluator.domain(frame);
  const bool about_all = report.name.empty() && report.block->keys.empty();
  const std::vector<uint32_t> asked =
      about_all ? std::vector(domain.begin(), domain.end()) : rows_of(evaluator, frame);
  const engine::Column holds = evaluator.evaluate(*report.when, frame, asked);
  std::vector<uint32_t> rows;
  std::vector<Finding> found;
  for (size_t i = 0; i < asked.size(); ++i) {
    const std::string_view subject = evaluator.subject(frame, asked[i]);
    if (holds[i].is_gap())
      gaps.add(holds[i], *evaluator.symbols(),
               [&] { return fmt::format("the finding {} for {}", report.name, subject); });
    if (holds[i] != Cell::flag(true)) continue;
    rows.push_back(asked[i]);
    found.push_back({report.name, std::string(subject), ""});
  }
  for (size_t part = 0; !rows.empty() && part < report.message.size(); ++part) {
    const lang::Node& node = *report.message[part];
    const engine::Column cells = evaluator.evaluate(node, frame, rows);
    for (size_t i = 0; i < rows.size(); ++i)
      found[i].message += to_text(cells[i], node.type.unit, *evaluator.symbols(), books_.calendar());
  }
  return found;
}

void Settlement::add_notices(Evaluator& evaluator, const lang::Rule& rule, Hour hour,
                             std::span<const std::string_view> own, Remarks& remarks) const {
  for (const lang::Report& notice : rule.notices) {
    const bool is_for_all = query_.party.empty() || notice.block->keys.empty();
    // A notice informs. If it lacks an input that no line needs, it stays silent.
    GapReport ignored;
    for (const Finding& said : report(evaluator, notice, hour, ignored)) {
      if (is_for_all || query_.party.has(said.subject) || std::ranges::find(own, said.subject) != own.end())
        remarks.notices.insert(rule.name() + ": " + said.message);
    }
  }
}

void Settlement::add_names(Worker& worker, Hour hour, Names& names) const {
  Evaluator& evaluator = worker.evaluator;
  for (const lang::Rule* rule : rules_on(hour)) {
    for (const lang::Charge& charge : rule->charges) {
      if (!is_due(*charge.block, hour)) continue;
      Frame& frame = evaluator.frame(*charge.block, When::of(hour));
      const engine::RowNumbers domain = evaluator.domain(frame);
      const std::vector<uint32_t> rows(domain.begin(), domain.end());
      for (const uint32_t row : rows) names.subjects.emplace(evaluator.subject(frame, row));
      for (const lang::Value* party : {charge.payer, charge.payee}) {
        const engine::Column cells = evaluator.value(*party, frame, rows);
        for (const Cell cell : cells.cells()) {
          if (!cell.is_gap()) names.parties.emplace(evaluator.symbols()->text(cell.as_text()));
        }
      }
    }
  }
}

std::set<std::string_view> Settlement::subjects_of_party(Worker& worker, Hour hour) const {
  Query own = query_;
  own.zero_lines = true;
  own.rules = rules_;
  own.period = Period::of(hour);
  own.skip_idle_rules = false;
  Remarks ignored;
  std::set<std::string_view> subjects(query_.party.names().begin(), query_.party.names().end());
  for (const Line& line : Settlement(books_, own).lines(worker, hour, ignored)) subjects.insert(line.subject);
  return subjects;
}

std::vector<Finding> Settlement::findings(Worker& worker, Hour hour, Remarks& remarks) const {
  const auto own = query_.party.empty() ? std::set<std::string_view>() : subjects_of_party(worker, hour);
  std::vector<Finding> all;
  for (const lang::Rule* rule : rules_on(hour)) {
    for (const lang::Report& finding : rule->findings) {
      std::ranges::move(report(worker.evaluator, finding, hour, remarks.gaps), std::back_inserter(all));
    }
    if (!rule->findings.empty())
      add_notices(worker.evaluator, *rule, hour, std::vector(own.begin(), own.end()), remarks);
  }
  if (!query_.party.empty())
    std::erase_if(all, [&](const Finding& finding) { return !own.contains(finding.subject); });
  std::ranges::stable_sort(all, {}, &Finding::name);
  return all;
}

std::vector<ValueRow> Settlement::values(Worker& worker, const std::string& rule, const std::string& name,
                                         Hour hour, Remarks& remarks) const {
  const Calendar& calendar = books_.calendar();
  const Day day = calendar.day_of(hour);
  const lang::Rule* version = books_.rules().program(day).rule(rule);
  const lang::Value* value = version == nullptr ? nullptr : version->find(name);
  if (value == nullptr || !is_due(*value->block, hour)) return {};

  Evaluator& evaluator = worker.evaluator;
  Frame& frame = evaluator.frame(*value->block, When::of(hour));
  const std::vector<uint32_t> rows = rows_of(evaluator, frame);
  const engine::Column cells = evaluator.value(*value, frame, rows);
  std::vector<ValueRow> found;
  for (size_t i = 0; i < rows.size(); ++i) {
    const std::string_view subject = evaluator.subject(frame, rows[i]);
    const engine::Curve steps = steps_of(cells[i]);
    for (size_t step = 0; step < steps.count; ++step) {
      const Cell cell = steps.cells[step];
      if (cell.is(Cell::kMissing))
        remarks.gaps.add(cell, *evaluator.symbols(), [&] { return fmt::format("{} for {}", name, subject); });
      if (cell.is_gap()) continue;
      const Instant end = value->type().varying
                              ? hour.start() + steps.ends[step]
                              : Period::around(hour, value->block->cadence, calendar).end.start();
      found.push_back({hour.start() + steps.start(step), end, subject,
                       to_text(cell, value->type().unit, *evaluator.symbols(), calendar),
                       value->type().varying});
    }
  }
  if (value->type().varying) std::ranges::stable_sort(found, {}, &ValueRow::start);
  return found;
}

}  // namespace tieout
