#include "replay/language/amend.h"

#include <algorithm>
#include <map>

#include "replay/language/lexer.h"

namespace tieout::lang {
namespace {

/// By the offset at which they start.
using Edits = std::map<uint32_t, std::pair<Span, std::string>>;

std::string edited(std::string text, const Edits& edits) {
  for (auto edit = edits.rbegin(); edit != edits.rend(); ++edit) {
    const auto& [span, replacement] = edit->second;
    text.replace(span.begin, span.end - span.begin, replacement);
  }
  return text;
}

std::string spell_number(const Expr& old, std::string_view value, const Setting& setting) {
  const size_t end = std::min(value.find_first_not_of("-.0123456789"), value.size());
  const std::string_view unit = trim(value.substr(end));
  const std::string old_unit = old.unit ? " " + old.unit->to_string() : "";
  if (!Decimal::parse(value.substr(0, end)) ||
      (!unit.empty() && (!old.unit || Unit::parse(unit) != old.unit))) {
    refuse("{} takes a plain number such as {}{}, not \"{}\".", setting.name, old.number.to_string(),
           old_unit, value);
  }
  return std::string(value.substr(0, end)) + old_unit;
}

std::string spell(const Expr& old, std::string_view value, const Setting& setting) {
  value = trim(value);
  switch (old.form) {
    case Expr::Form::number: return spell_number(old, value, setting);
    case Expr::Form::flag:
      if (lower_case(value) != "true" && lower_case(value) != "false") {
        refuse("{} takes true or false, not \"{}\".", setting.name, value);
      }
      return lower_case(value);
    case Expr::Form::date:
      if (!Day::parse(value))
        refuse("{} takes a date such as {}, not \"{}\".", setting.name, old.date.to_string(), value);
      return std::string(value);
    case Expr::Form::list: {
      if (!old.labels.empty())
        refuse("{} has rows, which --set cannot give. Edit the text that `tieout rules show` prints.",
               setting.name);
      if (value.starts_with('[') && value.ends_with(']')) value = value.substr(1, value.size() - 2);
      const Expr text{Expr::Form::text, {}};
      Strings items;
      for (const std::string_view item : split(value, ',')) {
        if (!trim(item).empty())
          items.push_back(spell(old.operands.empty() ? text : old.operands[0], item, setting));
      }
      return "[" + join(items) + "]";
    }
    default:
      if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"'))
        value = value.substr(1, value.size() - 2);
      return quote(value);
  }
}

std::string spell_dates(Day effective, std::optional<Day> until) {
  return "effective " + effective.to_string() + (until ? " until " + until->to_string() : "");
}

std::string substance(const RuleSyntax& rule) {
  Edits edits{{rule.dates.begin, {rule.dates, ""}}};
  for (const ParameterSyntax& parameter : rule.parameters)
    edits[parameter.value.span.begin] = {parameter.value.span, ""};
  return edited(rule.source.text, edits);
}

}  // namespace

Setting Setting::parse(std::string_view text) {
  const size_t equals = text.find('=');
  if (equals == std::string_view::npos) refuse("\"{}\" sets nothing. Write NAME=VALUE.", text);
  return {std::string(trim(text.substr(0, equals))), std::string(text.substr(equals + 1))};
}

std::shared_ptr<const RuleSyntax> amend(const RuleSyntax& rule, const Amendment& amendment) {
  Edits edits;
  if (amendment.effective || amendment.until) {
    const Day effective = amendment.effective.value_or(rule.effective);
    if (amendment.until && *amendment.until < effective) {
      refuse("the version would end on {}, before it starts on {}. Check the dates.",
             amendment.until->to_string(), effective.to_string());
    }
    edits[rule.dates.begin] = {rule.dates, spell_dates(effective, amendment.until)};
  }
  Strings names;
  for (const ParameterSyntax& parameter : rule.parameters) names.push_back(parameter.name.word);
  for (const Setting& setting : amendment.settings) {
    const ParameterSyntax* found = rule.parameter(setting.name);
    if (found == nullptr) {
      refuse("{} has no parameter {}.{} It has: {}.", rule.name.word, setting.name,
             did_you_mean(setting.name, names), names.empty() ? "none" : join(names));
    }
    const Expr& old = found->value;
    if (!edits.emplace(old.span.begin, std::pair(old.span, spell(old, setting.value, setting))).second) {
      refuse("{} is set twice. Keep one.", setting.name);
    }
  }
  return parse_rule({rule.source.name, edited(rule.source.text, edits)});
}

std::shared_ptr<const RuleSyntax> restate(const RuleSyntax& rule, Day effective, std::optional<Day> until,
                                          const std::map<std::string, std::string>& values) {
  Edits edits;
  if (effective != rule.effective || until != rule.until)
    edits[rule.dates.begin] = {rule.dates, spell_dates(effective, until)};
  for (const auto& [name, text] : values) {
    const Span span = rule.parameter(name)->value.span;
    edits[span.begin] = {span, text};
  }
  return parse_rule({rule.source.name, edited(rule.source.text, edits)});
}

bool differs_in_substance(const RuleSyntax& a, const RuleSyntax& b) { return substance(a) != substance(b); }

}  // namespace tieout::lang
