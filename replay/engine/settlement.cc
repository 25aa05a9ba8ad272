#include "replay/engine/settlement.h"

namespace tieout {
namespace {

using engine::Cell;
using engine::Evaluator;
using engine::Frame;
using engine::When;

bool has_rows(Evaluator& evaluator, const Table& table, Period period) {
  const Calendar& calendar = evaluator.books().calendar();
  const bool hourly = is_hourly(table.grain);
  const TimeRange wanted =
      hourly ? TimeRange{period.start.number, period.end.number - 1}
             : TimeRange{period.first_day(calendar).number, period.last_day(calendar).number};
  if (hourly && evaluator.books().events().find(table.name, wanted).empty()) return false;
  for (int32_t time = wanted.from; time <= wanted.to; ++time) {
    evaluator.release(Day::first());
    if (!evaluator.slice(table, {hourly, time}).rows().empty()) return true;
  }
  return false;
}

Money to_money(Cell amount) {
  if (amount.is_small() && amount.scale() == 2) return Money::from_cents(amount.units());
  return Money::round(amount.as_number());
}

std::optional<Decimal> to_shown(Cell cell) {
  if (cell.is_small()) return Decimal(cell.units(), static_cast<int>(cell.scale()));
  return cell.is_gap() ? std::nullopt : std::optional(cell.as_number().shown());
}

/// Adds the charge's lines for those of `rows` that are wanted, and notes the gaps of those that cannot be
/// made.
void add_lines(Worker& worker, const lang::Charge& charge, Frame& frame, Hour hour,
               std::vector<uint32_t> rows, bool zero_lines, GapReport& gaps) {
  Evaluator& evaluator = worker.evaluator;
  const engine::Symbols& symbols = *evaluator.symbols();
  const auto note = [&](Cell gap, uint32_t row) {
    gaps.add(gap, symbols, [&] {
      return LineId{charge.name, std::string(evaluator.subject(frame, row)), hour}.to_string(
          evaluator.books().calendar());
    });
  };
  const engine::Column all = evaluator.value(*charge.amount, frame, rows);
  size_t kept = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Cell amount = all[i];
    if (amount.is_gap()) note(amount, rows[i]);
    rows[kept] = rows[i];
    kept += !amount.is_gap() && (zero_lines || !amount.is_small() || amount.units() != 0) ? 1U : 0U;
  }
  rows.resize(kept);

  const auto part = [&](const lang::Value* value) { return evaluator.value(*value, frame, rows); };
  const std::array parts{part(charge.amount), part(charge.quantity), part(charge.rate), part(charge.payer),
                         part(charge.payee)};
  const auto& [amounts, quantities, rates, payers, payees] = parts;
  for (size_t i = 0; i < rows.size(); ++i) {
    // A quantity or a rate may be none, and is then left empty.
    if (payers[i].is_gap() || payees[i].is_gap()) {
      note(payers[i].is_gap() ? payers[i] : payees[i], rows[i]);
    } else if (quantities[i].is(Cell::kMissing) || rates[i].is(Cell::kMissing)) {
      note(quantities[i].is(Cell::kMissing) ? quantities[i] : rates[i], rows[i]);
    } else {
      Line& line =
          worker.lines.emplace_back(Line{&charge, evaluator.subject(frame, rows[i]),
                                         symbols.text(payers[i].as_text()), symbols.text(payees[i].as_text()),
                                         to_money(amounts[i]), to_shown(quantities[i]), to_shown(rates[i])});
      if (worker.recorder == nullptr) continue;
      for (size_t p = 0; p < parts.size(); ++p) line.refs[p] = parts[p].ref(i);
      line.refs.back() = frame.witnesses[rows[i]];
    }
  }
}

}  // namespace

LineId LineId::parse(std::string_view text, const Calendar& calendar) {
  const size_t first = text.find('/');
  const size_t last = text.rfind('/');
  if (first == last)
    refuse(
        "\"{}\" is not a line. Write CHARGE/SUBJECT/START, as in the first column of `tieout replay --format "
        "csv`.",
        text);
  return {std::string(text.substr(0, first)), std::string(text.substr(first + 1, last - first - 1)),
          parse_hour(text.substr(last + 1), calendar)};
}

Settlement::Settlement(const Books& books, Query query, RecorderFactory make_recorder)
    : books_(books), query_(std::move(query)), make_recorder_(std::move(make_recorder)) {
  Strings known = books.rules().rule_names();
  // One whose versions are all withdrawn or unapproved is skipped aloud.
  for (const std::string& name : books.catalog().rule_names()) {
    if (!contains(known, name)) known.push_back(name);
  }
  for (const std::string& name : query_.rules) {
    if (!contains(known, name))
      refuse("there is no rule {}.{} The rules are: {}.", name, did_you_mean(name, known), join(known));
  }
  Evaluator evaluator(books);
  for (const std::string& name : known) {
    if (query_.rules.empty() || contains(query_.rules, name)) consider(name, evaluator);
  }
}

Settlement::~Settlement() = default;

void Settlement::consider(const std::string& name, Evaluator& evaluator) {
  const Calendar& calendar = books_.calendar();
  const Period period = query_.period;
  const std::vector<Day> turns =
      books_.rules().turning_days(period.first_day(calendar), period.last_day(calendar));
  Skipped idle{"", false, false};
  std::set<std::string> drivers;
  bool active = false;
  bool lapses = false;
  for (size_t i = 0; i < turns.size(); ++i) {
    const lang::Rule* rule = books_.rules().program(turns[i]).rule(name);
    lapses = lapses || rule == nullptr;
    if (rule == nullptr) continue;
    idle.has_charges = idle.has_charges || !rule->charges.empty();
    idle.has_findings = idle.has_findings || !rule->findings.empty();
    active = active || rule->drivers.empty() || !query_.skip_idle_rules;
    const Period part{std::max(period.start, calendar.start_of(turns[i])),
                      i + 1 < turns.size() ? calendar.start_of(turns[i + 1]) : period.end};
    for (const Table* table : rule->drivers) {
      drivers.insert(table->name);
      active = active || has_rows(evaluator, *table, part);
    }
  }
  if (active) rules_.push_back(name);
  if (active && idle.has_charges) charging_.push_back(name);
  if (!active && !drivers.empty()) {
    idle.why = fmt::format("skipped {}: nothing in {} for this period", name,
                           join({drivers.begin(), drivers.end()}, " or "));
    skipped_.push_back(idle);
  } else if (lapses) {
    skipped_.push_back({fmt::format("skipped {} {}", name,
                                    active ? "on the days when no version of it is in force"
                                           : "as no version of it is in force in this period"),
                        true, true});
  }
}

Strings Settlement::skipped(bool with_findings) const {
  Strings notices;
  for (const Skipped& rule : skipped_) {
    if (with_findings ? rule.has_findings : rule.has_charges) notices.push_back(rule.why);
  }
  return notices;
}

Strings Settlement::charging_rules() const { return charging_; }

std::shared_ptr<Worker> Settlement::borrow_worker() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty())
    idle_.push_back(std::make_unique<Worker>(books_, make_recorder_ ? make_recorder_() : nullptr));
  Worker* const worker = idle_.back().release();
  idle_.pop_back();
  return {worker, [this](Worker* done) {
            std::unique_ptr<Worker> owned(done);
            // One that failed in mid-evaluation holds half-made frames.
            if (std::uncaught_exceptions() > 0) return;
            const std::scoped_lock returning(mutex_);
            idle_.push_back(std::move(owned));
          }};
}

std::vector<const lang::Rule*> Settlement::rules_on(Hour hour) const {
  const lang::Program& program = books_.rules().program(books_.calendar().day_of(hour));
  std::vector<const lang::Rule*> rules;
  for (const std::string& name : rules_) {
    if (const lang::Rule* rule = program.rule(name)) rules.push_back(rule);
  }
  return rules;
}

bool Settlement::is_due(const lang::Block& block, Hour hour) const {
  return !block.daily || books_.calendar().start_of(books_.calendar().day_of(hour)) == hour;
}

std::vector<uint32_t> Settlement::rows_of(Evaluator& evaluator, Frame& frame) const {
  const engine::RowNumbers domain = evaluator.domain(frame);
  std::vector<uint32_t> rows(domain.begin(), domain.end());
  if (!query_.subject.empty())
    std::erase_if(rows, [&](uint32_t row) { return evaluator.subject(frame, row) != query_.subject; });
  return rows;
}

void Settlement::check_requirements(Evaluator& evaluator, const lang::Rule& rule, Hour hour,
                                    GapReport& gaps) const {
  for (const auto& [block, node] : rule.requirements) {
    if (!is_due(*block, hour)) continue;
    Frame& frame = evaluator.frame(*block, When::of(hour));
    const engine::Column needed = evaluator.evaluate(*node, frame, evaluator.domain(frame));
    for (const Cell cell : needed.cells()) {
      if (!at_any_moment(cell, [](Cell step) { return step.is_gap(); })) continue;
      gaps.add(cell, *evaluator.symbols(), [&] { return "the rule " + rule.name(); });
    }
  }
}

const std::vector<Line>& Settlement::lines(Worker& worker, Hour hour, Remarks& remarks) const {
  Evaluator& evaluator = worker.evaluator;
  const std::vector<const lang::Rule*> rules = rules_on(hour);
  std::map<std::string_view, const lang::Charge*> charges;
  for (const lang::Rule* rule : rules) {
    for (const lang::Charge& charge : rule->charges) {
      if (!charges.emplace(charge.name, &charge).second) rule->program->check_all();
    }
  }
  worker.lines.clear();
  std::set<const lang::Rule*> concerned;
  for (const auto& entry : charges) {
    const lang::Charge& charge = *entry.second;
    if (!is_due(*charge.block, hour)) continue;
    Frame& frame = evaluator.frame(*charge.block, When::of(hour));
    std::vector<uint32_t> rows = rows_of(evaluator, frame);
    if (!query_.party.empty()) {
      // A line whose payer is unknown could be this party's, so it stays, and is reported if it is not zero.
      const Cell party = Cell::text(evaluator.symbols()->intern(query_.party));
      const engine::Column payers = evaluator.value(*charge.payer, frame, rows);
      const engine::Column payees = evaluator.value(*charge.payee, frame, rows);
      std::vector<uint32_t> own;
      for (size_t i = 0; i < rows.size(); ++i) {
        if (payers[i] == party || payees[i] == party || payers[i].is_gap() || payees[i].is_gap())
          own.push_back(rows[i]);
      }
      rows = own;
    }
    if (!rows.empty()) concerned.insert(charge.block->rule);
    add_lines(worker, charge, frame, hour, std::move(rows), query_.zero_lines, remarks.gaps);
  }
  const bool narrowed = !query_.party.empty() || !query_.subject.empty();
  for (const lang::Rule* rule : rules) {
    if (narrowed && !concerned.contains(rule)) continue;
    if (!narrowed) check_requirements(evaluator, *rule, hour, remarks.gaps);
    for (const lang::Report& notice : rule->notices) {
      // A notice informs. If it lacks an input that no line needs, it stays silent.
      GapReport ignored;
      for (const Finding& said : report(evaluator, notice, hour, ignored))
        remarks.notices.insert(rule->name() + ": " + said.message);
    }
  }
  return worker.lines;
}

bool Settlement::one_line(Worker& worker, const lang::Charge& charge, const LineId& id, Remarks& remarks) {
  Evaluator& evaluator = worker.evaluator;
  const Calendar& calendar = evaluator.books().calendar();
  if (charge.block->daily && calendar.start_of(calendar.day_of(id.start)) != id.start) return false;
  Frame& frame = evaluator.frame(*charge.block, When::of(id.start));
  const engine::RowNumbers domain = evaluator.domain(frame);
  const auto row = std::ranges::lower_bound(domain, id.subject, {},
                                            [&](uint32_t r) { return evaluator.subject(frame, r); });
  if (row == domain.end() || evaluator.subject(frame, *row) != id.subject) return false;
  add_lines(worker, charge, frame, id.start, {*row}, true, remarks.gaps);
  return true;
}

std::vector<Finding> Settlement::report(Evaluator& evaluator, const lang::Report& report, Hour hour,
                                        GapReport& gaps) const {
  if (!is_due(*report.block, hour)) return {};
  Frame& frame = evaluator.frame(*report.block, When::of(hour));
  const engine::RowNumbers domain = evaluator.domain(frame);
  const bool about_all = report.name == "notice" && report.block->keys.empty();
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

std::set<std::string_view> Settlement::subjects_of_party(Worker& worker, Hour hour) const {
  Query own = query_;
  own.zero_lines = true;
  own.rules = rules_;
  own.skip_idle_rules = false;
  Remarks ignored;
  std::set<std::string_view> subjects{query_.party};
  for (const Line& line : Settlement(books_, own).lines(worker, hour, ignored)) subjects.insert(line.subject);
  return subjects;
}

std::vector<Finding> Settlement::findings(Worker& worker, Hour hour, Remarks& remarks) const {
  std::vector<Finding> all;
  for (const lang::Rule* rule : rules_on(hour)) {
    for (const lang::Report& finding : rule->findings) {
      std::ranges::move(report(worker.evaluator, finding, hour, remarks.gaps), std::back_inserter(all));
    }
  }
  if (!query_.party.empty()) {
    const auto subjects = subjects_of_party(worker, hour);
    std::erase_if(all, [&](const Finding& finding) { return !subjects.contains(finding.subject); });
  }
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
      const Instant end =
          value->block->daily ? calendar.start_of(day + 1).start() : hour.start() + steps.ends[step];
      found.push_back({hour.start() + steps.start(step), end, subject,
                       to_text(cell, value->type().unit, *evaluator.symbols(), calendar),
                       value->type().varying});
    }
  }
  if (value->type().varying) std::ranges::stable_sort(found, {}, &ValueRow::start);
  return found;
}

const lang::Charge& find_charge(const Books& books, std::string_view name, Day day) {
  const lang::Program& program = books.rules().program(day);
  Strings known;
  for (const auto& [rule, member] : program.members()) {
    for (const lang::BlockSyntax& block : member.syntax->blocks) {
      for (const lang::Statement& statement : block.statements) {
        if (statement.kind != lang::Statement::Kind::charge) continue;
        if (statement.name.word == name)
          return *std::ranges::find(program.rule(rule)->charges, name, &lang::Charge::name);
        known.push_back(statement.name.word);
      }
    }
  }
  refuse("no rule in force on {} has a charge {}.{} The charges are: {}.", day.to_string(), name,
         did_you_mean(name, known), known.empty() ? "none" : join(known));
}

std::optional<std::pair<std::string, std::string>> find_value(const Books& books, std::string_view name,
                                                              Period period) {
  std::set<std::pair<std::string, std::string>> found;
  Strings spellings;
  for (const Day day :
       books.rules().turning_days(period.first_day(books.calendar()), period.last_day(books.calendar()))) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      for (const auto& [own_name, value] : program.rule(member.first)->named) {
        if ((own_name != name && value->full_name() != name) || value->type().base == lang::Type::row)
          continue;
        if (found.emplace(member.first, own_name).second) spellings.push_back(value->full_name());
      }
    }
  }
  if (found.size() > 1)
    refuse("several rules have a value {}. Say which: {}.", name, join(spellings, " or "));
  return found.empty() ? std::nullopt : std::optional(*found.begin());
}

}  // namespace tieout
