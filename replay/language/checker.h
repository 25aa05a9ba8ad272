#pragma once
// Turns a rule's syntax into nodes, refusing unknown names, mismatched units and cycles.
// checker.cc does blocks and declarations, check_charges.cc charges, and the other check_*.cc files
// expressions.

#include <functional>

#include "replay/language/program.h"

namespace tieout::lang {

class Checker {
 public:
  explicit Checker(Rule& rule) : rule_(rule), source_(rule.syntax->source) {}
  void check();

 private:
  /// Where an expression stands.
  struct Scope {
    Block* block;
    Cadence cadence;
    bool other_day = false;  ///< to the left of `on`
    std::vector<std::pair<std::string_view, const Table*>> rows =
        {};                                         ///< aggregates' variables, outermost first
    std::map<std::string, const Node*> items = {};  ///< variables that run over lists
    /// Those that run over a parameter's rows: the list, and the row.
    std::map<std::string, std::pair<const Expr*, const Expr*>> records = {};
    std::optional<Cadence> totalled = {};  ///< the day or month whose hours or days are gone through
    bool is_sparse = false;
  };
  struct Definition {
    Value* value;
    Block* block;
    const Declaration* declaration;
  };
  struct Parameter {
    const ParameterSyntax* syntax = nullptr;
    const Rule* rule = nullptr;
  };

  // Blocks and declarations.
  void declare(const Name& name, std::string_view kind);
  void declare_block(const BlockSyntax& syntax);
  void declare_domain(Block& block, const BlockSyntax& syntax, const Name& name);
  void check_declaration(Block& block, const Declaration& declaration);
  void check_due(Block& block, const Declaration& declaration);
  /// Returns the body of `amount`.
  const Node* check_charge(Block& block, const Declaration& declaration, const Value& amount);
  std::map<std::string, const Node*> check_clauses(const Declaration& declaration, const Scope& scope);
  void expect_money(const Node* node, const Block& block) const;
  Report check_report(Block& block, const Declaration& declaration);
  std::vector<Note> check_notes(const Notes& notes, const Scope& scope);
  /// Checks a value of this rule if that has not been done.
  void settle(const Value& value, Span use);
  Value& add_internal(Block& block, std::string name, const Node* body);
  void check_requirement(Block& block, const Declaration& declaration);
  void choose_drivers();
  void require_second_language(Span span, std::string_view what) const;
  bool is_second_language() const { return rule_.syntax->language > 1; }
  /// Refuses a key or a variable that would hide a parameter or a value.
  void require_unused(const Name& name) const;
  [[noreturn]] void too_deep(Span span) const;

  // Names, look-ups and aggregates.
  const Node* name(const Expr& expr, const Scope& scope);
  const Node* member(const Expr& expr, const Scope& scope);
  const Node* index(const Expr& expr, const Scope& scope);
  const Node* aggregate(const Expr& expr, const Scope& scope);
  /// An aggregate over a list is written out, one operand for each item.
  const Node* over_list(const Expr& expr, Op fold, const Expr& list, const Scope& scope);
  const Node* over_rows(const Expr& expr, Op fold, const Scope& scope);
  /// `make_term` gets the scope of each hour or day.
  Node& over_periods(Cadence cadence, Span span, const Scope& scope,
                     const std::function<const Node*(const Scope&)>& make_term);
  Node& term_of(const Expr& aggregate, Op fold, const Scope& inner);
  /// total(...) and billed(...).
  const Node* over_subjects(const Expr& expr, const Scope& scope);
  const Value& charge_amount(const Expr& expr);
  const Node* share(const Expr& expr, const Scope& scope);
  /// Has the node refuse holes in these tables, if it stands in a total over hours or days.
  void forbid_holes(Node& node, std::vector<Domain> tables, const Rule& user, const Scope& scope);
  /// The list that `expr` is or names, or null.
  const Expr* find_list(const Expr& expr, const Scope& scope);
  void check_term(Op fold, const Node* body);
  const Node* previous(const Expr& expr, const Scope& scope);
  const Node* on(const Expr& expr, const Scope& scope);
  const Node* row_of(const Table& table, const Expr& use, const Scope& scope);
  const Node* value_of(const Value& value, const Expr& use, const Scope& scope);
  const Node* local(const Value& value, Span span);
  /// From the operands of an index, or else from the block's keys of the same names.
  const Node* key_for(const Strings& keys, std::string_view owner, const Expr& use, const Scope& scope);
  /// The same for the first `parts` of a table's keys.
  const Node* table_key(const Table& table, size_t parts, const Expr& use, const Scope& scope);
  const Node* key_part(size_t part, Span span, const Scope& scope);
  /// Whether the name is a row variable or a key.
  static bool is_variable(const std::string& word, const Scope& scope);
  /// Null unless `expr` names a value, of this rule or another.
  const Value* find_value(const Expr& expr, const Scope& scope);
  const Table* find_table(std::string_view word);
  const Table& table_named(const Name& name);
  /// The parameter that `expr` names, of this rule or another, if any.
  Parameter find_parameter(const Expr& expr, const Scope& scope);
  /// The rule in force that RULE.NAME means: that one, or a part of it for which `has` holds.
  const Rule& rule_named(const Expr& member, const std::function<bool(const RuleSyntax&)>& has);
  /// Whether `expr` has the form RULE.NAME.
  bool names_a_rule(const Expr& expr, const Scope& scope) const;
  void use(const Rule& other);
  const Node* joined_key(const std::vector<const Node*>& parts, Span span);
  void require_cadence(Cadence needed, std::string_view what, Span span, const Scope& scope) const;
  [[noreturn]] void unknown_name(const Expr& expr, const Scope& scope) const;

  // Operations.
  const Node* expression(const Expr& expr, const Scope& scope);
  const Node* literal(const Expr& expr, Span span);
  const Node* parameter(Parameter found, Span span);
  const Node* prefix(const Expr& expr, const Scope& scope);
  const Node* infix(const Expr& expr, const Scope& scope);
  const Node* membership(const Expr& expr, const Scope& scope);
  const Node* call(const Expr& expr, const Scope& scope);
  const Node* call_over_hour(const Expr& expr, const Node* operand);
  const Node* call_on_date(const Expr& expr, const std::vector<const Node*>& operands);
  const Node* product(Op op, const Node* a, const Node* b, Span span);
  const Node* comparison(Op op, const Node* a, const Node* b, Span span);
  const Node* choice(const Node* condition, const Node* yes, const Node* no, Span span);
  const Node* rounded(const Node* operand, size_t decimals, Span span);
  const Node* zero(Span span);
  /// The type that both can have.
  Type common(const Node* a, const Node* b, Span span) const;
  const Node* expect(const Node* node, Type::Base base, std::optional<Unit> unit = {}) const;
  /// Refuses a value that varies within the hour.
  const Node* steady(const Node* node) const;
  void check_choice(const Node* column, const Node* text) const;
  /// It varies if `type` or any operand does.
  Node& make(Op op, Type type, Span span, std::vector<const Node*> operands = {});

  Rule& rule_;
  const SourceText& source_;
  std::map<std::string, std::string_view, std::less<>> declared_;  ///< the kind of each name
  std::map<const Value*, Definition> definitions_;
  std::vector<const Value*> in_progress_;
  std::vector<const Node*> carried_;
  size_t depth_ = 0;
  size_t sparse_uses_ = 0;  ///< how often forbid_holes() has allowed them
};

}  // namespace tieout::lang
