#include <algorithm>

#include "ledger/format/damage.h"
#include "replay/language/expression_parser.h"
#include "replay/language/table_parser.h"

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
        rule_.tables.push_back(parse_table(tokens_));
      } else if (tokens_.at("each")) {
        block();
      } else if (tokens_.accept("driven")) {
        tokens_.expect("by");
        for (Name& table : names("or", "a table's name")) rule_.driven_by.push_back(std::move(table));
      } else if (tokens_.at("part") && rule_.part_of.empty()) {
        tokens_.require_second_language("`part of`");
        tokens_.take();
        tokens_.expect("of");
        rule_.part_of = name("a rule's name").word;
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

  void header() {
    tokens_.expect("language");
    rule_.language = tokens_.language();
    tokens_.expect(std::to_string(rule_.language));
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

  void block() {
    BlockSyntax& block = rule_.blocks.emplace_back();
    tokens_.take();
    if (tokens_.at("month")) tokens_.require_second_language("`each month`");
    block.cadence = tokens_.at("month") ? Cadence::month : tokens_.at("day") ? Cadence::day : Cadence::hour;
    if (!tokens_.accept(name_of(block.cadence))) tokens_.unexpected("`hour`, `day` or `month`");
    if (tokens_.accept(",")) block.keys = names(",", "a key's name");
    if (!block.keys.empty() || tokens_.at("in")) {
      tokens_.expect("in");
      block.tables = names("or", "a table's name");
    }
    if (tokens_.accept("subject")) block.subject = parse_expression(tokens_);
    tokens_.expect("{");
    while (!tokens_.accept("}")) block.declarations.push_back(declaration());
  }

  Declaration declaration() {
    using Kind = Declaration::Kind;
    Declaration declaration;
    declaration.name = name("a declaration or `}`");
    const std::string word = declaration.name.word;
    if (tokens_.accept("=")) {
      declaration.body = parse_expression(tokens_);
    } else if (word == "charge") {
      declaration.kind = Kind::charge;
      declaration.name = name("the charge's name");
      tokens_.expect("{");
      while (!tokens_.accept("}")) {
        const Token& clause =
            tokens_.expect(Token::word, "payer, payee, when, quantity, rate, amount or `}`");
        tokens_.expect(":");
        declaration.clauses.emplace_back(Name{std::string(clause.spelling), clause.span},
                                         parse_expression(tokens_));
      }
    } else if (word == "finding" || word == "notice") {
      declaration.kind = word == "finding" ? Kind::finding : Kind::notice;
      if (declaration.kind == Kind::finding) declaration.name = name("the finding's name");
      tokens_.expect("when");
      declaration.body = parse_expression(tokens_);
      tokens_.expect("says");
      declaration.message = parse_message(tokens_);
    } else if (word == "require" || word == "due") {
      declaration.kind = word == "require" ? Kind::require : Kind::due;
      declaration.body = parse_expression(tokens_);
    } else {
      tokens_.unexpected(fmt::format("`=` after {}", word));
    }
    declaration.notes = notes(true);
    return declaration;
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
    refuse_later_format(line, "language", kLatestLanguage, source.name);
    return;
  }
}

}  // namespace

Strings RuleSyntax::names_of(Declaration::Kind kind) const {
  Strings names;
  for (const BlockSyntax& block : blocks) {
    for (const Declaration& declaration : block.declarations) {
      if (declaration.kind == kind) names.push_back(declaration.name.word);
    }
  }
  return names;
}

const ParameterSyntax* RuleSyntax::parameter(std::string_view word) const {
  const auto found =
      std::ranges::find_if(parameters, [&](const ParameterSyntax& one) { return one.name.word == word; });
  return found == parameters.end() ? nullptr : &*found;
}

Completeness RuleSyntax::completeness_of(const Table& table) const {
  const auto found =
      std::ranges::find_if(tables, [&](const TableSyntax& one) { return one.table.name == table.name; });
  return found == tables.end() ? Completeness::unstated : found->completeness;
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
