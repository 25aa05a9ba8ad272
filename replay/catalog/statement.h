#pragma once
// Bills that someone else made. schemas/event.capnp describes each field.

#include <deque>

#include "ledger/format/event.h"
#include "replay/catalog/mapping.h"
#include "replay/core/calendar.h"
#include "replay/core/party.h"

namespace tieout {

/// A statement's rows that have one text as their charge.
struct CodeTotal {
  uint64_t rows = 0;
  Decimal amount = {};
  bool is_hourly = true;  ///< each is for one hour and one subject
  bool operator==(const CodeTotal&) const = default;
};
using CodeTotals = std::map<std::string, CodeTotal, std::less<>>;

struct Statement {
  std::string id = {};
  std::string issuer = {};
  Party party = {};
  Period period = {};
  std::optional<Day> issued = {};
  std::optional<Day> due = {};
  std::string follows = {};
  bool adjusts = false;
  bool negated = false;
  Mapping mapping = {};
  CodeTotals codes = {};
  std::optional<Decimal> stated_total = {};
  bool withdrawn = false;
  bool firsts_are_months = false;
  uint64_t position = 0;  ///< of the event that added it; 0 until there is one
  uint64_t amended = 0;   ///< of the last that changed its terms; 0 if none has

  /// From a row's sign to the party's, in which positive is what it pays.
  Decimal as_billed(const Decimal& written) const { return negated ? -written : written; }
  /// Of its own rows, in the party's sign.
  Decimal amount() const;
  uint64_t rows() const;
  /// The table that holds its rows.
  std::string table_name() const { return std::string(stream::kStatementRows) + id; }
  bool operator==(const Statement&) const = default;
};

/// One that has a position is encoded as an amendment.
Bytes encode(const Statement& statement);
Statement decode_statement(const EventView& event);

class Statements {
 public:
  /// Takes the events of their stream in order. Throws Damage.
  void add(Statement statement);

  /// In the order of their adding, each with its latest terms. Withdrawn ones are there too.
  const std::deque<Statement>& all() const { return all_; }
  /// Null for an unknown ID.
  const Statement* named(std::string_view id) const;
  /// Refuses an unknown ID, and that of a withdrawn statement.
  const Statement& find(std::string_view id) const;
  /// The statement that it replaces or adjusts, or null.
  const Statement* before(const Statement& statement) const;
  /// The statement, after those that it adjusts.
  std::vector<const Statement*> with_adjusted(const Statement& statement) const;
  /// The first version of the same bill.
  const Statement& original(const Statement& statement) const;
  /// Those that follow it, directly or through others, and are not withdrawn; in order.
  std::vector<const Statement*> later_versions(const Statement& statement) const;
  /// Warns of each other version of the same bill that neither follows it nor comes before it.
  Strings branch_warnings(const Statement& statement) const;

 private:
  std::deque<Statement> all_;
  std::map<std::string, size_t, std::less<>> index_;
};

}  // namespace tieout
