#include "replay/ferc/forms_rule.h"

#include "replay/catalog/bundled.h"

namespace tieout::ferc {
namespace {

constexpr std::string_view kFormsRule = "ferc_forms";

WhatIf defaults_if_lacking(const Snapshot& snapshot) {
  if (contains(Catalog(snapshot).rule_names(), kFormsRule)) return {};
  return {.additions = {bundled_rule(kFormsRule)}};
}

}  // namespace

FormsRule::FormsRule(const Ledger& ledger, uint64_t head)
    : snapshot_(ledger, head), books_(snapshot_, defaults_if_lacking(snapshot_)), evaluator_(books_) {
  signed_files::check_submissions(ledger, head, books_.catalog());
}

Strings FormsRule::notices(std::string_view table, Day day) {
  if (books_.is_what_if())
    return {
        fmt::format("warning: the ledger has no rule {0}, so this takes the release's own accounts and "
                    "products, which nobody "
                    "has signed. `tieout rules adopt {0}` signs them.",
                    kFormsRule)};
  Strings known = books_.catalog().charge_names();
  for (const Statement& statement : books_.catalog().statements().all()) {
    for (const auto& entry : statement.codes) known.push_back(entry.first);
  }
  Strings texts;
  const auto found = books_.rules().tables().find(table);
  if (found == books_.rules().tables().end()) return texts;
  evaluator_.release(day);
  for (const engine::Row& row : evaluator_.slice(*found->second, engine::When::of(day)).rows()) {
    const std::string name(evaluator_.symbols()->text(row.key));
    if (!contains(known, name))
      texts.push_back(
          fmt::format("warning: {} has a row for {}, which is no charge and no statement's code.{}", table,
                      name, did_you_mean(name, known)));
  }
  return texts;
}

std::string FormsRule::remedy(std::string_view table) const {
  return fmt::format("{}`tieout tables {} --template` prints a file to fill in and ingest.",
                     books_.is_what_if() ? fmt::format("After `tieout rules adopt {}`, ", kFormsRule) : "",
                     table);
}

const lang::Rule& FormsRule::rule_on(Day day) const {
  const lang::Rule* rule = books_.rules().program(day).rule(kFormsRule);
  if (rule == nullptr)
    refuse("no version of {0} is in force on {1}. `tieout rules add {0} --bundled` adds one.", kFormsRule,
           day.to_string());
  return *rule;
}

const lang::ParameterSyntax& FormsRule::parameter_on(std::string_view name, Day day) const {
  const lang::ParameterSyntax* found = rule_on(day).syntax->parameter(name);
  if (found == nullptr)
    refuse("{} needs the parameter {}. `tieout rules show {} --diff bundled` shows it.",
           books_.label(rule_on(day)), name, kFormsRule);
  return *found;
}

std::string FormsRule::text(std::string_view parameter, Day day) const {
  const Strings all = texts(parameter, day);
  if (all.size() != 1)
    refuse("the parameter {} of {} must be one text in quotes. Set it again.", parameter, kFormsRule);
  return all[0];
}

Strings FormsRule::texts(std::string_view parameter, Day day) const {
  const lang::Expr& given = parameter_on(parameter, day).value;
  Strings all;
  for (const lang::Expr& item :
       given.form == lang::Expr::Form::list ? std::span(given.operands) : std::span(&given, 1)) {
    if (item.form != lang::Expr::Form::text || item.word.empty())
      refuse("the parameter {} of {} takes texts in quotes, and none empty. Set it again.", parameter,
             kFormsRule);
    all.push_back(item.word);
  }
  return all;
}

Strings FormsRule::unconfirmed(const Strings& parameters, Day day) const {
  Strings notes;
  for (const lang::ParameterSyntax& parameter : rule_on(day).syntax->parameters) {
    for (const lang::NoteSyntax& note : parameter.notes) {
      if (note.kind == lang::NoteSyntax::Kind::unconfirmed && contains(parameters, parameter.name.word))
        notes.push_back(note.text);
    }
  }
  return notes;
}

engine::Cell FormsRule::cell(std::string_view value, const std::string& key, Day day, lang::Type::Base type) {
  const lang::Rule& rule = rule_on(day);
  const lang::Value* found = rule.find(value);
  if (found == nullptr || found->type().base != type || found->block->cadence != Cadence::day ||
      found->block->keys.size() != 1)
    refuse(
        "{} needs the value {} as the bundled text has it. `tieout rules show {} --diff bundled` shows it.",
        books_.label(rule), value, kFormsRule);
  evaluator_.release(day);
  engine::Frame& frame = evaluator_.frame(*found->block, engine::When::of(day));
  const engine::Cell result =
      evaluator_.value(*found, frame, std::array{frame.row_of(evaluator_.symbols()->intern(key))})[0];
  if (result.is_gap())
    refuse("{} of {} has no value on {}: {}. Ingest that.", value, key, day.to_string(),
           tieout::describe(result.gaps()[0], *evaluator_.symbols()));
  return result;
}

std::string FormsRule::value(std::string_view name, const std::string& key, Day day) {
  return std::string(evaluator_.symbols()->text(cell(name, key, day, lang::Type::text).as_text()));
}

const std::optional<Booking>& FormsRule::booking(const std::string& charge, Day day) {
  if (const auto known = bookings_.find({day, charge}); known != bookings_.end()) return known->second;
  Booking found{lower_case(value("booked_market", charge, day)), value("booked_account", charge, day),
                value("booked_line", charge, day)};
  if (!found.market.empty() && !found.account.empty())
    refuse(
        "charge_accounts gives {} both a market and an account. Energy goes to the account of its hour's "
        "netting, so keep one.",
        charge);
  // "Day ahead" and "day-ahead" are one market.
  found.market = replace_all(replace_all(found.market, " ", "-"), "_", "-");
  if (!found.market.empty() && !contains(texts("markets", day), found.market))
    refuse("charge_accounts gives {} the market {}. Write {}; or add it to the parameter markets of {}.",
           charge, found.market, join(texts("markets", day), " or "), kFormsRule);
  if (!found.market.empty()) found.form1_line.clear();
  if (found.market.empty() && found.form1_line.empty()) found.form1_line = charge;
  return bookings_[{day, charge}] =
             found.market.empty() && found.account.empty() ? std::nullopt : std::optional(found);
}

Product FormsRule::product(const std::string& charge, Day day) {
  const auto days = static_cast<int>(
      cell("eqr_days_ahead", charge, day, lang::Type::number).as_number().rounded(0).trimmed().units());
  const std::string unit = value("eqr_unit", charge, day);
  const std::optional<Unit> parsed =
      unit.empty() ? std::nullopt
                   : Unit::parse(replace_all(replace_all(upper_case(unit), "K", "k"), "H", "h"));
  if (!unit.empty() && (!parsed || !contains({"MWh", "MW", "kW"}, parsed->to_string())))
    refuse("eqr_products gives {} the unit {}. Write MWh, MW or kW; a statement's kWh are kept as MWh.",
           charge, unit);
  return {upper_case(value("eqr_product", charge, day)),
          days,
          value("eqr_location", charge, day),
          value("eqr_interval_mw", charge, day),
          value("eqr_interval_price", charge, day),
          value("eqr_type_of_rate", charge, day),
          parsed};
}

Account FormsRule::account(const std::string& name, Day day) {
  return {value("account_number", name, day), value("account_title", name, day)};
}

}  // namespace tieout::ferc
