#include <algorithm>

#include "ledger/format/damage.h"
#include "replay/language/expression_parser.h"

namespace tieout::lang {
namespace {

class RuleParser {
 public:
  explicit RuleParser(RuleSyntax& rule)
      : rule_(rule),
        source_(rule.source),
        tokens_(source_, {0, static_cast<uint32_t>(source_.text.size())}) {}

  void parse() {
    header();
    while (tokens_.peek().type != Token::end) {
      if (tokens_.accept("parameter")) {
        parameter();
      } else if (tokens_.accept("table")) {
        table();
      } else if (tokens_.at("each")) {
        block();
      } else if (tokens_.accept("driven")) {
        tokens_.expect("by");
        for (Name& table : names("or", "a table's name")) rule_.driven_by.push_back(std::move(table));
      } else {
        tokens_.unexpected("`parameter`, `table`, `each` or `driven by`");
      }
    }
  }

 private:
  Name name(std::string_view what) {
    const Token& token = tokens_.expect_name(what);
    return {std::string(token.spelling), token.span};
  }

  std::vector<Name> names(std::string_view separator, std::string_view what) {
    std::vector<Name> list{name(what)};
    while (tokens_.accept(separator)) list.push_back(name(what));
    return list;
  }

  std::string optional_text() { return tokens_.peek().type == Token::text ? parse_text(tokens_, "") : ""; }

  void header() {
    tokens_.expect("language");
    tokens_.expect("1");
    tokens_.expect("rule");
    rule_.name = name("the rule's name");
    rule_.title = parse_text(tokens_, "the rule's title in quotes");
    const Span start = tokens_.peek().span;
    tokens_.expect("effective");
    rule_.effective = parse_date(tokens_);
    if (tokens_.accept("until")) rule_.until = parse_date(tokens_);
    rule_.dates = tokens_.since(start);
    if (rule_.until && *rule_.until < rule_.effective)
      source_.error(rule_.dates, "the rule ends before it starts");
    rule_.notes = notes(false);
  }

  Notes notes(bool may_have_condition) {
    constexpr size_t kMaxNotes = 16;
    Notes list;
    while (tokens_.peek(1).type == Token::text) {
      NoteSyntax note;
      if (tokens_.at("reading")) {
        note.kind = NoteSyntax::Kind::reading;
      } else if (tokens_.at("unconfirmed")) {
        note.kind = NoteSyntax::Kind::unconfirmed;
      } else if (!tokens_.at("cite")) {
        break;
      }
      if (list.size() == kMaxNotes)
        source_.error(tokens_.peek().span, "one item can have at most {} notes", kMaxNotes);
      tokens_.take();
      note.text = parse_text(tokens_, "");
      if (may_have_condition && tokens_.accept("when")) note.when = parse_expression(tokens_);
      list.push_back(std::move(note));
    }
    return list;
  }

  void parameter() {
    ParameterSyntax& parameter = rule_.parameters.emplace_back();
    parameter.name = name("the parameter's name");
    tokens_.expect("=");
    parameter.value = parse_literal(tokens_);
    parameter.notes = notes(false);
  }

  Grain grain() {
    if (tokens_.accept("effective")) return Grain::effective;
    if (tokens_.accept("per")) {
      for (const Grain option : {Grain::interval, Grain::hour, Grain::day, Grain::month, Grain::quarter}) {
        if (tokens_.accept(name_of(option))) return option;
      }
    }
    tokens_.unexpected("`per interval`, `per hour`, `per day`, `per month`, `per quarter` or `effective`");
  }

  void column_type(Column& column) {
    column.optional = !column.key && tokens_.accept("optional");
    if (tokens_.accept("one")) {
      tokens_.expect("of");
      for (bool more = true; more; more = tokens_.accept(",")) {
        const bool quoted = tokens_.peek().type == Token::text;
        column.choices.push_back(quoted ? parse_text(tokens_, "")
                                        : std::string(tokens_.expect(Token::word, "a choice").spelling));
      }
    } else if (tokens_.accept("text")) {
      column.kind = ColumnKind::text;
    } else if (column.key) {
      tokens_.unexpected("`text` or `one of`, since a key is text");
    } else if (tokens_.accept("flag")) {
      column.kind = ColumnKind::flag;
    } else if (tokens_.accept("date")) {
      column.kind = ColumnKind::date;
    } else {
      column.kind = ColumnKind::number;
      if (tokens_.accept("number")) return;
      const Token& unit = tokens_.expect(
          Token::unit, "a unit ($, MW, MWh, $/MWh), `number`, `text`, `flag`, `date` or `one of`");
      column.unit = Unit::parse(unit.spelling).value_or(Unit());
    }
  }

  void table() {
    TableSyntax& syntax = rule_.tables.emplace_back();
    const Name table_name = name("the table's name");
    syntax.span = table_name.span;
    Table& table = syntax.table;
    table.name = table_name.word;
    table.grain = grain();
    syntax.about = optional_text();
    tokens_.expect("{");
    while (!tokens_.accept("}")) {
      Column column;
      column.key = tokens_.peek(1).spelling != ":" && tokens_.accept("key");
      const Name column_name = name("a column's name");
      column.name = column_name.word;
      if (table.find(column.name) || contains(time_columns(table.grain), column.name)) {
        source_.error(column_name.span, "the table already has a column {}", column.name);
      }
      if (column.key && table.value_count() > 0)
        source_.error(column_name.span, "keys come before the other columns");
      if (table.columns.size() == kMaxColumns)
        source_.error(column_name.span, "a table can have at most {} columns", kMaxColumns);
      if (!column.key || tokens_.at(":")) {
        tokens_.expect(":");
        column_type(column);
      }
      table.columns.push_back(std::move(column));
      syntax.about_columns.push_back(optional_text());
    }
    if (table.columns.empty()) source_.error(syntax.span, "a table needs a column");
  }

  void block() {
    BlockSyntax& block = rule_.blocks.emplace_back();
    tokens_.take();
    block.daily = tokens_.accept("day");
    if (!block.daily && !tokens_.accept("hour")) tokens_.unexpected("`hour` or `day`");
    if (tokens_.accept(",")) block.keys = names(",", "a key's name");
    if (!block.keys.empty() || tokens_.at("in")) {
      tokens_.expect("in");
      block.tables = names("or", "a table's name");
    }
    if (tokens_.accept("subject")) block.subject = parse_expression(tokens_);
    tokens_.expect("{");
    while (!tokens_.accept("}")) block.statements.push_back(statement());
  }

  Statement statement() {
    using Kind = Statement::Kind;
    Statement statement;
    statement.name = name("a statement or `}`");
    const std::string word = statement.name.word;
    if (tokens_.accept("=")) {
      statement.body = parse_expression(tokens_);
    } else if (word == "charge") {
      statement.kind = Kind::charge;
      statement.name = name("the charge's name");
      tokens_.expect("{");
      while (!tokens_.accept("}")) {
        const Token& clause =
            tokens_.expect(Token::word, "payer, payee, when, quantity, rate, amount or `}`");
        tokens_.expect(":");
        statement.clauses.emplace_back(Name{std::string(clause.spelling), clause.span},
                                       parse_expression(tokens_));
      }
    } else if (word == "finding" || word == "notice") {
      statement.kind = word == "finding" ? Kind::finding : Kind::notice;
      if (statement.kind == Kind::finding) statement.name = name("the finding's name");
      tokens_.expect("when");
      statement.body = parse_expression(tokens_);
      tokens_.expect("says");
      statement.message = parse_message(tokens_);
    } else if (word == "require" || word == "due") {
      statement.kind = word == "require" ? Kind::require : Kind::due;
      statement.body = parse_expression(tokens_);
    } else {
      tokens_.unexpected(fmt::format("`=` after {}", word));
    }
    statement.notes = notes(true);
    return statement;
  }

  RuleSyntax& rule_;
  const SourceText& source_;
  Tokens tokens_;
};

/// Looks before the lexer does, since a later language may have tokens that this one lacks.
void check_language(const SourceText& source) {
  for (std::string_view line : split(source.text, '\n')) {
    line = trim(line.substr(0, line.find('#')));
    if (line.empty()) continue;
    refuse_later_format(line, "language", 1, source.name);
    return;
  }
}

}  // namespace

Strings RuleSyntax::names_of(Statement::Kind kind) const {
  Strings names;
  for (const BlockSyntax& block : blocks) {
    for (const Statement& statement : block.statements) {
      if (statement.kind == kind) names.push_back(statement.name.word);
    }
  }
  return names;
}

std::shared_ptr<const RuleSyntax> parse_rule(SourceText source) {
  if (source.text.size() > kMaxRuleBytes) {
    refuse("{} is longer than {}, the limit for a rule. Split it into several.", source.name,
           count_of(kMaxRuleBytes, "byte"));
  }
  if (!is_utf8(source.text) || source.text.find('\0') != std::string::npos) {
    refuse("{} is not UTF-8 text. Save it as UTF-8.", source.name);
  }
  check_language(source);
  auto rule = std::make_shared<RuleSyntax>();
  rule->source = std::move(source);
  RuleParser(*rule).parse();
  return rule;
}

}  // namespace tieout::lang
