#include "replay/ferc/journal.h"

#include <algorithm>

#include "replay/ferc/statement_netting.h"

namespace tieout::ferc {
namespace {

class Bookkeeper {
 public:
  Bookkeeper(const Figures& figures, FormsRule& forms)
      : figures_(figures), forms_(forms), calendar_(figures.calendar()) {}

  Journal book() {
    journal_.notices = forms_.notices("charge_accounts", figures_.period.last_day(calendar_));
    for (const billing::Issue* issue : figures_.invoices) add_invoice(*issue);
    add_statements();
    if (figures_.invoices.empty() && figures_.statements.empty())
      add(net_lines(figures_, {figures_.period, {}, figures_.party}, forms_), {}, {});
    if (!unmapped_.empty())
      refuse("{} no account. Give each a row in charge_accounts. {}",
             join({unmapped_.begin(), unmapped_.end()}) + (unmapped_.size() == 1 ? " has" : " have"),
             forms_.remedy("charge_accounts"));
    std::ranges::stable_sort(journal_.hours, {}, [](const BookedHour& hour) {
      return std::tie(hour.month, hour.hour, hour.market);
    });
    post();
    journal_.unconfirmed =
        forms_.unconfirmed({"default_accounts", "payable_account"}, figures_.period.last_day(calendar_));
    return std::move(journal_);
  }

 private:
  struct Place {
    BookedMonth month;
    Posting::Kind kind;
    std::string account;  ///< before the chart of accounts
    std::string what;
    std::string form1_line;

    auto operator<=>(const Place&) const = default;
  };

  void add_invoice(const billing::Issue& issue) {
    const Period period = issue.run.scope.period.within(figures_.period);
    const bool is_true_up = !issue.run.supersedes.empty();
    // An hour is netted over all that has been billed for it, on whatever invoices.
    add(net_invoiced(figures_, period, issue.position + 1, forms_),
        net_invoiced(figures_, period, issue.position, forms_),
        is_true_up ? std::optional(issue.run.issued) : std::nullopt);
    if (is_true_up) note_true_up(issue.run.id, join(issue.run.supersedes), issue.run.issued);
  }

  /// The first versions are booked together. Each later one is netted with the other bills as they then
  /// stand.
  void add_statements() {
    const Statements& held = figures_.past.books.catalog().statements();
    std::vector<const Statement*> standing;
    std::vector<const Statement*> later;
    for (const Statement* statement : figures_.statements)
      (held.before(*statement) == nullptr ? standing : later).push_back(statement);
    if (!standing.empty()) add(net_statements(figures_, standing, forms_), {}, {});
    std::ranges::sort(later, {}, &Statement::position);
    const auto version_of = [&](const Statement* statement) {
      return std::ranges::find(standing, &held.original(*statement),
                               [&](const Statement* one) { return &held.original(*one); });
    };
    for (const Statement* statement : later) {
      if (version_of(statement) == standing.end()) standing.push_back(held.before(*statement));
    }
    require_apart(standing);
    for (const Statement* statement : later) {
      const Statement*& version = *version_of(statement);
      const Statement* before = held.before(*statement);
      if (version != before)
        journal_.notices.push_back(
            fmt::format("warning: what changed between {} and {} is left out. Give --statement {} too.",
                        version->id, before->id, before->id));
      std::vector<const Statement*> others;
      std::ranges::copy_if(standing, std::back_inserter(others), [&](const Statement* other) {
        return other != version && other->period.overlaps(statement->period.joined(before->period));
      });
      add_true_up(*statement, *before, std::move(others));
      version = statement;
    }
  }

  void require_apart(std::span<const Statement* const> bills) const {
    for (size_t i = 0; i < bills.size(); ++i) {
      for (const Statement* earlier : bills.first(i)) {
        if (figures_.bill_the_same(*earlier, *bills[i]))
          refuse(
              "{} and {} bill the same charge for some of the same hours, which would be booked twice. If "
              "one is a new "
              "version of the other, withdraw it and add it again with --replaces. If not, book them one at "
              "a time.",
              earlier->id, bills[i]->id);
      }
    }
  }

  void add_true_up(const Statement& statement, const Statement& before,
                   std::vector<const Statement*> together) {
    const Day recorded =
        calendar_.clock_at({figures_.ledger().commit_of(statement.position).seal.posix_seconds}).day;
    together.push_back(&before);
    const Netting earlier = net_statements(figures_, together, forms_);
    together.back() = &statement;
    add(net_statements(figures_, together, forms_), earlier, statement.issued.value_or(recorded));
    note_true_up(statement.id, before.id, statement.issued.value_or(recorded));
    if (!statement.issued)
      journal_.notices.push_back(
          fmt::format("warning: {0} has no day of issue, so the day on which it was recorded stands in. "
                      "`tieout statement amend {0} --issued DAY` gives one.",
                      statement.id));
    std::ranges::move(figures_.past.books.catalog().statements().branch_warnings(statement),
                      std::back_inserter(journal_.notices));
  }

  void note_true_up(const std::string& id, const std::string& earlier, Day issued) {
    journal_.notices.push_back(
        fmt::format("{} follows {}, so only the difference is booked, in {}, its month of issue.", id,
                    earlier, issued.month_name()));
  }

  /// Books `after` less `before`; in the month of `issued` if there is one, and else in the months of
  /// service.
  void add(const Netting& after, const Netting& before, std::optional<Day> issued) {
    const auto month_of = [&](Day service) {
      return BookedMonth{issued.value_or(service).month_start(), service.month_start()};
    };
    for (const Netting* version : {&before, &after}) {
      const bool is_reversed = version == &before;
      const Netting& other = is_reversed ? after : before;
      const auto sum = [&](const Place& place, const Decimal& paid) {
        sums_[place] = sums_[place] + (is_reversed ? -paid : paid);
      };
      unmapped_.insert(version->unmapped.begin(), version->unmapped.end());
      journal_.remarks.merge(version->remarks);
      std::ranges::copy_if(version->notices, std::back_inserter(journal_.notices),
                           [&](const std::string& text) { return !contains(journal_.notices, text); });
      for (const auto& [key, netted] : version->hours) {
        const auto same = other.hours.find(key);
        if (netted == MarketHour() || (same != other.hours.end() && same->second == netted)) continue;
        const BookedMonth month = month_of(calendar_.day_of(key.first));
        journal_.hours.push_back({month, key.first, key.second, netted, is_reversed});
        sum({month, netted.is_purchase() ? Posting::Kind::purchases : Posting::Kind::sales, "", key.second,
             ""},
            netted.paid);
      }
      for (const auto& [charge, paid] : version->others)
        sum({month_of(charge.month), Posting::Kind::other, charge.booking.account, charge.charge,
             charge.booking.form1_line},
            paid);
    }
  }

  void add_posting(Place place, const std::string& text, Money debit) {
    const Day day = place.month.booked.plus_months(1) - 1;
    const Account account = forms_.account(place.account, day);
    const std::string memo = fmt::format(
        "{}{}{}{}", journal_.remarks.gaps.empty() ? "" : "Partial accrual, lacking inputs. ",
        account.title.empty() ? "" : account.title + ": ", text,
        place.month.service == place.month.booked ? "" : ", true-up of " + place.month.service.month_name());
    journal_.postings.push_back({place.month, place.kind, std::move(place.what), std::move(place.form1_line),
                                 account.number, memo, debit});
  }

  void post() {
    Money net;
    for (auto entry = sums_.begin(); entry != sums_.end(); ++entry) {
      Place place = entry->first;
      const Day booked = place.month.booked;
      const Day last = booked.plus_months(1) - 1;
      const Money debit = Money::round(Fraction(entry->second));
      const bool buys = place.kind == Posting::Kind::purchases;
      if (place.kind != Posting::Kind::other)
        place.account = forms_.text(buys ? "purchases_account" : "sales_account", last);
      if (!debit.is_zero())
        add_posting(place,
                    place.kind == Posting::Kind::other
                        ? place.what
                        : fmt::format("net {}, {}", buys ? "purchases" : "sales", place.what),
                    debit);
      net += debit;
      if (std::next(entry) != sums_.end() && std::next(entry)->first.month.booked == booked) continue;
      const bool pays = net > Money();
      if (!net.is_zero())
        add_posting({{booked, booked},
                     Posting::Kind::offset,
                     forms_.text(pays ? "payable_account" : "receivable_account", last),
                     "",
                     ""},
                    pays ? "net owed" : "net due to us", -net);
      net = {};
    }
  }

  const Figures& figures_;
  FormsRule& forms_;
  const Calendar& calendar_;
  Journal journal_;
  std::map<Place, Decimal> sums_;
  std::set<std::string> unmapped_;
};

}  // namespace

std::vector<Form1Line> Journal::form1() const {
  constexpr int kTotalLine = 46;
  std::vector<Form1Line> lines{{1, "Energy"},
                               {2, "Net Purchases (Account 555)", Money()},
                               {3, "Net Sales (Account 447)", Money()},
                               {4, "Transmission Rights", Money()},
                               {5, "Ancillary Services", Money()},
                               {6, "Other Items"}};
  const auto line_of = [&](const Posting& posting) -> Form1Line& {
    if (posting.kind != Posting::Kind::other) return lines[posting.kind == Posting::Kind::purchases ? 1 : 2];
    const auto known = std::ranges::find_if(lines, [&](const Form1Line& line) {
      return line.amount && lower_case(line.description) == lower_case(posting.form1_line);
    });
    if (known != lines.end()) return *known;
    const int number = lines.back().number + 1;
    if (number == kTotalLine) return lines.back();
    return lines.emplace_back(
        Form1Line{number, number == kTotalLine - 1 ? "All other items" : posting.form1_line, Money()});
  };
  Money total;
  for (size_t i = 0; i < postings.size(); ++i) {
    if (postings[i].kind == Posting::Kind::offset) continue;
    Form1Line& line = line_of(postings[i]);
    line.amount = line.amount.value_or(Money()) + postings[i].debit;
    line.postings.push_back(i);
    total += postings[i].debit;
  }
  lines.push_back({kTotalLine, "Total", total});
  return lines;
}

Journal make_journal(const Figures& figures, FormsRule& forms) { return Bookkeeper(figures, forms).book(); }

}  // namespace tieout::ferc
