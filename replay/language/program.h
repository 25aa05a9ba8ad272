#pragma once
// Rules once checked: every name resolved, every unit known, and no value that depends on itself.

#include <deque>
#include <map>
#include <mutex>
#include <set>

#include "replay/language/syntax.h"

namespace tieout::lang {

struct Type {
  enum Base : uint8_t { number, text, flag, date, time, row, nothing };

  Base base = nothing;
  Unit unit = {};
  bool any_unit = false;  ///< a bare 0
  bool varying = false;   ///< it can change within the hour
  const Table* table = nullptr;
  const Strings* choices = nullptr;

  std::string describe() const;
};

enum class Op : uint8_t {
  // No operands.
  literal,    ///< `literal`
  parameter,  ///< `literal`, from `parameter`
  none,
  key,       ///< the block's whole key
  key_part,  ///< its part number `index`
  bound,     ///< the row of the aggregate `index` levels out
  local,     ///< `value`, of this block, key and period
  day,
  hour,
  clock_hour,
  // Looking up.
  join,      ///< a key from its parts
  row,       ///< of `table`, by key
  field,     ///< column `index` of a row
  lookup,    ///< `value`, by key
  previous,  ///< `value` in the interval or period before
  carried,   ///< `value` in the period before; the operand is used where there is none
  on,        ///< the first operand on the day, or in the hour, that the second gives
  // Only the operands that decide the result are reached.
  choice,
  otherwise,
  logical_and,
  logical_or,
  // One operand.
  exists,
  logical_not,
  negate,
  abs,
  round,  ///< to `index` decimals
  integral,
  average,
  within_hour,  ///< `fold` over the hour's intervals
  year,
  month,
  day_of_month,
  weekday,
  month_start,
  quarter_start,
  upper,
  // Two operands.
  add,
  subtract,
  multiply,
  divide,
  min,
  max,
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  add_days,
  add_months,
  joined,     ///< two texts, with "; " between them unless one is empty
  member_of,  ///< the first operand is one of the others; `parameter` if the list has a name
  // Aggregates. The first operand is a `term`.
  over_rows,      ///< `fold` over the rows of `table`; a second operand gives what its `columns` must hold
  over_subjects,  ///< the sum of `value` over its block's subjects; a second operand likewise
  over_periods,   ///< `fold` over the period's hours or days, as `cadence` says
  peak,           ///< the first of those in which the term is highest
  term,           ///< the body, and the filter if there is one
  share,          ///< of the first operand, by the second, among the subjects for which any third is the same
};

struct Rule;
struct Block;
struct Value;

/// A table, and the columns in which its rows hold some key's parts.
struct Domain {
  const Table* table;
  std::vector<size_t> key_columns;
  bool whole_key;  ///< those are all of its keys, in order
  bool operator==(const Domain&) const = default;
};

struct Node {
  Op op = Op::none;
  Type type;
  Span span;
  std::vector<const Node*> operands = {};
  const Rule* rule = nullptr;
  bool holds_all_day = false;  ///< for one key, every hour of a day gets the same

  size_t index = 0;
  Op fold = Op::add;
  const Expr* literal = nullptr;
  const ParameterSyntax* parameter = nullptr;
  const Table* table = nullptr;
  const Value* value = nullptr;
  std::string_view variable = {};
  const Rule* parameters_rule = nullptr;  ///< the one that has `parameter`
  /// Of a table. Of a block, they number its keys, and then its charge's payer and payee.
  std::vector<size_t> columns = {};
  Cadence cadence = Cadence::hour;
  /// The tables in which the node's key may have no hole throughout the day or month that `cadence` names.
  std::vector<Domain> unbroken = {};
  bool is_sparse = false;  ///< an aggregate over periods, in which some holes are allowed

  /// Whether which rows it takes depends on what they hold, and not only on their keys.
  bool searches() const;
};

struct Note {
  NoteSyntax::Kind kind;
  std::string_view text;
  const Node* when = nullptr;
};

/// Whether a line reads only the rows that it names, or adds up or shares over many.
enum class Reach : uint8_t { named_keys, all_keys };

struct Value {
  std::string name;
  const Block* block = nullptr;
  size_t slot = 0;  ///< among the block's values
  const Node* body = nullptr;
  std::vector<Note> notes = {};
  size_t depth = 0;          ///< the longest chain of operations under it, through other values too
  bool carried = false;      ///< some later period reads it
  bool internal = false;     ///< part of a charge, not named by the rule's author
  std::string charge = {};   ///< the one whose amount it is, if any
  std::string part_of = {};  ///< the one whose quantity, rate or other part it is, if any

  const Type& type() const { return body->type; }
  /// RULE.NAME
  std::string full_name() const;
};

struct Charge {
  std::string name;
  const Block* block = nullptr;
  const Value* payer = nullptr;
  const Value* payee = nullptr;
  const Value* quantity = nullptr;
  const Value* rate = nullptr;
  const Value* amount = nullptr;  ///< rounded to the cent
  Unit quantity_unit = {};
  Unit rate_unit = {};
};

/// A finding or a notice.
struct Report {
  std::string name;  ///< empty for a notice
  const Block* block = nullptr;
  const Node* when = nullptr;
  std::vector<const Node*> message;
};

struct Block {
  const Rule* rule = nullptr;
  Cadence cadence = Cadence::hour;
  Strings keys;
  std::vector<Domain> domain;  ///< the tables that give it its keys; empty for every period
  Strings listed_keys;         ///< from a list parameter, in place of a domain; sorted
  std::string subject;         ///< of a block with no keys
  std::deque<Value> values;
};

class Program;

struct Rule {
  const Program* program = nullptr;
  std::shared_ptr<const RuleSyntax> syntax;
  uint64_t position = 0;  ///< of its event; 0 for a draft

  std::deque<Block> blocks;
  std::vector<Charge> charges;
  std::vector<Report> findings;
  std::vector<Report> notices;
  std::vector<std::pair<const Block*, const Node*>> requirements;
  const Value* due = nullptr;
  const Value* monthly_due = nullptr;  ///< for monthly charges, where they differ
  size_t depth = 1;                    ///< the longest chain of rules that starts with it
  std::vector<const Table*> drivers;
  std::vector<const Table*> charge_drivers;  ///< those without which it charges nothing

  /// This rule and all that it uses, directly or not, by name; and the tables that they mention.
  std::map<std::string, const Rule*> closure;
  std::set<std::string> tables;
  /// Those of them that can decide its charges. Filled only where some table is declared complete.
  std::map<std::string, Reach> reached;

  std::map<std::string, const Value*, std::less<>> named;
  std::map<std::string, const Value*, std::less<>> amounts;  ///< by charge
  std::deque<Node> nodes;

  const std::string& name() const { return syntax->name.word; }
  const Value* find(std::string_view value_name) const;
  const Charge* find_charge(std::string_view charge_name) const;
};

using Tables = std::map<std::string, const Table*, std::less<>>;

/// The rule versions in force on some day. Each is checked when first asked for. Safe on several threads.
class Program {
 public:
  struct Member {
    std::shared_ptr<const RuleSyntax> syntax;
    uint64_t position = 0;
  };
  using Members = std::map<std::string, Member, std::less<>>;

  /// `tables` must outlive the program.
  Program(Members members, const Tables& tables);

  const Members& members() const { return members_; }
  const Tables& tables() const { return tables_; }
  /// Null if no version is in force. Refuses, with a caret, a rule that does not check.
  const Rule* rule(std::string_view name) const;
  /// What the rules in force say of a table. `complete` outweighs `sparse`.
  Completeness completeness_of(const Table& table) const;
  const std::vector<const Table*>& complete_tables() const { return complete_tables_; }
  /// Checks every rule, and that no two define the same charge or finding.
  void check_all() const;

  // For the checker, which rule() calls with the lock held.
  bool is_being_checked(std::string_view name) const { return contains(in_progress_, name); }

 private:
  Members members_;
  const Tables& tables_;
  std::vector<const Table*> complete_tables_;
  std::vector<const Table*> sparse_tables_;
  mutable std::recursive_mutex mutex_;
  mutable std::map<std::string, std::unique_ptr<Rule>, std::less<>> checked_;
  mutable Strings in_progress_;
};

/// Whether a node gives every hour of a day the same if its operands do, and any table or value that it
/// names.
bool can_hold_all_day(Op op);

/// Whether `b` can stand for `a` in another day's version: the same keys in the same order, grain, type and
/// unit.
bool interchangeable(const Value& a, const Value& b);

}  // namespace tieout::lang
