#pragma once
// Lines, findings and values for a period. A settlement is a pure function of the books and the query.

#include "ledger/base/idle.h"
#include "replay/catalog/lookup.h"
#include "replay/engine/coverage.h"
#include "replay/engine/each_hour.h"
#include "replay/engine/evaluator.h"
#include "replay/engine/gaps.h"
#include "replay/engine/line.h"

namespace tieout {

struct Query {
  Period period;
  Strings rules = {};  ///< empty for all
  Party party = {};
  std::string subject = {};
  bool zero_lines = false;
  /// Whether to leave out a rule whose driving tables have nothing in the period.
  bool skip_idle_rules = true;
  unsigned threads = 0;           ///< 0 for all
  std::string counterparty = {};  ///< if given, only the lines between the party and this one
  Strings charges = {};           ///< empty for all

  bool takes_charge(std::string_view name) const { return charges.empty() || contains(charges, name); }
  /// Whether the line has one of its charges, and its counterparty.
  bool takes_charge_and_counterparty(const OwnedLine& line) const {
    return takes_charge(line.id.charge) &&
           (counterparty.empty() || (party.has(line.payer) && line.payee == counterparty) ||
            (party.has(line.payee) && line.payer == counterparty));
  }
};

struct Finding {
  std::string name;
  std::string subject;
  std::string message;
};

struct ValueRow {
  Instant start;
  Instant end;
  std::string_view subject;
  std::string value;
  bool varies = false;  ///< the value is one that can change within the hour
};

struct Names {
  std::set<std::string> parties;
  std::set<std::string> subjects;
};

/// What a run has to say beside its results.
struct Remarks {
  GapReport gaps;
  std::set<std::string> notices;  ///< the rules' own
  Coverage coverage = {};
  std::set<std::string> unconfirmed = {};  ///< of the charges that have lines

  /// The notices, warnings of hours with no rows, and what is unconfirmed.
  Strings texts(const Calendar& calendar) const;
  void merge(const Remarks& later) {
    coverage.merge(later.coverage);
    gaps.merge(later.gaps);
    unconfirmed.insert(later.unconfirmed.begin(), later.unconfirmed.end());

    notices.insert(later.notices.begin(), later.notices.end());
  }
};

/// One thread's evaluator, and its recorder if it has one.
struct Worker {
  Worker(const Books& books, std::unique_ptr<engine::Recorder> listener)
      : recorder(std::move(listener)), evaluator(books, recorder.get()) {}

  std::unique_ptr<engine::Recorder> recorder;
  engine::Evaluator evaluator;
  std::vector<Line> lines;
  /// The charges and subjects whose lines lacked an input. An empty subject stands for all.
  std::vector<std::pair<const lang::Charge*, std::string_view>> uncomputed;
};

using LineSink = std::function<void(std::span<const Line>)>;

class Settlement {
 public:
  using RecorderFactory = std::function<std::unique_ptr<engine::Recorder>()>;

  /// Refuses an unknown rule or charge. `books` must outlive it.
  Settlement(const Books& books, Query query, RecorderFactory make_recorder = {});
  ~Settlement();

  const Books& books() const { return books_; }
  const Query& query() const { return query_; }
  /// A notice of the rules asked for that have charges, or findings, and were left out on any day; and one of
  /// the monthly charges of a month that the period has only part of.
  Strings skipped(bool with_findings) const;
  /// The rules asked for that have charges, are in force on some day of the period, and are not idle.
  const Strings& charging_rules() const { return charging_; }

  /// The lines that start at `hour`, by charge and subject, in `worker.lines`.
  const std::vector<Line>& lines(Worker& worker, Hour hour, Remarks& remarks) const {
    make_lines(worker, hour, remarks, {});
    return worker.lines;
  }
  /// The same, but any `take` gets them a few at a time, while they are in the processor's nearest cache, and
  /// none is left.
  void make_lines(Worker& worker, Hour hour, Remarks& remarks, const LineSink& take) const;
  /// One charge's lines for some subjects, or with none for all, in `worker.lines`. Zero ones are there too.
  const std::vector<Line>& lines(Worker& worker, const lang::Charge& charge, Hour hour,
                                 std::span<const std::string_view> subjects) const;
  /// Adds one charge's line for one subject to `worker.lines`, even if it is zero. False if it has no such
  /// line.
  static bool one_line(Worker& worker, const lang::Charge& charge, const LineId& id, Remarks& remarks);
  std::vector<Finding> findings(Worker& worker, Hour hour, Remarks& remarks) const;
  /// The query's party, and the subjects of its lines in that hour, zero ones too.
  std::set<std::string_view> subjects_of_party(Worker& worker, Hour hour) const;
  /// Adds the parties and subjects of that hour's lines, whatever their amounts and the query's own.
  void add_names(Worker& worker, Hour hour, Names& names) const;
  /// By start and subject. Nothing on a day whose version lacks the value.
  std::vector<ValueRow> values(Worker& worker, const std::string& rule, const std::string& name, Hour hour,
                               Remarks& remarks) const;

  /// Runs `work` for each hour, on several threads, and then `consume` for each in order. An Item is reused.
  template <typename Item>
  Remarks run(const std::function<void(Worker&, Hour, Item&, Remarks&)>& work,
              const std::function<void(Hour, Item&)>& consume);

  /// A worker, ready for `hour`, that no other thread is using until the result is destroyed.
  std::shared_ptr<Worker> borrow_worker(Hour hour);

 private:
  struct Skipped {
    std::string name;
    std::string why;  ///< empty if the ledger has never had its inputs, and nobody asked for it by name
    bool has_charges;
    bool has_findings;
  };

  void consider(const std::string& name, engine::Evaluator& evaluator);
  std::vector<const lang::Rule*> rules_on(Hour hour) const;
  bool is_due(const lang::Block& block, Hour hour) const;
  void note_part_months(const lang::Rule& rule, Day from, Day to);
  /// The block's rows that the query's subject allows.
  std::vector<uint32_t> rows_of(engine::Evaluator& evaluator, engine::Frame& frame) const;
  /// Of `rows`, those that the query's party may pay or be paid for.
  std::vector<uint32_t> partys_rows(engine::Evaluator& evaluator, engine::Frame& frame,
                                    const lang::Charge& charge, std::vector<uint32_t> rows) const;
  std::vector<Finding> report(engine::Evaluator& evaluator, const lang::Report& report, Hour hour,
                              GapReport& gaps) const;
  /// `own` is the subjects of the party's lines; a notice about another subject is not for that party.
  void add_notices(engine::Evaluator& evaluator, const lang::Rule& rule, Hour hour,
                   std::span<const std::string_view> own, Remarks& remarks) const;
  void check_requirements(Worker& worker, const lang::Rule& rule, Hour hour, GapReport& gaps) const;
  /// Notes the holes in its tables that are declared complete. `is_concerned` if the query has a line of the
  /// rule then.
  void check_complete_tables(Worker& worker, const lang::Rule& rule, Hour hour, bool is_concerned,
                             GapReport& gaps) const;
  /// Whether a row with that key could give one of the query's lines. Empty if the table gives the rule no
  /// subjects.
  std::optional<bool> could_give_a_line(engine::Evaluator& evaluator, const lang::Rule& rule,
                                        const Table& table, engine::Symbol key, Hour hour) const;
  /// Those that have a row in some month that the period touches.
  const Strings& keys_in_months(const Table& table) const;
  /// Adds a monthly charge's subjects, for an hour after its month's first.
  using ChargesByName = std::map<std::string_view, const lang::Charge*>;
  /// Only for speed. A value is cheaper for all of a block's subjects at once than for the few that another
  /// block asks for first, and then the rest.
  void compute_widest_first(engine::Evaluator& evaluator, const ChargesByName& charges, Hour hour) const;
  void list_months_subjects(engine::Evaluator& evaluator, const lang::Charge& charge, Hour hour,
                            std::map<const lang::Rule*, std::string>& subjects) const;
  /// `subjects` is what lines() has listed for the rule.
  void add_coverage(engine::Evaluator& evaluator, const lang::Rule& rule, Hour hour, std::string subjects,
                    bool is_concerned, Coverage& coverage) const;
  bool is_narrowed() const { return !query_.party.empty() || !query_.subject.empty(); }

  const Books& books_;
  Query query_;
  RecorderFactory make_recorder_;
  Strings rules_;
  Strings charging_;
  std::vector<Skipped> skipped_;
  std::map<std::string, std::set<std::string>> part_months_;  ///< monthly charges, by what is said of them
  mutable std::mutex keys_mutex_;
  mutable std::map<const Table*, Strings> keys_;
  std::mutex mutex_;
  Idle<std::unique_ptr<Worker>> idle_;
};

template <typename Item>
Remarks Settlement::run(const std::function<void(Worker&, Hour, Item&, Remarks&)>& work,
                        const std::function<void(Hour, Item&)>& consume) {
  using Task = std::pair<Item, Remarks>;
  Remarks all;
  for_each_hour<Task>(
      query_.period, query_.threads,
      [&](Hour hour, Task& task) {
        task.second = {};
        work(*borrow_worker(hour), hour, task.first, task.second);
      },
      [&](Hour hour, Task& task) {
        all.merge(task.second);
        consume(hour, task.first);
      });
  return all;
}

/// One line, even if it is zero. Empty if there is none or it lacks an input; refuses an unknown charge.
std::optional<OwnedLine> find_line(const Books& books, const LineId& id);

/// Whether an hour, or a month, in which the block lacks a subject is worth a warning: neither normal, nor
/// refused.
bool expects_every_hour(const lang::Block& block);

}  // namespace tieout
