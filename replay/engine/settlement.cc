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
    if (!evaluator.slice(table, {hourly ? Cadence::hour : Cadence::day, time}).rows().empty()) return true;
  }
  return false;
}

/// A daily or monthly line stands at its period's first hour, and comes from a row in any hour.
Period hours_reached(const lang::Rule& rule, Period period, const Calendar& calendar) {
  Period reached = period;
  for (const lang::Charge& charge : rule.charges) {
    const Period last = Period::around(period.end - 1, charge.block->cadence, calendar);
    if (rule.syntax->driven_by.empty() && period.holds(last.start) &&
        (rule.syntax->language > 1 ||
         Period::around(period.start, Cadence::day, calendar).start == period.start))
      reached = reached.joined(last);
  }
  return reached;
}

/// For Coverage. The subjects of a rule that names its own driving tables may come and go.
void list_subjects(const Evaluator& evaluator, const Frame& frame, const std::vector<uint32_t>& rows,
                   std::string& subjects) {
  if (frame.block->rule->syntax->driven_by.empty()) {
    for (const uint32_t row : rows) subjects.append(evaluator.subject(frame, row)).push_back('\n');
  } else if (!rows.empty()) {
    subjects = "\n";
  }
}

Money to_money(Cell amount) {
  constexpr std::array<int64_t, 3> kCentsPerUnit{100, 10, 1};
  if (amount.scale() < kCentsPerUnit.size())
    return Money::from_cents(amount.units() * kCentsPerUnit[amount.scale()]);
  return Money::round(amount.as_number());
}

[[gnu::always_inline]] inline void set_shown(Cell cell, std::optional<Decimal>& shown) {
  if (cell.is_small()) {
    shown.emplace(cell.units(), static_cast<int>(cell.scale()));
  } else if (!cell.is_gap()) {
    shown = cell.as_number().shown();
  }
}

std::optional<uint32_t> row_of_subject(Evaluator& evaluator, Frame& frame, std::string_view subject) {
  const engine::RowNumbers domain = evaluator.domain(frame);
  const auto row =
      std::ranges::lower_bound(domain, subject, {}, [&](uint32_t r) { return evaluator.subject(frame, r); });
  return row != domain.end() && evaluator.subject(frame, *row) == subject ? std::optional(*row)
                                                                          : std::nullopt;
}

/// What holds for every line of the charge. A point that decides only some is left to their traces.
void note_unconfirmed(const lang::Charge& charge, Remarks& remarks) {
  const auto add = [&](const std::string& name, const auto& notes) {
    for (const auto& note : notes) {
      if (note.kind == lang::NoteSyntax::Kind::unconfirmed && !note.when)
        remarks.unconfirmed.insert(fmt::format("{} is unconfirmed: {}", name, note.text));
    }
  };
  add(charge.block->rule->name(), charge.block->rule->syntax->notes);
  add(charge.name, charge.amount->notes);
}

/// Adds the charge's lines for those of `rows` that are wanted, and notes the gaps of those that cannot be
/// made. True if it added any.
bool add_lines(Worker& worker, const lang::Charge& charge, Frame& frame, Hour hour,
               std::vector<uint32_t> rows, bool zero_lines, GapReport& gaps, const LineSink& take = {}) {
  constexpr size_t kLinesAtOnce = 64;
  Evaluator& evaluator = worker.evaluator;
  const engine::Symbols& symbols = *evaluator.symbols();
  const auto note = [&](Cell gap, uint32_t row) {
    worker.uncomputed.emplace_back(&charge, evaluator.subject(frame, row));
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
    // Only a small number has no units.
    kept += amount.is_gap() ? 0U : static_cast<size_t>(zero_lines) | static_cast<size_t>(amount.units() != 0);
  }
  rows.resize(kept);

  const auto part = [&](const lang::Value* value) { return evaluator.value(*value, frame, rows); };
  const std::array parts{part(charge.amount), part(charge.quantity), part(charge.rate), part(charge.payer),
                         part(charge.payee)};
  const auto& [amounts, quantities, rates, payers, payees] = parts;
  const bool has_keys = !frame.block->keys.empty();
  bool has_added = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    // A quantity or a rate may be none, and is then left empty.
    if (payers[i].is_gap() || payees[i].is_gap()) {
      note(payers[i].is_gap() ? payers[i] : payees[i], rows[i]);
    } else if (quantities[i].is(Cell::kMissing) || rates[i].is(Cell::kMissing)) {
      note(quantities[i].is(Cell::kMissing) ? quantities[i] : rates[i], rows[i]);
    } else if (const Cell nobody = Cell::text(engine::Symbol::empty);
               payers[i] == nobody || payees[i] == nobody) {
      const lang::Node* name = (payers[i] == nobody ? charge.payer : charge.payee)->body;
      note(Cell::none({.when = frame.moment->when, .node = name}, frame.moment->arena), rows[i]);
    } else {
      if (take && worker.lines.size() == kLinesAtOnce) {
        take(worker.lines);
        worker.lines.clear();
      }
      has_added = true;
      // Made in place: copying one that was just built stalls on each of its fields.
      const engine::Symbol key = frame.keys[rows[i]];
      Line& line = worker.lines.emplace_back(&charge, has_keys ? symbols.subject(key) : frame.block->subject,
                                             symbols.text(payers[i].as_text()),
                                             symbols.text(payees[i].as_text()), to_money(amounts[i]));
      set_shown(quantities[i], line.quantity);
      set_shown(rates[i], line.rate);
      line.key = key;
      if (worker.recorder == nullptr) continue;
      for (size_t p = 0; p < parts.size(); ++p) line.refs[p] = parts[p].ref(i);
      line.refs.back() = frame.subject_rows[rows[i]];
    }
  }
  return has_added;
}

}  // namespace

Strings Remarks::texts(const Calendar& calendar) const {
  Strings all = coverage.warnings(calendar);
  all.insert(all.begin(), notices.begin(), notices.end());
  all.insert(all.end(), unconfirmed.begin(), unconfirmed.end());
  return all;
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
  Strings owners;
  for (const std::string& charge : query_.charges) {
    const Strings rules = books.rules().rules_with_charge(charge);
    if (rules.empty()) books.catalog().require_charges({charge});
    owners.insert(owners.end(), rules.begin(), rules.end());
  }
  Evaluator evaluator(books);
  Strings asked = query_.rules;
  for (const std::string& name : query_.rules)
    std::ranges::move(books.rules().parts_of(name), std::back_inserter(asked));
  for (const std::string& name : known) {
    if ((asked.empty() || contains(asked, name)) && (query_.charges.empty() || contains(owners, name)))
      consider(name, evaluator);
  }
}

Settlement::~Settlement() = default;

void Settlement::consider(const std::string& name, Evaluator& evaluator) {
  const Calendar& calendar = books_.calendar();
  const Period period = query_.period;
  const std::vector<Day> turns =
      books_.rules().turning_days(period.first_day(calendar), period.last_day(calendar));
  Skipped idle{name, "", false, false};
  std::set<std::string> drivers;
  std::set<std::string> charge_drivers;
  bool active = false;
  bool charges = false;
  bool lapses = false;
  for (size_t i = 0; i < turns.size(); ++i) {
    const lang::Rule* rule = books_.rules().program(turns[i]).rule(name);
    lapses = lapses || rule == nullptr;
    if (rule == nullptr) continue;
    idle.has_charges = idle.has_charges || !rule->charges.empty();
    idle.has_findings = idle.has_findings || !rule->findings.empty();
    const Period part = hours_reached(*rule,
                                      {std::max(period.start, calendar.start_of(turns[i])),
                                       i + 1 < turns.size() ? calendar.start_of(turns[i + 1]) : period.end},
                                      calendar);
    const auto is_driven = [&](const std::vector<const Table*>& tables, std::set<std::string>& names) {
      for (const Table* table : tables) names.insert(table->name);
      return tables.empty() || !query_.skip_idle_rules ||
             std::ranges::any_of(tables,
                                 [&](const Table* table) { return has_rows(evaluator, *table, part); });
    };
    const bool charges_then = is_driven(rule->charge_drivers, charge_drivers);
    if (charges_then)
      note_part_months(*rule, turns[i], i + 1 < turns.size() ? turns[i + 1] - 1 : period.last_day(calendar));
    charges = charges || charges_then;
    active = active || charges_then || is_driven(rule->drivers, drivers);
  }
  if (active) rules_.push_back(name);
  if (charges && idle.has_charges) charging_.push_back(name);
  const auto skip = [&](const std::set<std::string>& tables, bool has_charges, bool has_findings) {
    const bool is_unused = query_.rules.empty() && std::ranges::all_of(tables, [&](const std::string& table) {
                             return books_.events().find(table, TimeRange::all()).empty();
                           });
    skipped_.push_back({name, is_unused ? "" : "nothing in " + join({tables.begin(), tables.end()}, " or "),
                        has_charges, has_findings});
  };
  if (!charges && !charge_drivers.empty()) {
    skip(charge_drivers, idle.has_charges, false);
    if (!active) skip(drivers, false, idle.has_findings);
  } else if (lapses) {
    skipped_.push_back(
        {name, active ? "on the days with no version in force" : "no version in force", true, true});
  }
}

void Settlement::note_part_months(const lang::Rule& rule, Day from, Day to) {
  const Calendar& calendar = books_.calendar();
  for (const lang::Charge& charge : rule.charges) {
    for (const Day day : {from, to}) {
      const Period month = Period::of_month(day, calendar);
      if (charge.block->cadence != Cadence::month || query_.period.holds(month)) continue;
      part_months_
          [query_.period.holds(month.start)
               ? fmt::format(
                     "is for all of {}, and counts here because this period has that month's first hour",
                     day.month_name())
               : fmt::format("stands at the first hour of {}, which this period does not have",
                             day.month_name())]
              .insert(charge.name);
    }
  }
}

Strings Settlement::skipped(bool with_findings) const {
  Strings rules;
  Strings unused;
  for (const Skipped& rule : skipped_) {
    if (with_findings ? !rule.has_findings : !rule.has_charges) continue;
    if (rule.why.empty()) unused.push_back(rule.name);
    if (!rule.why.empty()) rules.push_back(fmt::format("{} ({})", rule.name, rule.why));
  }
  if (!unused.empty())
    rules.push_back(
        fmt::format("{}{}, for which the ledger has no inputs", rules.empty() ? "" : "and ", join(unused)));
  Strings notices = rules.empty() ? rules : Strings{"skipped " + join(rules)};
  for (const auto& [said, charges] : part_months_) {
    if (!with_findings)
      notices.push_back(
          fmt::format("each monthly line ({}) {}.", join({charges.begin(), charges.end()}), said));
  }
  return notices;
}

std::shared_ptr<Worker> Settlement::borrow_worker(Hour hour) {
  std::unique_ptr<Worker> worker;
  if (const std::scoped_lock lock(mutex_); !idle_.empty()) worker = idle_.take();
  if (!worker) worker = std::make_unique<Worker>(books_, make_recorder_ ? make_recorder_() : nullptr);
  worker->evaluator.release(books_.calendar().day_of(hour));
  return {worker.release(), [this](Worker* done) {
            std::unique_ptr<Worker> owned(done);
            // One that failed in mid-evaluation holds half-made frames.
            if (std::uncaught_exceptions() > 0) return;
            const std::scoped_lock lock(mutex_);
            idle_.put(std::move(owned), std::this_thread::get_id());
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
  return Period::around(hour, block.cadence, books_.calendar()).start == hour;
}

std::vector<uint32_t> Settlement::rows_of(Evaluator& evaluator, Frame& frame) const {
  const engine::RowNumbers domain = evaluator.domain(frame);
  std::vector<uint32_t> rows(domain.begin(), domain.end());
  if (!query_.subject.empty())
    std::erase_if(rows, [&](uint32_t row) { return evaluator.subject(frame, row) != query_.subject; });
  return rows;
}

std::vector<uint32_t> Settlement::partys_rows(Evaluator& evaluator, Frame& frame, const lang::Charge& charge,
                                              std::vector<uint32_t> rows) const {
  if (query_.party.empty()) return rows;
  engine::Symbols& symbols = *evaluator.symbols();
  engine::SymbolMap names;
  for (const std::string& name : query_.party.names()) names.set(symbols.intern(name), 0);
  const Cell other = Cell::text(symbols.intern(query_.counterparty));
  // A payer or payee that is unknown could be anyone, so its line stays, and is reported if it is not zero.
  const auto fits = [&](Cell own, Cell opposite) {
    return (own.is_gap() || names.find(own.as_text()) != engine::SymbolMap::kAbsent) &&
           (query_.counterparty.empty() || opposite.is_gap() || opposite == other);
  };
  const engine::Column payers = evaluator.value(*charge.payer, frame, rows);
  const engine::Column payees = evaluator.value(*charge.payee, frame, rows);
  size_t kept = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (fits(payers[i], payees[i]) || fits(payees[i], payers[i])) rows[kept++] = rows[i];
  }
  rows.resize(kept);
  return rows;
}

void Settlement::list_months_subjects(Evaluator& evaluator, const lang::Charge& charge, Hour hour,
                                      std::map<const lang::Rule*, std::string>& subjects) const {
  const Day first = books_.calendar().day_of(hour).month_start();
  const lang::Rule* then = books_.rules().program(first).rule(charge.block->rule->name());
  const lang::Charge* own = then == nullptr ? nullptr : then->find_charge(charge.name);
  if (own == nullptr || own->block->cadence != Cadence::month) return;
  Frame& frame = evaluator.frame(*own->block, When::of(hour));
  list_subjects(evaluator, frame, partys_rows(evaluator, frame, *own, rows_of(evaluator, frame)),
                subjects[charge.block->rule]);
}

void Settlement::compute_widest_first(Evaluator& evaluator, const ChargesByName& charges, Hour hour) const {
  std::vector<std::pair<const lang::Charge*, Frame*>> due;
  for (const auto& [name, charge] : charges) {
    if (is_due(*charge->block, hour))
      due.emplace_back(charge, &evaluator.frame(*charge->block, When::of(hour)));
  }
  for (const auto& [charge, frame] : due) evaluator.domain(*frame);
  std::ranges::stable_sort(due, std::greater(), [](const auto& one) { return one.second->domain->size(); });
  for (const auto& [charge, frame] : due) evaluator.value(*charge->amount, *frame, *frame->domain);
}

void Settlement::make_lines(Worker& worker, Hour hour, Remarks& remarks, const LineSink& take) const {
  Evaluator& evaluator = worker.evaluator;
  const std::vector<const lang::Rule*> rules = rules_on(hour);
  ChargesByName charges;
  for (const lang::Rule* rule : rules) {
    for (const lang::Charge& charge : rule->charges) {
      if (query_.takes_charge(charge.name) && !charges.emplace(charge.name, &charge).second)
        rule->program->check_all();
    }
  }
  worker.lines.clear();
  worker.uncomputed.clear();
  if (!is_narrowed()) compute_widest_first(evaluator, charges, hour);
  std::set<const lang::Rule*> concerned;
  std::map<const lang::Rule*, std::string> subjects;
  std::vector<std::string_view> own;
  for (const auto& entry : charges) {
    const lang::Charge& charge = *entry.second;
    if (!is_due(*charge.block, hour)) {
      if (expects_every_hour(*charge.block)) list_months_subjects(evaluator, charge, hour, subjects);
      continue;
    }
    Frame& frame = evaluator.frame(*charge.block, When::of(hour));
    std::vector<uint32_t> rows = partys_rows(evaluator, frame, charge, rows_of(evaluator, frame));
    if (!rows.empty()) concerned.insert(charge.block->rule);
    for (size_t i = 0; i < rows.size() && !query_.party.empty(); ++i)
      own.push_back(evaluator.subject(frame, rows[i]));
    if (expects_every_hour(*charge.block))
      list_subjects(evaluator, frame, rows, subjects[charge.block->rule]);
    if (add_lines(worker, charge, frame, hour, std::move(rows), query_.zero_lines, remarks.gaps, take))
      note_unconfirmed(charge, remarks);
  }
  for (const lang::Rule* rule : rules) {
    const bool is_concerned = !is_narrowed() || concerned.contains(rule);
    if (contains(charging_, rule->name())) {
      if (subjects.contains(rule))
        add_coverage(evaluator, *rule, hour, std::move(subjects[rule]), is_concerned, remarks.coverage);
      check_complete_tables(worker, *rule, hour, is_concerned, remarks.gaps);
    }
    if (!is_concerned) continue;
    check_requirements(worker, *rule, hour, remarks.gaps);
    add_notices(evaluator, *rule, hour, own, remarks);
  }
  if (!take) return;
  take(worker.lines);
  worker.lines.clear();
}

const std::vector<Line>& Settlement::lines(Worker& worker, const lang::Charge& charge, Hour hour,
                                           std::span<const std::string_view> subjects) const {
  worker.lines.clear();
  worker.uncomputed.clear();
  if (!is_due(*charge.block, hour)) return worker.lines;
  Evaluator& evaluator = worker.evaluator;
  Frame& frame = evaluator.frame(*charge.block, When::of(hour));
  std::vector<uint32_t> rows = subjects.empty() ? rows_of(evaluator, frame) : std::vector<uint32_t>();
  for (const std::string_view subject : subjects) {
    if (const auto row = row_of_subject(evaluator, frame, subject)) rows.push_back(*row);
  }
  GapReport unsaid;
  add_lines(worker, charge, frame, hour, partys_rows(evaluator, frame, charge, std::move(rows)), true,
            unsaid);
  return worker.lines;
}

bool Settlement::one_line(Worker& worker, const lang::Charge& charge, const LineId& id, Remarks& remarks) {
  Evaluator& evaluator = worker.evaluator;
  const Calendar& calendar = evaluator.books().calendar();
  if (Period::around(id.start, charge.block->cadence, calendar).start != id.start) return false;
  Frame& frame = evaluator.frame(*charge.block, When::of(id.start));
  const auto row = row_of_subject(evaluator, frame, id.subject);
  if (!row) return false;
  add_lines(worker, charge, frame, id.start, {*row}, true, remarks.gaps);
  return true;
}

std::optional<OwnedLine> find_line(const Books& books, const LineId& id) {
  Worker worker(books, nullptr);
  Remarks ignored;
  Settlement::one_line(worker, find_charge(books, id.charge, books.calendar().day_of(id.start)), id, ignored);
  return worker.lines.empty() ? std::nullopt : std::optional(OwnedLine::of(worker.lines[0], id.start));
}

}  // namespace tieout
