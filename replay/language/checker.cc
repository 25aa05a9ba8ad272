#include "replay/language/checker.h"

#include <algorithm>

namespace tieout::lang {
namespace {

size_t depth_of(const Node& node) {
  size_t below = node.value != nullptr && node.op != Op::carried ? node.value->depth : 0;
  for (const Node* operand : node.operands) below = std::max(below, depth_of(*operand));
  return below + 1;
}

}  // namespace

void Checker::check() {
  const RuleSyntax& syntax = *rule_.syntax;
  rule_.closure[rule_.name()] = &rule_;
  for (const TableSyntax& table : syntax.tables) declare({table.table.name, table.span}, "table");
  for (const ParameterSyntax& parameter : syntax.parameters) declare(parameter.name, "parameter");
  for (const BlockSyntax& block : syntax.blocks) declare_block(block);
  for (size_t i = 0; i < syntax.blocks.size(); ++i) {
    for (const Name& key : syntax.blocks[i].keys) require_unused(key);
    for (const Statement& statement : syntax.blocks[i].statements)
      check_statement(rule_.blocks[i], statement);
  }
  for (const Node* node : carried_) {
    const Node* value = node->value->body;
    if (value->type.varying) {
      source_.error(node->span, "{0} varies within the hour. Write previous({0}) otherwise ...",
                    node->value->name);
    }
    if (node->operands[0]->type.any_unit && value->type.unit != Unit()) {
      source_.error(node->operands[0]->span, "give this its unit: 0 {}", value->type.unit.to_string());
    }
    common(value, node->operands[0], node->span);
  }
  choose_drivers();
}

void Checker::declare(const Name& name, std::string_view kind) {
  // Charges and findings cannot be referred to, so each has names of its own.
  const bool apart = kind == "charge" || kind == "finding";
  const auto [earlier, fresh] =
      declared_.emplace(apart ? fmt::format("{} {}", kind, name.word) : name.word, kind);
  if (!fresh) source_.error(name.span, "this rule already has a {} named {}", earlier->second, name.word);
}

void Checker::require_unused(const Name& name) const {
  if (find_parameter(name.word) == nullptr && rule_.find(name.word) == nullptr) return;
  source_.error(name.span, "this rule also has a {} named {}. Rename one.", declared_.at(name.word),
                name.word);
}

void Checker::too_deep(Span span) const {
  source_.error(span, "values use one another more than {} steps deep here. Shorten the chain.",
                kMaxDependencyDepth);
}

void Checker::declare_domain(Block& block, const BlockSyntax& syntax, const Name& name) {
  if (const Expr* list = find_list({Expr::Form::name, name.span, name.word})) {
    if (syntax.keys.size() != 1 || syntax.tables.size() != 1)
      source_.error(name.span, "a list gives one key, and stands alone");
    std::set<std::string> keys;
    for (const Expr& item : list->operands) {
      if (item.form != Expr::Form::text) source_.error(item.span, "a key is a text");
      keys.insert(item.word);
    }
    block.listed_keys.assign(keys.begin(), keys.end());
    return;
  }
  const Table& table = table_named(name);
  Block::Domain domain{&table, {}, syntax.keys.size() == table.key_count()};
  for (const Name& key : syntax.keys) {
    const auto column = table.find(key.word);
    if (!column || !table.columns[*column].key) {
      source_.error(key.span, "{} is not a key of {}, whose keys are: {}", key.word, table.name,
                    table.key_count() == 0 ? "none" : join(table.key_names()));
    }
    domain.whole_key = domain.whole_key && *column == domain.key_columns.size();
    domain.key_columns.push_back(*column);
  }
  block.domain.push_back(domain);
}

void Checker::declare_block(const BlockSyntax& syntax) {
  Block& block = rule_.blocks.emplace_back();
  block.rule = &rule_;
  block.daily = syntax.daily;
  for (const Name& key : syntax.keys) {
    if (contains(block.keys, key.word)) source_.error(key.span, "{} is named twice", key.word);
    block.keys.push_back(key.word);
  }
  for (const Name& name : syntax.tables) declare_domain(block, syntax, name);
  if (block.keys.empty()) block.subject = rule_.name();
  if (syntax.subject) {
    const ParameterSyntax* parameter =
        syntax.subject->form == Expr::Form::name ? find_parameter(syntax.subject->word) : nullptr;
    const Expr& text = parameter != nullptr ? parameter->value : *syntax.subject;
    if (!block.keys.empty())
      source_.error(syntax.subject->span, "this block's keys are its subject. Remove this.");
    if (text.form != Expr::Form::text || text.word.empty()) {
      source_.error(syntax.subject->span, "a subject is a text in quotes, or a parameter that is one");
    }
    block.subject = text.word;
  }
  for (const Statement& statement : syntax.statements) {
    if (statement.kind != Statement::Kind::value) continue;
    declare(statement.name, "value");
    Value& value = block.values.emplace_back(Value{statement.name.word, &block, block.values.size()});
    rule_.named[value.name] = &value;
    definitions_[&value] = {&value, &block, &statement};
  }
}

void Checker::settle(const Value& value, Span use) {
  if (value.body != nullptr) return;
  if (const auto first = std::ranges::find(in_progress_, &value); first != in_progress_.end()) {
    Strings names;
    for (auto link = first; link != in_progress_.end(); ++link) names.push_back((*link)->name);
    source_.error(use,
                  "{0} depends on itself: {1} -> {0}. For the period before, write previous({0}, START).",
                  value.name, join(names, " -> "));
  }
  const auto [writable, block, statement] = definitions_.at(&value);
  in_progress_.push_back(&value);
  const Scope scope{block, block->daily};
  const Node* body = expression(statement->body, scope);
  writable->notes = check_notes(statement->notes, scope);
  writable->depth = depth_of(*body);
  if (value.depth > kMaxDependencyDepth) too_deep(statement->name.span);
  writable->body = body;
  in_progress_.pop_back();
}

std::vector<Note> Checker::check_notes(const Notes& notes, const Scope& scope) {
  std::vector<Note> checked;
  for (const NoteSyntax& note : notes) {
    checked.push_back(
        {note.kind, note.text, note.when ? expect(expression(*note.when, scope), Type::flag) : nullptr});
  }
  return checked;
}

Value& Checker::add_internal(Block& block, std::string name, const Node* body) {
  return block.values.emplace_back(Value{
      .name = std::move(name), .block = &block, .slot = block.values.size(), .body = body, .internal = true});
}

void Checker::check_statement(Block& block, const Statement& statement) {
  const Scope scope{&block, block.daily};
  switch (statement.kind) {
    case Statement::Kind::value: settle(*rule_.find(statement.name.word), statement.name.span); break;
    case Statement::Kind::charge: check_charge(block, statement); break;
    case Statement::Kind::finding:
      declare(statement.name, "finding");
      rule_.findings.push_back(check_report(block, statement));
      break;
    case Statement::Kind::notice: rule_.notices.push_back(check_report(block, statement)); break;
    case Statement::Kind::require: check_requirement(block, statement); break;
    case Statement::Kind::due:
      if (!block.daily || !block.keys.empty() || rule_.due != nullptr) {
        source_.error(statement.name.span,
                      "`due` stands once in a rule, in an `each day` block with no keys");
      }
      rule_.due = &add_internal(block, "due", expect(expression(statement.body, scope), Type::date));
      check_notes(statement.notes, scope);
      break;
  }
}

void Checker::check_requirement(Block& block, const Statement& statement) {
  const Node* needed = expression(statement.body, {&block, block.daily});
  if (needed->type.base == Type::flag) {
    source_.error(
        needed->span,
        "`require` names a row or a value that must be there. To test a condition, write a finding.");
  }
  rule_.requirements.emplace_back(&block, needed);
}

Report Checker::check_report(Block& block, const Statement& statement) {
  const Scope scope{&block, block.daily};
  Report report{statement.kind == Statement::Kind::finding ? statement.name.word : "",
                &block,
                steady(expect(expression(statement.body, scope), Type::flag)),
                {}};
  for (const Expr& part : statement.message) {
    const Node* node = steady(expression(part, scope));
    if (node->type.base == Type::row)
      source_.error(part.span, "a message cannot show a whole row. Name a column.");
    report.message.push_back(node);
  }
  check_notes(statement.notes, scope);
  return report;
}

void Checker::check_charge(Block& block, const Statement& statement) {
  declare(statement.name, "charge");
  const Scope scope{&block, block.daily};
  const Span span = statement.name.span;
  const std::map<std::string, std::pair<Type::Base, Unit>> wanted{
      {"payer", {Type::text, {}}},          {"payee", {Type::text, {}}},
      {"when", {Type::flag, {}}},           {"quantity", {Type::number, kMegawattHours}},
      {"amount", {Type::number, kDollars}}, {"rate", {Type::number, kDollars / kMegawattHours}}};
  std::map<std::string, const Node*> given;
  for (const auto& [clause, expr] : statement.clauses) {
    const auto type = wanted.find(clause.word);
    if (type == wanted.end())
      source_.error(clause.span, "a charge has payer, payee, when, quantity, rate and amount, not {}",
                    clause.word);
    const Node* node = steady(expect(expression(expr, scope), type->second.first, type->second.second));
    if (!given.emplace(clause.word, node).second)
      source_.error(clause.span, "{} is given twice", clause.word);
  }
  if (!given.contains("payer") || !given.contains("payee"))
    source_.error(span, "a charge needs a payer and a payee");
  if (!given.contains("amount") && (!given.contains("quantity") || !given.contains("rate"))) {
    source_.error(span, "a charge needs an amount, or a quantity and a rate");
  }

  // Each part is a value of its own, so that it is computed once and explain can name it.
  const auto part = [&](const char* name, const Node* body) {
    return local(add_internal(block, name, body), span);
  };
  const Node* none = &make(Op::none, {}, span);
  const Node* when = given.contains("when") ? part("applies", given["when"]) : nullptr;
  const auto guarded = [&](const Node* body, const Node* fallback) {
    return when == nullptr || body == none ? body : choice(when, body, fallback, span);
  };
  // The amount reaches these only where the charge applies, so they are guarded a second time for the line.
  const Node* quantity = given.contains("quantity") ? part("quantity", given["quantity"]) : none;
  const Node* rate = given.contains("rate") ? part("rate", given["rate"]) : none;
  const Node* exact = given.contains("amount") ? part("unrounded", given["amount"])
                                               : product(Op::multiply, quantity, rate, span);
  if (rate == none && quantity != none) {
    const Node* average = product(Op::divide, exact, quantity, span);
    rate = part("rate", choice(comparison(Op::equal, quantity, zero(span), span), none, average, span));
  }
  Value& amount = add_internal(block, "amount", guarded(rounded(exact, 2, span), zero(span)));
  amount.notes = check_notes(statement.notes, scope);
  const auto shown = [&](const char* name, const Node* body, const Node* fallback) {
    return when == nullptr && body != none ? body->value
                                           : &add_internal(block, name, guarded(body, fallback));
  };
  rule_.charges.push_back({statement.name.word, &block, &add_internal(block, "payer", given["payer"]),
                           &add_internal(block, "payee", given["payee"]),
                           shown("quantity", quantity, zero(span)), shown("rate", rate, none), &amount});
}

void Checker::choose_drivers() {
  for (const Name& name : rule_.syntax->driven_by) rule_.drivers.push_back(&table_named(name));
  if (!rule_.drivers.empty()) return;
  std::vector<const Block*> producing;
  for (const Charge& charge : rule_.charges) producing.push_back(charge.block);
  for (const Report& finding : rule_.findings) producing.push_back(finding.block);
  if (std::ranges::any_of(producing, [](const Block* block) { return block->domain.empty(); })) return;
  for (const Block* block : producing) {
    for (const Block::Domain& domain : block->domain) {
      if (std::ranges::count(rule_.drivers, domain.table) == 0) rule_.drivers.push_back(domain.table);
    }
  }
}

}  // namespace tieout::lang
