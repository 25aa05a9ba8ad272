#include "replay/audit/audit.h"

#include <utility>

namespace tieout::audit {
namespace {

constexpr size_t kDifferencesListed = 5000;
constexpr size_t kDifferencesProved = 50;

/// Of a bill's versions, only the last one given.
std::vector<const Statement*> choose_statements(const Statements& held, const Strings& ids,
                                                Strings& warnings) {
  std::vector<const Statement*> given;
  for (const std::string& id : std::set(ids.begin(), ids.end())) given.push_back(&held.find(id));
  std::vector<const Statement*> chosen;
  for (const Statement* statement : given) {
    const std::vector<const Statement*> later = held.later_versions(*statement);
    if (const auto last = std::ranges::find_first_of(later, given); last != later.end()) {
      warnings.push_back(fmt::format("{} follows {}, which therefore is not audited on its own.", (*last)->id,
                                     statement->id));
      continue;
    }
    if (!later.empty())
      warnings.push_back(fmt::format("warning: {} has a later version, {}, which this audit leaves out.",
                                     statement->id, later.back()->id));
    std::ranges::move(held.branch_warnings(*statement), std::back_inserter(warnings));
    for (const Statement* other : chosen) {
      if (other->issuer == statement->issuer && other->party.shared_with(statement->party) &&
          other->period.overlaps(statement->period))
        refuse(
            "{} and {} cover some of the same lines, which would count twice. Audit them apart; or, if one "
            "adds to the other, say so with `tieout statement amend {} --adjusts {}`.",
            other->id, statement->id, (other->position < statement->position ? statement : other)->id,
            (other->position < statement->position ? other : statement)->id);
    }
    chosen.push_back(statement);
  }
  std::ranges::stable_sort(chosen, {}, [](const Statement* statement) { return statement->period.start; });
  return chosen;
}

/// Days between two statements of one issuer and party, which neither covers.
void note_breaks(const std::vector<AuditedStatement>& audited, const Calendar& calendar, Strings& warnings) {
  std::map<std::pair<std::string, Strings>, Hour> ends;
  for (const AuditedStatement& one : audited) {
    const Statement& statement = *one.statement;
    const Hour end = std::exchange(
        ends.try_emplace({statement.issuer, statement.party.names()}, statement.period.start).first->second,
        statement.period.end);
    if (end < statement.period.start)
      warnings.push_back(fmt::format("warning: no statement in this audit covers {}.",
                                     Period{end, statement.period.start}.to_string(calendar)));
  }
}

class Auditing {
 public:
  Auditing(const billing::PastBooks& now, const AuditTerms& terms)
      : now_(now), books_(now.books), terms_(terms) {
    Strings names;
    for (const Statement* statement :
         choose_statements(books_.catalog().statements(), terms.statements, audit_.warnings)) {
      audit_.period = audit_.statements.empty() ? statement->period : audit_.period.joined(statement->period);
      audit_.statements.push_back({statement});
      std::ranges::copy(statement->party.names(), std::back_inserter(names));
    }
    audit_.party = Party(names);
    note_breaks(audit_.statements, books_.calendar(), audit_.warnings);
    if (terms.refund_date && *terms.refund_date < audit_.period.last_day(books_.calendar()))
      refuse(
          "the refund date, {}, is before the end of the period billed. Give the day on which the refund is "
          "to be paid.",
          terms.refund_date->to_string());
  }

  Audit run(const std::function<void(const Difference&)>& take) {
    std::vector<Query> queries;
    for (AuditedStatement& audited : audit_.statements) {
      const ComparisonTerms comparison = terms_of(books_, *audited.statement, terms_.threads);
      reconcile_one(audited, comparison, take);
      trace::add_basis(books_, queries.emplace_back(comparison.query), audit_.basis);
    }
    audit_.groups = groups_.list();
    for (auto [size, listed] : largest_) {
      const Difference& found = listed.difference;
      listed.group = group_index(audit_.groups, found.cause, found.pairing.group->name, found.pattern);
      audit_.listed.push_back(std::move(listed));
    }
    const Ledger& ledger = now_.snapshot.ledger();
    audit_.sample =
        draw_sample(books_, queries, terms_.sample_size,
                    {ledger.origin(), ledger.commit_of(now_.snapshot.size() - 1).tree}, terms_.seed);
    for (size_t i = 0; i < audit_.statements.size(); ++i) examine_lines(i);
    add_disputes();
    if (terms_.refund_date) add_claim(*terms_.refund_date);
    return std::move(audit_);
  }

 private:
  void reconcile_one(AuditedStatement& audited, const ComparisonTerms& comparison,
                     const std::function<void(const Difference&)>& take) {
    const Reconciliation& result = audited.reconciliation =
        reconcile(now_, comparison, {}, [&](const Difference& found) {
          take(found);
          groups_.add(found);
          if (found.pairing.is_unchecked) return;
          const Decimal difference = found.pairing.difference();
          audit_.too_high = audit_.too_high + std::max(difference, Decimal());
          if (found.has_no_line) audit_.without_lines = audit_.without_lines + difference;
          largest_.offer(difference.abs(), kDifferencesListed, [&] {
            ListedDifference listed{audited.statement, found};
            std::vector<PairedRow>& rows = listed.difference.pairing.billed.rows;
            rows.erase(rows.begin() + (rows.empty() ? 0 : 1), rows.end());
            listed.difference.pairing.billed.copies.clear();
            return listed;
          });
        });
    audit_.total += result.total;
    audit_.differing += result.differing;
    // Each statement's holes are its own, so they are kept with it.
    audit_.remarks.gaps.merge(result.remarks.gaps);
    audit_.remarks.notices.insert(result.remarks.notices.begin(), result.remarks.notices.end());
    for (const BilledRows& billed : comparison.billed) {
      const Statement& statement = *billed.statement;
      const std::optional<Decimal> stated = statement.stated_total;
      if (stated && statement.as_billed(*stated).rounded(2) != statement.amount().rounded(2)) {
        audit_.warnings.push_back(fmt::format(
            "warning: {} states a total of {}, and its rows add up to {}. This audit is of the rows.",
            statement.id, pretty_dollars(statement.as_billed(*stated)), pretty_dollars(statement.amount())));
      }
    }
  }

  void examine_lines(size_t index) {
    AuditedStatement& audited = audit_.statements[index];
    std::vector<Selector> sampled;
    for (const SampledLine& one : audit_.sample.lines) {
      if (one.query == index) sampled.push_back(Selector::of(one.line.id));
    }
    audited.sampled = examine(now_, *audited.statement, sampled, SIZE_MAX, terms_.threads);
    // The largest overall, and the largest of each group.
    std::vector<Selector> largest;
    std::set<size_t> shown;
    for (size_t i = 0; i < audit_.listed.size(); ++i) {
      const ListedDifference& listed = audit_.listed[i];
      const Pairing& pairing = listed.difference.pairing;
      if ((shown.insert(listed.group).second || i < kDifferencesProved) &&
          listed.statement == audited.statement)
        largest.push_back({pairing.group->name, pairing.subject, pairing.span});
    }
    audited.largest = examine(now_, *audited.statement, largest, SIZE_MAX, terms_.threads);
    std::erase_if(audited.largest, [](const Examined& one) { return !one.difference; });
  }

  void add_disputes() {
    const Statements& held = books_.catalog().statements();
    DisputeTracker tracker(now_, terms_.threads);
    for (const billing::DisputeFile& file : billing::list_disputes(books_.events())) {
      const Statement* disputed = held.named(file.dispute.statement);
      const auto is_version = [&](const AuditedStatement& audited) {
        return &held.original(*audited.statement) == &held.original(*disputed);
      };
      if (disputed != nullptr && std::ranges::any_of(audit_.statements, is_version))
        audit_.disputes.emplace_back(file, tracker.standing(file));
    }
  }

  void add_claim(Day through) {
    Claim claim{through, terms_.method};
    for (const AuditedStatement& audited : audit_.statements) {
      Claim::Part& part = claim.parts.emplace_back(
          Claim::Part{audited.statement, Money::round(Fraction(audited.reconciliation.total.difference()))});
      for (const auto& [place, sums] : audited.reconciliation.days) {
        const auto& [day, name] = place;
        if (sums.gross == sums.gross_unchecked && sums.computed.is_zero()) continue;
        part.by_month[day.month_start()] = part.by_month[day.month_start()] + sums.difference();
        billing::RefundMonth::Charge& charge =
            claim.months[audited.statement->party.to_string()][day.month_start()].charges[name];
        const std::string_view first = split(name, '+')[0];
        if (!rule_of_charge(books_, first, day).empty())
          charge.unit = find_charge(books_, first, day).quantity_unit;
        charge.quantity_before.add(sums.billed_quantity);
        charge.quantity_after.add(sums.computed_quantity);
        charge.before = charge.before + sums.billed - sums.unchecked;
        charge.after = charge.after + sums.computed;
      }
    }
    add_interest(books_, claim);
    audit_.claim = std::move(claim);
  }

  const billing::PastBooks& now_;
  const Books& books_;
  const AuditTerms& terms_;
  Audit audit_;
  DifferenceGroups groups_;
  Largest<Decimal, ListedDifference> largest_;
};

}  // namespace

std::map<std::pair<Day, std::string>, TieOut> Audit::months() const {
  std::map<std::pair<Day, std::string>, TieOut> sums;
  for (const AuditedStatement& audited : statements) {
    for (const auto& [key, day] : audited.reconciliation.days)
      sums[{key.first.month_start(), key.second}] += day;
  }
  return sums;
}

const Examined& Audit::examined(const SampledLine& line) const {
  const std::vector<Examined>& all = statements.at(line.query).sampled;
  const auto found =
      std::ranges::find_if(all, [&](const Examined& one) { return one.pairing.covers(line.line.id); });
  if (found == all.end()) throw std::logic_error("a sampled line is in no pairing");
  return *found;
}

Audit run_audit(const billing::PastBooks& now, const AuditTerms& terms,
                const std::function<void(const Difference&)>& take) {
  return Auditing(now, terms).run(take);
}

}  // namespace tieout::audit
