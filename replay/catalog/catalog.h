#pragma once
// The calendar, the tables, the rule versions and the statements that some events hold.

#include "ledger/trust/event_source.h"
#include "replay/catalog/definitions.h"
#include "replay/catalog/endings.h"
#include "replay/catalog/statement.h"
#include "replay/language/program.h"

namespace tieout {

struct RuleVersion {
  std::shared_ptr<const lang::RuleSyntax> syntax;
  uint64_t position = 0;
  uint32_t number = 0;
  bool approved = false;
  bool withdrawn = false;

  const std::string& name() const { return syntax->name.word; }
  bool live() const { return approved && !withdrawn; }
  /// "uts version 2"
  std::string label() const { return fmt::format("{} version {}", name(), number); }
};

/// A change to a rule, which holds once nobody is waited for.
struct Proposal {
  Kind kind = Kind::rule;  ///< rule, withdrawal, ending or requirement
  std::string rule;
  std::string description;
  Strings waiting_for = {};
  /// Its own event, the approvals, and the requirement under which they were needed.
  std::vector<uint64_t> events = {};
  uint64_t version = 0;    ///< the one added or withdrawn
  Strings approvers = {};  ///< of a requirement
  Endings::Dated ending = {};
  std::string proposer = {};
  bool taken_back = false;
};

class Catalog {
 public:
  explicit Catalog(const EventSource& events);
  Catalog(const Catalog&) = delete;
  Catalog& operator=(const Catalog&) = delete;

  const Calendar& calendar() const { return *calendar_; }
  uint64_t calendar_position() const { return calendar_position_; }

  /// The latest definition of each.
  const lang::Tables& tables() const { return tables_; }
  Strings table_names() const { return keys_of(tables_); }
  /// By name.
  std::vector<const Table*> table_list() const;
  /// Refuses an unknown name.
  const Table& table(std::string_view name) const;
  /// The definition that input `event` names. Throws Damage if there is none before it.
  const Table& definition(uint64_t position, uint64_t event) const;

  const std::map<uint64_t, Table>& definitions() const { return definitions_; }

  const Statements& statements() const { return statements_; }
  /// For reading only: a table, or a statement's rows. Refuses an unknown name.
  const Table& table_or_statement(std::string_view name) const;

  /// In ledger order.
  const std::deque<RuleVersion>& versions() const { return versions_; }
  const RuleVersion* version_at(uint64_t position) const;
  Strings rule_names() const;
  /// Of every version.
  Strings charge_names() const;
  /// Refuses a name that is no version's charge.
  void require_charges(const Strings& names) const;
  [[noreturn]] void refuse_rule(std::string_view unknown) const;
  /// By the position of their events.
  const std::map<uint64_t, Proposal>& proposals() const { return proposals_; }
  /// Whose approval a change to the rule needs.
  Strings approvers(const std::string& rule) const;
  Endings endings(const std::string& rule) const;
  /// Whether `holder` made the proposal at `position`, and it still waits.
  bool may_take_back(uint64_t position, std::string_view holder) const;
  /// As they would be with one more.
  Endings endings_with(const std::string& rule, Endings::Dated ending) const;
  /// The last day that its rule's endings leave a version.
  std::optional<Day> end_of(const RuleVersion& version) const {
    return endings(version.name()).end_of({version.position, version.syntax->effective});
  }

 private:
  void add_table(const EventView& event);
  /// Gives each table's latest definition the bounds of the last live version in language 2 that declares it.
  void take_bounds();
  void add_rule(const EventSource& events, const EventView& event);
  void add_withdrawal(const EventSource& events, const EventView& event);
  void propose(const EventSource& events, uint64_t position, Proposal proposal);
  void approve(Proposal& proposal, const std::string& holder, uint64_t position);

  std::optional<Calendar> calendar_;
  uint64_t calendar_position_ = 0;
  std::map<uint64_t, Table> definitions_;
  lang::Tables tables_;
  Statements statements_;
  std::deque<RuleVersion> versions_;
  std::map<uint64_t, Proposal> proposals_;
  std::map<std::string, const Proposal*> requirements_;
  std::map<std::string, Endings> endings_;
};

}  // namespace tieout
