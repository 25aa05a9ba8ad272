#include "replay/language/checker.h"

#include <algorithm>

#include "replay/language/lexer.h"
#include "replay/language/reach.h"

namespace tieout::lang {
namespace {

size_t depth_of(const Node& node) {
  size_t below = node.value != nullptr && node.op != Op::carried ? node.value->depth : 0;
  for (const Node* operand : node.operands) below = std::max(below, depth_of(*operand));
  return below + 1;
}

/// Each once. None if some block needs no table.
std::vector<const Table*> tables_of(const std::vector<const Block*>& blocks) {
  std::vector<const Table*> tables;
  for (const Block* block : blocks) {
    if (block->domain.empty()) return {};
    for (const Domain& domain : block->domain) {
      if (std::ranges::count(tables, domain.table) == 0) tables.push_back(domain.table);
    }
  }
  return tables;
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
    for (const Declaration& declaration : syntax.blocks[i].declarations)
      check_declaration(rule_.blocks[i], declaration);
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
  if (!rule_.program->complete_tables().empty()) rule_.reached = tables_reached(rule_);
}

void Checker::declare(const Name& name, std::string_view kind) {
  // Charges and findings are never named where a value could be, so each has names of its own.
  const bool apart = kind == "charge" || kind == "finding";
  const auto [earlier, fresh] =
      declared_.emplace(apart ? fmt::format("{} {}", kind, name.word) : name.word, kind);
  if (!fresh) source_.error(name.span, "this rule already has a {} named {}", earlier->second, name.word);
}

void Checker::require_unused(const Name& name) const {
  if (rule_.syntax->parameter(name.word) == nullptr && rule_.find(name.word) == nullptr) return;
  source_.error(name.span, "this rule also has a {} named {}. Rename one.", declared_.at(name.word),
                name.word);
}

void Checker::too_deep(Span span) const {
  source_.error(span, "values use one another more than {} steps deep here. Shorten the chain.",
                kMaxDependencyDepth);
}

void Checker::declare_domain(Block& block, const BlockSyntax& syntax, const Name& name) {
  if (const Expr* list = find_list({Expr::Form::name, name.span, name.word}, {&block, block.cadence})) {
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
  Domain domain{&table, {}, syntax.keys.size() == table.key_count()};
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
  block.cadence = syntax.cadence;
  for (const Name& key : syntax.keys) {
    if (contains(block.keys, key.word)) source_.error(key.span, "{} is named twice", key.word);
    block.keys.push_back(key.word);
  }
  for (const Name& name : syntax.tables) declare_domain(block, syntax, name);
  if (block.keys.empty()) block.subject = rule_.name();
  if (syntax.subject) {
    const ParameterSyntax* parameter =
        syntax.subject->form == Expr::Form::name ? rule_.syntax->parameter(syntax.subject->word) : nullptr;
    const Expr& text = parameter != nullptr ? parameter->value : *syntax.subject;
    if (!block.keys.empty())
      source_.error(syntax.subject->span, "this block's keys are its subject. Remove this.");
    if (text.form != Expr::Form::text || text.word.empty()) {
      source_.error(syntax.subject->span, "a subject is a text in quotes, or a parameter that is one");
    }
    block.subject = text.word;
  }
  for (const Declaration& declaration : syntax.declarations) {
    const bool is_charge = declaration.kind == Declaration::Kind::charge;
    if (!is_charge && declaration.kind != Declaration::Kind::value) continue;
    declare(declaration.name, is_charge ? "charge" : "value");
    Value& value = block.values.emplace_back(
        Value{is_charge ? "amount" : declaration.name.word, &block, block.values.size()});
    value.internal = is_charge;
    value.charge = is_charge ? declaration.name.word : "";
    (is_charge ? rule_.amounts : rule_.named)[declaration.name.word] = &value;
    definitions_[&value] = {&value, &block, &declaration};
  }
}

void Checker::settle(const Value& value, Span use) {
  if (value.body != nullptr) return;
  if (const auto first = std::ranges::find(in_progress_, &value); first != in_progress_.end()) {
    Strings names;
    for (auto link = first; link != in_progress_.end(); ++link)
      names.push_back(definitions_.at(*link).declaration->name.word);
    source_.error(use,
                  "{0} depends on itself: {1} -> {0}. For the period before, write previous({0}, START).",
                  names[0], join(names, " -> "));
  }
  const auto [writable, block, declaration] = definitions_.at(&value);
  in_progress_.push_back(&value);
  const Scope scope{block, block->cadence};
  const Node* body =
      value.internal ? check_charge(*block, *declaration, value) : expression(declaration->body, scope);
  writable->notes = check_notes(declaration->notes, scope);
  writable->depth = depth_of(*body);
  if (value.depth > kMaxDependencyDepth && !value.internal) too_deep(declaration->name.span);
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
  return block.values.emplace_back(Value{.name = std::move(name),
                                         .block = &block,
                                         .slot = block.values.size(),
                                         .body = body,
                                         .depth = depth_of(*body),
                                         .internal = true});
}

void Checker::check_declaration(Block& block, const Declaration& declaration) {
  switch (declaration.kind) {
    case Declaration::Kind::value: settle(*rule_.find(declaration.name.word), declaration.name.span); break;
    case Declaration::Kind::charge:
      settle(*rule_.amounts.at(declaration.name.word), declaration.name.span);
      break;
    case Declaration::Kind::finding:
      declare(declaration.name, "finding");
      rule_.findings.push_back(check_report(block, declaration));
      break;
    case Declaration::Kind::notice: rule_.notices.push_back(check_report(block, declaration)); break;
    case Declaration::Kind::require: check_requirement(block, declaration); break;
    case Declaration::Kind::due: check_due(block, declaration); break;
  }
}

void Checker::check_due(Block& block, const Declaration& declaration) {
  const Scope scope{&block, block.cadence};
  const Value*& due = block.cadence == Cadence::month ? rule_.monthly_due : rule_.due;
  if (block.cadence == Cadence::hour || !block.keys.empty() || due != nullptr) {
    source_.error(declaration.name.span, "`due` stands once in a rule, in an `each day` block with no keys{}",
                  is_second_language() ? "; and for monthly charges, once in `each month`" : "");
  }
  due = &add_internal(block, "due", expect(expression(declaration.body, scope), Type::date));
  check_notes(declaration.notes, scope);
}

void Checker::check_requirement(Block& block, const Declaration& declaration) {
  const Node* needed = expression(declaration.body, {&block, block.cadence});
  if (needed->type.base == Type::flag) {
    source_.error(
        needed->span,
        "`require` names a row or a value that must be there. To test a condition, write a finding.");
  }
  rule_.requirements.emplace_back(&block, needed);
}

Report Checker::check_report(Block& block, const Declaration& declaration) {
  const Scope scope{&block, block.cadence};
  Report report{declaration.kind == Declaration::Kind::finding ? declaration.name.word : "",
                &block,
                steady(expect(expression(declaration.body, scope), Type::flag)),
                {}};
  for (const Expr& part : declaration.message) {
    const Node* node = steady(expression(part, scope));
    if (node->type.base == Type::row)
      source_.error(part.span, "a message cannot show a whole row. Name a column.");
    report.message.push_back(node);
  }
  check_notes(declaration.notes, scope);
  return report;
}

void Checker::choose_drivers() {
  for (const Name& name : rule_.syntax->driven_by) rule_.drivers.push_back(&table_named(name));
  rule_.charge_drivers = rule_.drivers;
  if (!rule_.drivers.empty()) return;
  std::vector<const Block*> producing;
  for (const Charge& charge : rule_.charges) producing.push_back(charge.block);
  rule_.charge_drivers = tables_of(producing);
  for (const Report& finding : rule_.findings) producing.push_back(finding.block);
  rule_.drivers = tables_of(producing);
  if (!is_second_language() || rule_.charges.empty()) rule_.charge_drivers = rule_.drivers;
}

void Checker::require_second_language(Span span, std::string_view what) const {
  if (!is_second_language()) refuse_in_first_language(source_, span, what);
}

}  // namespace tieout::lang
