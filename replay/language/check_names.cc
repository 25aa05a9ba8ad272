#include <algorithm>

#include "replay/language/checker.h"

namespace tieout::lang {
namespace {

using Form = Expr::Form;

Type type_of(const Column& column) {
  switch (column.kind) {
    case ColumnKind::number: return {Type::number, column.unit};
    case ColumnKind::text:
      return {.base = Type::text, .choices = column.choices.empty() ? nullptr : &column.choices};
    case ColumnKind::flag: return {Type::flag};
    case ColumnKind::date: return {Type::date};
  }
  return {};
}

bool declares_column(const RuleSyntax& rule, const std::string& table, const std::string& column) {
  return std::ranges::any_of(
      rule.tables, [&](const TableSyntax& own) { return own.table.name == table && own.table.find(column); });
}

Type row_type(const Table& table) {
  return {.base = Type::row, .varying = table.grain == Grain::interval, .table = &table};
}

}  // namespace

const Table* Checker::find_table(std::string_view word) {
  const auto found = rule_.program->tables().find(word);
  if (found == rule_.program->tables().end()) return nullptr;
  rule_.tables.insert(found->first);
  return found->second;
}

const Table& Checker::table_named(const Name& name) {
  const Table* table = find_table(name.word);
  if (table == nullptr) {
    source_.error(name.span, "there is no table {}.{}", name.word,
                  did_you_mean(name.word, keys_of(rule_.program->tables())));
  }
  return *table;
}

bool Checker::is_variable(const std::string& word, const Scope& scope) {
  return contains(scope.block->keys, word) || scope.items.contains(word) || scope.records.contains(word) ||
         std::ranges::any_of(scope.rows, [&](const auto& row) { return row.first == word; });
}

bool Checker::names_a_rule(const Expr& expr, const Scope& scope) const {
  if (expr.form != Form::member || expr.operands[0].form != Form::name) return false;
  const std::string& owner = expr.operands[0].word;
  return !is_variable(owner, scope) && rule_.find(owner) == nullptr &&
         rule_.program->members().contains(owner);
}

const Rule& Checker::rule_named(const Expr& member, const std::function<bool(const RuleSyntax&)>& has) {
  const Program& program = *rule_.program;
  const std::string& named = member.operands[0].word;
  std::string owner = named;
  for (const auto& [name, part] : program.members()) {
    if (part.syntax->part_of == named && has(*part.syntax) && !has(*program.members().at(owner).syntax))
      owner = name;
  }
  if (owner == rule_.name()) return rule_;
  if (program.is_being_checked(owner)) {
    source_.error(member.span, "the rules {} and {} use each other. Move what they share into a third.",
                  owner, rule_.name());
  }
  return *program.rule(owner);
}

void Checker::use(const Rule& other) {
  if (&other == &rule_) return;
  rule_.depth = std::max(rule_.depth, other.depth + 1);
  rule_.closure.insert(other.closure.begin(), other.closure.end());
  rule_.tables.insert(other.tables.begin(), other.tables.end());
}

Checker::Parameter Checker::find_parameter(const Expr& expr, const Scope& scope) {
  if (expr.form == Form::name) return {rule_.syntax->parameter(expr.word), &rule_};
  if (!names_a_rule(expr, scope)) return {};
  const auto table = rule_.program->tables().find(expr.operands[0].word);
  if (table != rule_.program->tables().end() && table->second->find(expr.word)) return {};
  const Rule& owner =
      rule_named(expr, [&](const RuleSyntax& rule) { return rule.parameter(expr.word) != nullptr; });
  const ParameterSyntax* found = owner.syntax->parameter(expr.word);
  if (found == nullptr) return {};
  require_second_language(expr.span, "another rule's parameters");
  use(owner);
  return {found, &owner};
}

const Value* Checker::find_value(const Expr& expr, const Scope& scope) {
  if (expr.form == Form::name) return is_variable(expr.word, scope) ? nullptr : rule_.find(expr.word);
  if (!names_a_rule(expr, scope)) return nullptr;
  const std::string& owner = expr.operands[0].word;
  const Program& program = *rule_.program;
  const auto has_value = [&](const RuleSyntax& rule) {
    return contains(rule.names_of(Declaration::Kind::value), expr.word);
  };
  const auto table = program.tables().find(owner);
  if (table != program.tables().end() && table->second->find(expr.word)) {
    // A rule's own table keeps its columns. Anyone else's must not take over a name that other rules use.
    const RuleSyntax& namesake = *program.members().at(owner).syntax;
    const bool has_name =
        has_value(namesake) || (is_second_language() && namesake.parameter(expr.word) != nullptr);
    if (has_name && !declares_column(namesake, owner, expr.word)) {
      source_.error(expr.span,
                    "this can be a value of the rule {0} or a column of the table {0}. Rename the newer one.",
                    owner);
    }
    return nullptr;
  }
  const Rule& other = rule_named(expr, has_value);
  const Value* value = other.find(expr.word);
  if (value == nullptr && table == program.tables().end()) {
    if (other.amounts.contains(expr.word))
      source_.error(expr.span, "{1} is a charge. For its rounded amounts, write billed({0}.{1}).", owner,
                    expr.word);
    Strings names = keys_of(other.named);
    for (const ParameterSyntax& parameter : other.syntax->parameters) names.push_back(parameter.name.word);
    source_.error(expr.span, "the rule {} has no value {}.{}", owner, expr.word,
                  did_you_mean(expr.word, names));
  }
  if (value != nullptr) use(other);
  return value;
}

const Value& Checker::charge_amount(const Expr& expr) {
  const bool is_anothers = expr.form == Form::member && expr.operands[0].form == Form::name;
  if (expr.form != Form::name && !is_anothers) source_.error(expr.span, "expected a charge, or RULE.CHARGE");
  const Program& program = *rule_.program;
  if (is_anothers && !program.members().contains(expr.operands[0].word))
    source_.error(expr.operands[0].span, "no rule of this name is in force on the same days.{}",
                  did_you_mean(expr.operands[0].word, keys_of(program.members())));
  const Rule& owner = is_anothers ? rule_named(expr, [](const RuleSyntax&) { return false; }) : rule_;
  const auto found = owner.amounts.find(expr.word);
  if (found == owner.amounts.end()) {
    for (const auto& [name, member] : program.members()) {
      if (contains(member.syntax->names_of(Declaration::Kind::charge), expr.word))
        source_.error(expr.span, "that is a charge of the rule {0}. Write {0}.{1}", name, expr.word);
    }
    source_.error(expr.span, "the rule {} has no charge {}.{}", owner.name(), expr.word,
                  did_you_mean(expr.word, keys_of(owner.amounts)));
  }
  use(owner);
  return *found->second;
}

void Checker::unknown_name(const Expr& expr, const Scope& scope) const {
  for (const Domain& domain : scope.block->domain) {
    if (domain.table->find(expr.word)) {
      source_.error(expr.span, "{0} is a column. Write {1}.{0}", expr.word, domain.table->name);
    }
  }
  if (expr.word == "kW" || expr.word == "kWh") require_second_language(expr.span, "kW");
  Strings names = scope.block->keys;
  for (const Strings& more :
       {keys_of(declared_), keys_of(rule_.program->tables()), keys_of(rule_.program->members())}) {
    names.insert(names.end(), more.begin(), more.end());
  }
  source_.error(expr.span,
                "{} is not a value, parameter, key or table, nor a rule in force on the same days.{}",
                expr.word, did_you_mean(expr.word, names));
}

void Checker::require_cadence(Cadence needed, std::string_view what, Span span, const Scope& scope) const {
  if (needed >= scope.cadence) return;
  source_.error(span, "{0} goes by the {1}, and this is a {2} value. Write sum(... for each {1}).", what,
                name_of(needed), adjective_of(scope.cadence));
}

const Node* Checker::joined_key(const std::vector<const Node*>& parts, Span span) {
  return parts.size() == 1 ? parts[0] : &make(Op::join, {Type::text}, span, parts);
}

const Node* Checker::key_part(size_t part, Span span, const Scope& scope) {
  Node& node = make(scope.block->keys.size() == 1 ? Op::key : Op::key_part, {Type::text}, span);
  node.index = part;
  node.variable = scope.block->keys[part];
  if (const auto& domain = scope.block->domain; domain.size() == 1) {
    node.type = type_of(domain[0].table->columns[domain[0].key_columns[part]]);
  }
  return &node;
}

const Node* Checker::key_for(const Strings& keys, std::string_view owner, const Expr& use,
                             const Scope& scope) {
  const Strings& own = scope.block->keys;
  std::vector<const Node*> parts;
  if (use.form == Form::index) {
    if (!use.labels.empty())
      source_.error(use.span,
                    "COLUMN: VALUE can find many rows. Write sum(... for row in ...), or give just the keys "
                    "in their order.");
    if (use.operands.size() - 1 != keys.size()) {
      source_.error(use.span, "{} takes {}{}", owner, count_of(keys.size(), "key"),
                    keys.empty() ? "" : ": " + join(keys));
    }
    for (size_t i = 1; i < use.operands.size(); ++i)
      parts.push_back(steady(expect(expression(use.operands[i], scope), Type::text)));
  } else if (keys == own && own.size() > 1) {
    return &make(Op::key, {Type::text}, use.span);
  } else {
    for (const std::string& key : keys) {
      const auto found = std::ranges::find(own, key);
      if (found == own.end()) source_.error(use.span, "say which: {}[{}]", owner, join(keys));
      parts.push_back(key_part(static_cast<size_t>(found - own.begin()), use.span, scope));
    }
  }
  return joined_key(parts, use.span);
}

const Node* Checker::table_key(const Table& table, size_t parts, const Expr& use, const Scope& scope) {
  Strings names = table.key_names();
  names.resize(parts);
  const Node* key = key_for(names, table.name, use, scope);
  for (size_t i = 0; i < parts; ++i) {
    check_choice(&make(Op::none, type_of(table.columns[i]), use.span),
                 key->op == Op::join ? key->operands[i] : key);
  }
  return key;
}

const Node* Checker::row_of(const Table& table, const Expr& use, const Scope& scope) {
  require_cadence(cadence_of(table.grain), table.name, use.span, scope);
  Node& node = make(Op::row, row_type(table), use.span, {table_key(table, table.key_count(), use, scope)});
  node.table = &table;
  if (is_hourly(table.grain)) node.holds_all_day = false;
  return &node;
}

const Node* Checker::local(const Value& value, Span span) {
  Node& node = make(Op::local, value.type(), span);
  node.value = &value;
  node.holds_all_day = value.body->holds_all_day;
  return &node;
}

const Node* Checker::value_of(const Value& value, const Expr& use, const Scope& scope) {
  settle(value, use.span);
  require_cadence(value.block->cadence, value.name, use.span, scope);
  if (value.block == scope.block && use.form != Form::index && !scope.other_day)
    return local(value, use.span);
  Node& node = make(Op::lookup, value.type(), use.span, {key_for(value.block->keys, value.name, use, scope)});
  node.value = &value;
  if (value.block->cadence == Cadence::hour && !value.body->holds_all_day) node.holds_all_day = false;
  if (value.block->cadence < scope.totalled && value.type().base != Type::row)
    forbid_holes(node, value.block->domain, *value.block->rule, scope);
  return &node;
}

const Node* Checker::name(const Expr& expr, const Scope& scope) {
  if (const auto item = scope.items.find(expr.word); item != scope.items.end()) return item->second;
  for (size_t depth = 0; depth < scope.rows.size(); ++depth) {
    const auto& [variable, table] = scope.rows[scope.rows.size() - 1 - depth];
    if (variable != expr.word) continue;
    Node& node = make(Op::bound, row_type(*table), expr.span);
    node.index = depth;
    node.variable = variable;
    return &node;
  }
  const Strings& keys = scope.block->keys;
  if (const auto key = std::ranges::find(keys, expr.word); key != keys.end()) {
    return key_part(static_cast<size_t>(key - keys.begin()), expr.span, scope);
  }
  if (const Value* value = find_value(expr, scope)) return value_of(*value, expr, scope);
  if (const auto record = scope.records.find(expr.word); record != scope.records.end())
    source_.error(expr.span, "this is a whole row. Name one of its columns: {}",
                  join(record->second.first->labels));
  if (const Parameter found = find_parameter(expr, scope); found.syntax != nullptr)
    return parameter(found, expr.span);
  // Before tables, so that a table added later cannot change what an accepted rule means.
  if (expr.word == "day") return &make(Op::day, {Type::date}, expr.span);
  if (expr.word == "hour" || expr.word == "clock_hour") {
    require_cadence(Cadence::hour, expr.word, expr.span, scope);
    return expr.word == "hour" ? &make(Op::hour, {Type::time}, expr.span)
                               : &make(Op::clock_hour, {Type::number}, expr.span);
  }
  if (const Table* table = find_table(expr.word)) return row_of(*table, expr, scope);
  unknown_name(expr, scope);
}

const Node* Checker::member(const Expr& expr, const Scope& scope) {
  if (const auto record = scope.records.find(expr.operands[0].word);
      expr.operands[0].form == Form::name && record != scope.records.end()) {
    const Strings& labels = record->second.first->labels;
    const auto column = std::ranges::find(labels, expr.word);
    if (column == labels.end()) source_.error(expr.span, "these rows have the columns {}", join(labels));
    return literal(record->second.second->operands[static_cast<size_t>(column - labels.begin())], expr.span);
  }
  if (const Parameter found = find_parameter(expr, scope); found.syntax != nullptr)
    return parameter(found, expr.span);
  if (const Value* value = find_value(expr, scope)) return value_of(*value, expr, scope);
  const Node* row = expression(expr.operands[0], scope);
  if (row->type.base != Type::row)
    source_.error(row->span, "this is {}, so it has no columns", row->type.describe());
  const Table& table = *row->type.table;
  const auto column = table.find(expr.word);
  if (!column) {
    source_.error({expr.span.end - static_cast<uint32_t>(expr.word.size()), expr.span.end},
                  "{} has no column {}.{}", table.name, expr.word,
                  did_you_mean(expr.word, table.column_names()));
  }
  Node& node = make(Op::field, type_of(table.columns[*column]), expr.span, {row});
  if (table.columns[*column].key) node.type.varying = false;
  node.table = &table;
  node.index = *column;
  return &node;
}

const Node* Checker::index(const Expr& expr, const Scope& scope) {
  const Expr& target = expr.operands[0];
  if (const Value* value = find_value(target, scope)) return value_of(*value, expr, scope);
  if (const Table* table = target.form == Form::name ? find_table(target.word) : nullptr)
    return row_of(*table, expr, scope);
  source_.error(target.span, "this is {}, so it takes no keys", expression(target, scope)->type.describe());
}

}  // namespace tieout::lang
