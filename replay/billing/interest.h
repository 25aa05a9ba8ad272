#pragma once
// Interest under 18 CFR 35.19a(a)(2)(iii). The rates come from the rule `interest`.

#include "replay/engine/evaluator.h"

namespace tieout::billing {

enum class Method : uint8_t { daily, monthly };

struct InterestStep {
  Day from;  ///< the first and the last day counted
  Day to;
  Decimal percent;
  Money balance;
  Money interest;

  int days() const { return to - from + 1; }
};

int days_in_year(Day day);
int days_in_month(Day day);

class Interest {
 public:
  /// `books` must outlive it.
  Interest(const Books& books, Method method) : evaluator_(books), method_(method) {}

  /// For the days after `due` through `paid`. Refuses if a rate is missing.
  std::vector<InterestStep> steps(Money principal, Day due, Day paid);
  Money total(Money principal, Day due, Day paid);
  /// The signed inputs behind a day's rate, described.
  Strings sources(Day day) const;
  /// Of the rates used so far that look like a fraction typed for a percentage.
  Strings warnings() const;

 private:
  Decimal percent(Day day);

  engine::Evaluator evaluator_;
  Method method_;
  std::map<Day, Decimal> rates_;
};

}  // namespace tieout::billing
