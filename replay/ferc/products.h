#pragma once
// Each charge's product and place of delivery.

#include "replay/ferc/forms_rule.h"

namespace tieout::ferc {

/// Some charges' products on each day of a period. Safe on several threads.
class Products {
 public:
  Products(FormsRule& forms, const Strings& charges, Period period, const Calendar& calendar);

  const Product& of(const std::string& charge, Day day) const { return products_.at(charge).at(day); }
  /// Whether it is left out on every day.
  bool is_left_out(const std::string& charge) const;
  [[noreturn]] void refuse_unmapped(const Strings& charges) const;

 private:
  std::map<std::string, std::map<Day, Product>> products_;
  std::string remedy_;
};

/// Where a product is delivered for one key, by the first of its sources that says. `charge` is null for a
/// code that is not ours. Empty if none says.
std::string location_of(const Product& product, const lang::Charge* charge, engine::Symbol key, Hour hour,
                        engine::Evaluator& evaluator);

}  // namespace tieout::ferc
