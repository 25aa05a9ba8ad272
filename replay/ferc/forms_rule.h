#pragma once
// What the rule `ferc_forms` and its tables say of each charge and account.

#include "replay/billing/past.h"

namespace tieout::ferc {

/// Where the journal puts a charge.
struct Booking {
  std::string
      market;  ///< empty unless it is energy, which is netted by the hour and has no account of its own
  std::string account;
  std::string form1_line;

  auto operator<=>(const Booking&) const = default;
};

struct Account {
  std::string number;
  std::string title;
};

/// What the quarterly report makes of a charge.
struct Product {
  std::string name;  ///< empty if the charge has no mapping
  int days_ahead = 0;
  std::string location;
  std::string interval_mw;
  std::string interval_price;
  std::string type_of_rate;
  std::optional<Unit> unit;  ///< of a statement's quantities

  bool is_left_out() const { return name == "NONE"; }
  bool is_sold() const { return !name.empty() && !is_left_out(); }
};

/// The mapping is always that at `head`, so that an old invoice can be booked with accounts given later. For
/// one thread.
class FormsRule {
 public:
  FormsRule(const Ledger& ledger, uint64_t head);

  /// Empty if the charge has none.
  const std::optional<Booking>& booking(const std::string& charge, Day day);
  Product product(const std::string& charge, Day day);
  Account account(const std::string& name, Day day);
  /// A parameter that is a text, or a list of them.
  std::string text(std::string_view parameter, Day day) const;
  Strings texts(std::string_view parameter, Day day) const;
  /// What is unconfirmed of some parameters.
  Strings unconfirmed(const Strings& parameters, Day day) const;

  /// That the ledger lacks the rule, if it does; and of each row of one of its tables that names no charge or
  /// code.
  Strings notices(std::string_view table, Day day);
  /// How to give a table's rows.
  std::string remedy(std::string_view table) const;

 private:
  const lang::Rule& rule_on(Day day) const;
  const lang::ParameterSyntax& parameter_on(std::string_view name, Day day) const;
  engine::Cell cell(std::string_view value, const std::string& key, Day day, lang::Type::Base type);
  std::string value(std::string_view name, const std::string& key, Day day);

  Snapshot snapshot_;
  Books books_;
  engine::Evaluator evaluator_;

  std::map<std::pair<Day, std::string>, std::optional<Booking>> bookings_;
};

}  // namespace tieout::ferc
