#pragma once
// A rule as written. docs/language.md is the reference.

#include <memory>

#include "replay/core/decimal.h"
#include "replay/core/table.h"
#include "replay/language/source_text.h"

namespace tieout::lang {

struct Expr {
  enum class Form : uint8_t {
    number,
    text,
    date,
    flag,
    none,
    list,       ///< operands: the items; with `labels`, each is a list that has a value for each label
    name,       ///< `word`
    member,     ///< operands[0].word
    index,      ///< operands[0][operands[1], ...], with a label for each key or for none
    call,       ///< word(operands...)
    prefix,     ///< `word` is - or not
    infix,      ///< `word` is the operator
    choice,     ///< if, then, else
    over_rows,  ///< word(operands[0] for variable in operands[1] where operands[2]); the last may be absent
    over_periods,  ///< word(operands[0] for each CADENCE where operands[1]); the last may be absent
  };

  Form form = Form::none;
  Span span;
  std::string word = {};  ///< also a text's content
  std::vector<Expr> operands = {};
  std::string variable = {};
  Strings labels = {};
  Cadence cadence = Cadence::hour;
  Decimal number = {};
  std::optional<Unit> unit = {};
  Day date = {};
  bool flag = false;
  int height = 1;
  bool bracketed = false;
};

struct Name {
  std::string word;
  Span span;
};

struct NoteSyntax {
  enum class Kind : uint8_t { cite, reading, unconfirmed };

  Kind kind = Kind::cite;
  std::string text;
  std::optional<Expr> when;  ///< explain shows the note only where this holds
};
using Notes = std::vector<NoteSyntax>;

struct ParameterSyntax {
  Name name;
  Expr value;  ///< a literal, or a list of them
  Notes notes;
};

/// Whether each of a table's keys is expected to have a row in every period.
enum class Completeness : uint8_t { unstated, complete, sparse };

struct TableSyntax {
  Span span;
  Table table;
  Completeness completeness = Completeness::unstated;
  std::string about;
  Strings about_columns;
};

struct Declaration {
  enum class Kind : uint8_t { value, charge, finding, notice, require, due };

  Kind kind = Kind::value;
  Name name;
  Expr body;                                   ///< the value, or the condition
  std::vector<std::pair<Name, Expr>> clauses;  ///< of a charge
  std::vector<Expr> message;                   ///< texts and the expressions between them
  Notes notes;
};

struct BlockSyntax {
  Cadence cadence = Cadence::hour;
  std::vector<Name> keys;
  std::vector<Name> tables;
  std::optional<Expr> subject;
  std::vector<Declaration> declarations;
};

struct RuleSyntax {
  SourceText source;
  int language = 1;
  Name name;
  std::string title;
  Day effective;
  std::optional<Day> until;
  Span dates;  ///< from `effective` to the last date
  Notes notes;
  std::vector<Name> driven_by;
  std::string part_of;  ///< the rule under whose name it is also asked for; or empty
  std::vector<ParameterSyntax> parameters;
  std::vector<TableSyntax> tables;
  std::vector<BlockSyntax> blocks;

  /// The names of its values, charges or findings.
  Strings names_of(Declaration::Kind kind) const;
  /// Null if it has none of that name.
  const ParameterSyntax* parameter(std::string_view word) const;
  /// What it says of a table.
  Completeness completeness_of(const Table& table) const;
  bool covers(Day day) const { return effective <= day && (!until || day <= *until); }
};

/// Refuses, with line, column and a caret, text that does not follow the grammar.
std::shared_ptr<const RuleSyntax> parse_rule(SourceText source);

}  // namespace tieout::lang
