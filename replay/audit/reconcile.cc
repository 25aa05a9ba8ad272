#include "replay/audit/reconcile.h"

#include "replay/audit/diagnosis.h"

namespace tieout::audit {
namespace {

/// Subjects that are only theirs beside subjects that are only ours are most likely the same under two names.
class UnmatchedSubjects {
 public:
  void add(const Difference& difference) {
    constexpr size_t kKept = 1000;
    const bool is_theirs = difference.cause == Cause::unexpected;
    if (!is_theirs && difference.cause != Cause::missing) return;
    std::set<std::string>& names = is_theirs ? theirs_ : ours_;
    if (names.size() < kKept) names.insert(difference.pairing.subject);
    ++(is_theirs ? unexpected_ : missing_);
  }

  Strings notices(uint64_t pairings) const {
    if (theirs_.empty() || ours_.empty() || 2 * (unexpected_ + missing_) < pairings) return {};
    const auto only = [](const auto& names, const auto& others) {
      return std::ranges::find_if(names, [&](const std::string& name) { return !others.contains(name); });
    };
    if (only(theirs_, ours_) == theirs_.end() || only(ours_, theirs_) == ours_.end()) return {};
    return {fmt::format(
        "warning: the statement has the subject {0}, and our lines have {1}. If they are the same, map "
        "them with the line `subject {1}={0}`",
        *only(theirs_, ours_), *only(ours_, theirs_))};
  }

 private:
  std::set<std::string> theirs_;
  std::set<std::string> ours_;
  uint64_t unexpected_ = 0;
  uint64_t missing_ = 0;
};

/// A charge of ours that the statement never bills, beside a code that stands for none, may be the same.
Strings unmapped_code_warnings(const Compared& compared, const std::set<std::string>& codes) {
  constexpr size_t kNamed = 5;
  std::map<std::string, TieOut> charges;
  for (const auto& [place, sums] : compared.days) charges[place.second] += sums;
  std::erase_if(charges, [](const auto& entry) {
    return !entry.second.gross.is_zero() || entry.second.computed.is_zero();
  });
  if (codes.empty() || charges.empty()) return {};
  return {fmt::format(
      "warning: the statement has nothing for {}, and its codes include {}, which no rule computes. If they "
      "are the same charges under other names, those differences are false until the codes are mapped.",
      join_first(keys_of(charges), kNamed), join_first({codes.begin(), codes.end()}, kNamed))};
}

}  // namespace

Reconciliation reconcile(const billing::PastBooks& now, const ComparisonTerms& terms,
                         const Decimal& tolerance, const std::function<void(const Difference&)>& take) {
  Reconciliation result;
  UnmatchedSubjects subjects;
  std::set<std::string> unmapped;
  Diagnoser diagnoser(now, terms, [&](const Difference& difference) {
    subjects.add(difference);
    if (difference.pairing.group->charges.empty()) unmapped.insert(difference.pairing.group->name);
    take(difference);
  });
  static_cast<Compared&>(result) = compare(now.books, terms, [&](Pairing& pairing) {
    const Decimal difference = pairing.difference();
    if (pairing.is_unchecked || difference.abs() > tolerance) {
      result.differing += pairing.is_unchecked ? 0 : 1;
      diagnoser.add(std::move(pairing));
    } else if (!difference.is_zero()) {
      ++result.tolerated;
      result.tolerated_sum = result.tolerated_sum + (pairing.is_turned ? -difference : difference);
    }
  });
  diagnoser.flush();
  for (const Strings& warnings :
       {subjects.notices(result.total.pairings), unmapped_code_warnings(result, unmapped)}) {
    std::ranges::copy(warnings, std::back_inserter(result.notices));
    result.may_lack_mapping = result.may_lack_mapping || !warnings.empty();
  }
  return result;
}

std::vector<Examined> examine(const billing::PastBooks& now, const Statement& statement,
                              const std::vector<Selector>& selectors, size_t most, unsigned threads) {
  std::vector<Examined> found;
  if (selectors.empty()) return found;
  ComparisonTerms terms = terms_of(now.books, statement, threads);
  terms.focus = selectors;
  std::deque<size_t> differing;
  Diagnoser diagnoser(now, terms, [&](const Difference& difference) {
    found[differing.front()].difference = difference;
    differing.pop_front();
  });
  compare(now.books, terms, [&](Pairing& pairing) {
    if (found.size() == most)
      refuse("that selects more than the limit of {}. Name a charge, a subject or a shorter period.",
             count_of(most, "row"));
    found.push_back({pairing, {}});
    if (!pairing.is_unchecked && pairing.difference().is_zero()) return;
    differing.push_back(found.size() - 1);
    diagnoser.add(std::move(pairing));
  });
  diagnoser.flush();
  return found;
}

std::string_view movement_of(const Pairing& pairing) {
  if (pairing.is_unchecked) return "unchecked";
  const Decimal before = (pairing.before.amount - pairing.computed()).abs();
  const Decimal after = pairing.difference().abs();
  return after.is_zero() ? "to ours" : after < before ? "toward" : after > before ? "away" : "as far";
}

}  // namespace tieout::audit
