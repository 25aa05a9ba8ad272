#include "replay/evidence/audit_content.h"
#include "replay/evidence/interest_tables.h"
#include "replay/evidence/refund_schedule.h"
#include "replay/evidence/workpaper.h"
#include "replay/trace/explanation.h"

#include <utility>

namespace tieout::evidence {
namespace {

using documents::Sheet;
using documents::SheetCell;
using documents::SheetRow;
using Look = SheetCell::Look;

SheetCell dollars_cell(const Decimal& dollars) { return SheetCell::number(dollars, Look::money); }
SheetCell count_cell(uint64_t count) { return SheetCell::number(Decimal(count)); }
/// Cleared of a float's noise, and of nothing else.
SheetCell live_sum(const std::string& formula, const Decimal& exact) {
  return SheetCell::money_formula(fmt::format("ROUND({},{})", formula, std::max(2, exact.trimmed().scale())),
                                  exact);
}
SheetRow in_bold(SheetRow row) {
  for (SheetCell& cell : row) cell = cell.bold();
  return row;
}

/// Sums rest on the sheets Days and Differences, and the two must agree.
class AuditBook {
 public:
  AuditBook(const AuditContent& content, const AuditWorkpapers& workpapers)
      : content_(content),
        audit_(content.audit),
        calendar_(content.books.calendar()),
        workpapers_(workpapers) {}

  Bytes save() {
    const std::string by_cause = add_causes();
    add_tie_out(by_cause);
    std::deque<Sheet> sheets{tie_out_, causes_, differences_, days_};
    if (audit_.claim) add_claim(*audit_.claim, sheets);
    if (!content_.gaps.empty()) sheets.push_back(gaps());
    sheets.push_back(readings());
    if (!audit_.disputes.empty()) sheets.push_back(disputes());
    sheets.push_back(sources());
    sheets.push_back(method());
    if (!audit_.sample.lines.empty()) {
      sheets.push_back(sample());
      sheets.insert(sheets.end(), workpapers_.sheets.begin(), workpapers_.sheets.end());
    }
    return documents::save_workbook(sheets, "Audit: " + content_.title(),
                                    content_.reproduction.posix_seconds);
  }

 private:
  /// Billed, not checked, recomputed and difference, for a row whose first of them is in `column`.
  static SheetRow tie_cells(SheetRow lead, size_t row, const audit::TieOut& sums,
                            const std::function<std::string(int)>& formula) {
    const auto column = [&, first = lead.size()](size_t i) {
      return fmt::format("{}{}", documents::column_name(first + i), row);
    };
    const std::string difference = fmt::format("{}-{}-{}", column(0), column(1), column(2));
    int index = 0;
    for (const Decimal& amount : {sums.billed, sums.unchecked, sums.computed})
      lead.push_back(formula ? live_sum(formula(index++), amount) : dollars_cell(amount));
    lead.push_back(live_sum(difference, sums.difference()));
    return lead;
  }

  /// Adds a month's and charge's days, and returns the first one's row.
  size_t add_days(Day month, const std::string& charge) {
    const size_t first = days_.next_row();
    for (const audit::AuditedStatement& audited : audit_.statements) {
      const auto& days = audited.reconciliation.days;
      const size_t from = days_.next_row();
      for (Day day = month; day < month.plus_months(1); ++day) {
        const auto sums = days.find({day, charge});
        if (sums == days.end()) continue;
        days_.add(tie_cells({SheetCell::text(audited.statement->id), SheetCell::date(day),
                             SheetCell::text(charge), count_cell(sums->second.pairings)},
                            days_.next_row(), sums->second, {}));
      }
      if (from != days_.next_row()) statement_sums_[audited.statement].push_back(days_.sum_from('H', from));
    }
    return first;
  }

  void add_tie_out(const std::string& by_cause) {
    days_.frozen_rows = days_.add_headings(
        {"Statement", "Day", "Charge", "Count", "Billed", "Not checked", "Recomputed", "Difference"});
    tie_out_.add({SheetCell::text("Audit: " + content_.title(), Look::title)});
    const Strings conclusion = content_.conclusion();
    tie_out_.add({SheetCell::text(conclusion[0]).bold()});
    tie_out_.add({SheetCell::text(join({conclusion.begin() + 1, conclusion.end()}, " "))});
    tie_out_.add({});
    tie_out_.frozen_rows =
        tie_out_.add_headings({"Month", "Charge", "Billed", "Not checked", "Recomputed", "Difference"});
    const auto months = audit_.months();
    const bool has_months = !months.empty() && months.begin()->first.first != months.rbegin()->first.first;
    // SUBTOTAL passes over the subtotals in its range.
    const auto add_total = [&](const std::string& name, size_t first, const audit::TieOut& sums) {
      const size_t row = tie_out_.next_row();
      const auto formula = [&](int i) {
        return first == row
                   ? "0"
                   : fmt::format("SUBTOTAL(9,{0}{1}:{0}{2})", static_cast<char>('C' + i), first, row - 1);
      };
      SheetRow cells = tie_cells({SheetCell::text(name), {}}, row, sums, formula);
      for (int i = 0; i < 3; ++i) cells[2 + static_cast<size_t>(i)].content = formula(i);
      return tie_out_.add(in_bold(std::move(cells)));
    };
    audit::TieOut month;
    size_t month_row = tie_out_.next_row();
    for (auto entry = months.begin(); entry != months.end(); ++entry) {
      const auto& [day, charge] = entry->first;
      const size_t first = add_days(day, charge);
      tie_out_.add(tie_cells({SheetCell::text(day.month_name()), SheetCell::text(charge)},
                             tie_out_.next_row(), entry->second,
                             [&](int i) { return days_.sum_from(static_cast<char>('E' + i), first); }));
      month += entry->second;
      if (has_months && (std::next(entry) == months.end() || std::next(entry)->first.first != day))
        month_row = add_total("Net for " + day.month_name(), month_row, std::exchange(month, {})) + 1;
    }
    const size_t net = add_total("Net", tie_out_.frozen_rows + 1, audit_.total);
    tie_out_.add({});
    const size_t causes = tie_out_.add({SheetCell::text("By cause"),
                                        {},
                                        {},
                                        {},
                                        {},
                                        SheetCell::money_formula(by_cause, audit_.total.difference())});
    tie_out_.add(
        {SheetCell::text("Check: 0.00"), {}, {}, {}, {}, live_sum(fmt::format("F{}-F{}", net, causes), {})});
    tie_out_.add({});
    tie_out_.add({SheetCell::text(
        "Dollars, net. Positive is what the party billed pays, and a positive difference is an overbilling. "
        "The sums are live, from the sheets Days and Differences; do not sort those.",
        Look::note)});
    for (const Strings* list : {&content_.reproduction.warnings, &content_.warnings}) {
      for (const std::string& warning : *list) tie_out_.add({SheetCell::text(warning).bold()});
    }
  }

  void add_difference(size_t number, const Strings& what, const Decimal& billed, const Decimal& computed,
                      const std::string& cause) {
    SheetRow row{count_cell(number)};
    for (const std::string& text : what) row.push_back(SheetCell::text(text));
    row.insert(row.end(), {dollars_cell(billed), dollars_cell(computed),
                           live_sum(fmt::format("G{0}-H{0}", differences_.next_row()), billed - computed),
                           SheetCell::text(cause)});
    differences_.add(std::move(row));
  }

  /// Returns the address of their sum.
  std::string add_causes() {
    causes_.frozen_rows = causes_.add_headings(
        {"No.", "Cause", "Lines", "Count", "Billed", "Recomputed", "Difference", "What they have in common"});
    differences_.frozen_rows =
        differences_.add_headings({"No.", "Statement", "Charge", "Subject", "Time", "Their row", "Billed",
                                   "Recomputed", "Difference", "Cause"});
    std::vector<std::vector<const audit::ListedDifference*>> members(audit_.groups.size());
    for (const audit::ListedDifference& listed : audit_.listed) members.at(listed.group).push_back(&listed);
    audit::DifferenceGroup all;
    size_t index = 0;
    for (; index < audit_.groups.size() && audit_.groups[index].cause != audit::Cause::unchecked; ++index) {
      const audit::DifferenceGroup& group = audit_.groups[index];
      const size_t first = differences_.next_row();
      audit::DifferenceGroup rest = group;
      for (const audit::ListedDifference* listed : members[index]) {
        const audit::Pairing& pairing = listed->difference.pairing;
        add_difference(index + 1,
                       {listed->statement->id, pairing.group->name, pairing.shown_subject(),
                        pairing.span.to_string(calendar_), content_.rows_of(pairing)},
                       pairing.billed.amount, pairing.computed(), listed->difference.describe());
        rest.billed = rest.billed - pairing.billed.amount;
        rest.computed = rest.computed - pairing.computed();
      }
      if (const uint64_t more = group.count - members[index].size(); more > 0)
        add_difference(
            index + 1, {"", group.within.charge, "", "", ""}, rest.billed, rest.computed,
            fmt::format("{} together; differences.csv lists each", count_of(more, "smaller difference")));
      add_group(index + 1, group,
                {live_sum(differences_.sum_from('G', first), group.billed),
                 live_sum(differences_.sum_from('H', first), group.computed),
                 live_sum(fmt::format("E{0}-F{0}", causes_.next_row()), group.difference())});
      all.billed = all.billed + group.billed;
      all.computed = all.computed + group.computed;
    }
    const size_t total = causes_.add(in_bold({{},
                                              SheetCell::text("All"),
                                              {},
                                              count_cell(audit_.differing),
                                              live_sum(causes_.sum_from('E', 2), all.billed),
                                              live_sum(causes_.sum_from('F', 2), all.computed),
                                              live_sum(causes_.sum_from('G', 2), all.difference())}));
    causes_.add({});
    for (; index < audit_.groups.size(); ++index)
      add_group(0, audit_.groups[index], {dollars_cell(audit_.groups[index].billed), {}, {}});
    return fmt::format("Causes!G{}", total);
  }

  void add_group(size_t number, const audit::DifferenceGroup& group, const SheetRow& amounts) {
    SheetRow row{number == 0 ? SheetCell() : count_cell(number), SheetCell::text(word_of(group.cause)),
                 SheetCell::text(group.within.to_string(calendar_)), count_cell(group.count)};
    row.insert(row.end(), amounts.begin(), amounts.end());
    row.push_back(SheetCell::text(group.pattern));
    causes_.add(std::move(row));
  }

  void add_claim(const audit::Claim& claim, std::deque<Sheet>& sheets) {
    Sheet sheet{"Claim", {22, 16, 16, 16, 14, 16, 16, 10}};
    sheet.add({SheetCell::text("Claim on " + claim.through.to_string(), Look::title)});
    sheet.frozen_rows = sheet.add_headings(
        {"Statement", "Difference", "Not paid", "Principal", "Interest", "Total", "Tieout total", "Check"});
    InterestSheets interest("Statement", claim.rates, claim.method);
    const auto row_of = [&](const std::string& name, const std::string& difference, SheetCell unpaid,
                            const std::string& interest_sum, const audit::Claim& sums) {
      const size_t row = sheet.next_row();
      const Money total = sums.principal() + sums.interest();
      return SheetRow{
          SheetCell::text(name),
          SheetCell::money_formula(fmt::format("ROUND({},2)", difference), sums.principal() + sums.unpaid()),
          std::move(unpaid),
          live_sum(fmt::format("B{0}-C{0}", row), sums.principal().dollars()),
          live_sum(interest_sum, sums.interest().dollars()),
          live_sum(fmt::format("D{0}+E{0}", row), total.dollars()),
          SheetCell::money(total),
          live_sum(fmt::format("F{0}-G{0}", row), {})};
    };
    for (const audit::Claim::Part& part : claim.parts) {
      constexpr size_t kMostTerms = 200;
      const Strings& sums = statement_sums_[part.statement];
      const std::string& id = part.statement->id;
      sheet.add(
          row_of(id, sums.empty() || sums.size() > kMostTerms ? part.difference.to_string() : join(sums, "+"),
                 SheetCell::money(part.unpaid),
                 interest.add(id, part.shares, fmt::format("Claim!D{}", sheet.next_row())),
                 {claim.through, claim.method, {part}}));
    }
    const size_t first = sheet.frozen_rows + 1;
    sheet.add(in_bold(row_of("All", sheet.sum_from('B', first),
                             live_sum(sheet.sum_from('C', first), claim.unpaid().dollars()),
                             sheet.sum_from('E', first), claim)));
    sheet.add({});
    for (const std::string& payment : claim.payments) sheet.add({SheetCell::text("Payment of " + payment)});
    for (const std::string& text : content_.claim_method()) sheet.add({SheetCell::text(text, Look::note)});
    std::map<std::string, const billing::RefundMonths*> months;
    for (const auto& [party, own] : claim.months) months[party] = &own;
    sheets.insert(sheets.end(), {sheet, schedule_sheet(months, {"billed", "recomputed"}), interest.steps(),
                                 interest.rates()});
  }

  Sheet gaps() const {
    Sheet sheet{"Gaps", {50, 50, 60}};
    sheet.frozen_rows = sheet.add_headings({"What our inputs lack", "When", "What follows"});
    for (const AuditGap& gap : content_.gaps)
      sheet.add({SheetCell::text(gap.what), SheetCell::text(gap.when), SheetCell::text(gap.effect)});
    return sheet;
  }

  Sheet readings() const {
    Sheet sheet{"Readings", {30, 14, 90}};
    sheet.frozen_rows = sheet.add_headings({"Rule or value", "Kind", "What our lines rest on"});
    for (const auto& [place, rule] : audit_.basis.rules)
      sheet.add({SheetCell::text(content_.books.label(*rule)), SheetCell::text("rule"),
                 SheetCell::text(rule->syntax->title)});
    for (const trace::Basis::Note& note : audit_.basis.notes)
      sheet.add({SheetCell::text(note.owner),
                 SheetCell::text(std::string(trace::Remark{note.kind, ""}.label())),
                 SheetCell::text(note.text)});
    return sheet;
  }

  Sheet disputes() const {
    Sheet sheet{"Disputes", {5, 12, 11, 14, 34, 30, 20, 34}};
    sheet.frozen_rows =
        sheet.add_headings({"No.", "Statement", "State", "Amount", "Over", "Reason", "Deadline", "Standing"});
    for (const auto& [file, standing] : audit_.disputes) {
      sheet.add({count_cell(file.number), SheetCell::text(file.dispute.statement),
                 SheetCell::text(file.state()), SheetCell::money(file.dispute.amount),
                 SheetCell::text(file.describe_lines(", ")), SheetCell::text(file.dispute.reason),
                 SheetCell::text(file.describe_deadline(content_.today())), SheetCell::text(standing.text)});
    }
    return sheet;
  }

  Sheet sources() const {
    Sheet sheet{"Sources", {14, 38, 12, 18, 12, 9, 18, 35, 32}};
    sheet.frozen_rows = sheet.add_headings(
        {"What", "File", "Signed by", "Key", "Recorded", "Commit", "Reason", "SHA-256", "Timestamp"});
    for (const auto& [holds, from, is_retraction] : content_.sources) {
      sheet.add(
          {SheetCell::text(holds),
           SheetCell::text(is_retraction ? "a retraction"
                                         : from.file + (from.sheet.empty() ? "" : ", sheet " + from.sheet)),
           SheetCell::text(AuditContent::signer_of(from)), SheetCell::text(from.key_fingerprint),
           SheetCell::text(content_.day_of(from.posix_seconds)), count_cell(from.commit_end),
           SheetCell::text(from.reason),
           SheetCell::text(is_retraction ? "" : to_hex(from.file_sha256.view())),
           SheetCell::text(content_.existed_by(from.commit_end))});
    }
    return sheet;
  }

  Sheet method() const {
    Sheet sheet{"Method", {65, 65}};
    for (const Strings& list :
         {content_.method(), content_.timestamp_method(), content_.skipped(), content_.other_rows}) {
      for (const std::string& text : list) sheet.add({SheetCell::text(text, Look::paragraph)});
    }
    sheet.add({});
    content_.reproduction.add_to(sheet);
    return sheet;
  }

  Sheet sample() const {
    Sheet sheet{"Sample", {8, 50, 13, 17, 15, 11, 20, 26}};
    sheet.frozen_rows = sheet.add_headings({"Sheet", "Line", "Cent drawn", "Workbook amount", "Tieout amount",
                                            "Difference", "Their row", "Against the statement"});
    for (size_t i = 0; i < audit_.sample.lines.size(); ++i) {
      const audit::SampledLine& one = audit_.sample.lines[i];
      const audit::Examined& examined = audit_.examined(one);
      sheet.add({SheetCell::text(workpapers_.sheets[i + 1].name),
                 SheetCell::text(one.line.id.to_string(calendar_)),
                 one.unit ? SheetCell::number(Decimal(one.unit->cents())) : SheetCell::text("certain"),
                 SheetCell::money_formula(workpapers_.amounts[i], one.line.amount),
                 SheetCell::money(one.line.amount),
                 SheetCell::formula(fmt::format("ROUND(D{0}-E{0},2)", sheet.next_row()), Look::money),
                 SheetCell::text(content_.rows_of(examined.pairing)),
                 SheetCell::text(AuditContent::result_of(examined))});
    }
    sheet.add({});
    sheet.add(
        {SheetCell::text("Each amount here is what its line's payer pays, as on its sheet.", Look::note)});
    for (const std::string& text : content_.sample_method()) sheet.add({SheetCell::text(text, Look::note)});
    add_workpaper_notes(sheet);
    return sheet;
  }

  const AuditContent& content_;
  const audit::Audit& audit_;
  const Calendar& calendar_;
  const AuditWorkpapers& workpapers_;
  Sheet tie_out_{"Tie-out", {16, 30, 19, 19, 19, 19}};
  Sheet causes_{"Causes", {5, 13, 34, 8, 15, 15, 15, 40}};
  Sheet differences_{"Differences", {5, 11, 14, 20, 23, 18, 13, 13, 13, 34}};
  Sheet days_{"Days", {16, 12, 28, 10, 17, 17, 17, 17}};
  std::map<const Statement*, Strings> statement_sums_;  ///< of each one's differences in Days
};

}  // namespace

Bytes audit_workbook(const AuditContent& content, const AuditWorkpapers& workpapers) {
  return AuditBook(content, workpapers).save();
}

}  // namespace tieout::evidence
