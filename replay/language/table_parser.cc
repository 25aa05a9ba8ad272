#include "replay/language/table_parser.h"

#include "replay/language/expression_parser.h"

namespace tieout::lang {
namespace {

class TableParser {
 public:
  explicit TableParser(Tokens& tokens) : tokens_(tokens), source_(tokens.source()) {}

  TableSyntax parse() {
    TableSyntax syntax;
    Table& table = syntax.table;
    const Token& name = tokens_.expect_name("the table's name");
    syntax.span = name.span;
    table.name = name.spelling;
    table.grain = grain();
    syntax.completeness = completeness(table.grain);
    syntax.about = optional_text();
    tokens_.expect("{");
    while (!tokens_.accept("}")) {
      add_column(table);
      syntax.about_columns.push_back(optional_text());
    }
    if (table.columns.empty()) source_.error(syntax.span, "a table needs a column");
    return syntax;
  }

 private:
  std::string optional_text() { return tokens_.peek().type == Token::text ? parse_text(tokens_, "") : ""; }

  Grain grain() {
    if (tokens_.accept("effective")) return Grain::effective;
    if (tokens_.accept("per")) {
      for (const Grain option : {Grain::interval, Grain::hour, Grain::day, Grain::month, Grain::quarter}) {
        if (tokens_.accept(name_of(option))) return option;
      }
    }
    tokens_.unexpected("`per interval`, `per hour`, `per day`, `per month`, `per quarter` or `effective`");
  }

  Completeness completeness(Grain grain) {
    if (!tokens_.at("complete") && !tokens_.at("sparse")) return Completeness::unstated;
    tokens_.require_second_language("`complete` or `sparse`");
    if (grain == Grain::effective)
      source_.error(tokens_.peek().span,
                    "a row of this table holds until the next, so it has no holes. Remove this.");
    return tokens_.take().spelling == "complete" ? Completeness::complete : Completeness::sparse;
  }

  void add_column(Table& table) {
    Column column;
    column.key = tokens_.peek(1).spelling != ":" && tokens_.accept("key");
    const Token& name = tokens_.expect_name("a column's name");
    column.name = name.spelling;
    if (table.find(column.name) || contains(time_columns(table.grain), column.name))
      source_.error(name.span, "the table already has a column {}", column.name);
    if (column.key && table.value_count() > 0) source_.error(name.span, "keys come before the other columns");
    if (table.columns.size() == kMaxColumns)
      source_.error(name.span, "a table can have at most {} columns", kMaxColumns);
    if (!column.key || tokens_.at(":")) {
      tokens_.expect(":");
      column_type(column);
    }
    table.columns.push_back(std::move(column));
    if (!table.has_sound_roles())
      source_.error(name.span,
                    "only an `effective` table has a `last day`, and only one `per interval` a "
                    "`continuation`; each once");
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
    } else if (tokens_.at("last") || tokens_.at("continuation")) {
      role(column);
    } else {
      number_type(column);
    }
  }

  void role(Column& column) {
    tokens_.require_second_language("`last day` or `continuation`");
    const bool is_last_day = tokens_.take().spelling == "last";
    if (is_last_day) tokens_.expect("day");
    column.role = is_last_day ? Column::Role::last_day : Column::Role::continuation;
    column.kind = is_last_day ? ColumnKind::date : ColumnKind::flag;
    column.optional = column.optional || !is_last_day;
  }

  void number_type(Column& column) {
    column.kind = ColumnKind::number;
    if (!tokens_.accept("number")) {
      const Token& unit = tokens_.expect(
          Token::unit, "a unit (such as $, MW, MWh or $/MWh), `number`, `text`, `flag`, `date` or `one of`");
      column.unit = Unit::parse(unit.spelling).value_or(Unit());
    }
    while ((tokens_.at("at") || tokens_.at("above")) && tokens_.peek(1).spelling != ":") bound(column);
  }

  void bound(Column& column) {
    tokens_.require_second_language("bounds");
    const Span start = tokens_.peek().span;
    const bool is_above = tokens_.take().spelling == "above";
    const bool is_upper = !is_above && tokens_.accept("most");
    if (!is_above && !is_upper && !tokens_.accept("least")) tokens_.unexpected("`least` or `most`");
    const Expr limit = parse_literal(tokens_);
    if (limit.form != Expr::Form::number || limit.unit.value_or(column.unit) != column.unit)
      source_.error(limit.span, "a bound is a number, in the column's own unit");
    Bounds& bounds = column.bounds;
    std::optional<Decimal>& side = is_upper ? bounds.most : bounds.least;
    if (side) source_.error(tokens_.since(start), "the column has such a bound already");
    side = limit.number;
    bounds.excludes_least = bounds.excludes_least || is_above;
    if (bounds.most && !bounds.admits(*bounds.most))
      source_.error(tokens_.since(start), "no number is {}", bounds.describe());
    if (tokens_.accept("and") && !tokens_.at("at") && !tokens_.at("above"))
      tokens_.unexpected("another bound");
  }

  Tokens& tokens_;
  const SourceText& source_;
};

}  // namespace

TableSyntax parse_table(Tokens& tokens) { return TableParser(tokens).parse(); }

}  // namespace tieout::lang
