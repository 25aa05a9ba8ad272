#include "replay/evidence/audit_content.h"
#include "replay/evidence/checker.h"
#include "replay/evidence/interest_tables.h"
#include "replay/evidence/refund_schedule.h"
#include "replay/evidence/report_rules.h"

#include <utility>

namespace tieout::evidence {
namespace {

using documents::figure;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::tag;

constexpr size_t kRowsOnPage = 40;

Html small_print(const Html& text) { return tag("div class=note", text); }

/// Under a table that was cut short.
Html more_in_workbook(size_t count, size_t shown, std::string_view sheet) {
  return count <= shown
             ? Html()
             : tag("p class=note",
                   fmt::format("These are the first {} of {}. The workbook's sheet {} has them all.", shown,
                               grouped(count), sheet));
}

class AuditPage {
 public:
  explicit AuditPage(const AuditContent& content)
      : content_(content), audit_(content.audit), calendar_(content.books.calendar()) {}

  std::string text() const {
    documents::Page page(
        "Audit of a bill", content_.title(),
        documents::facts({{"Period", fmt::format("{}, Eastern time", days_of(audit_.period))},
                          {"Ledger", fmt::format("{}, at {}, the last recorded on {}", content_.origin,
                                                 count_of(content_.reproduction.size, "event"),
                                                 content_.day_of(content_.reproduction.posix_seconds))},
                          {"Signed by", content_.signer}}));
    page.add_section("Conclusion", conclusion());
    page.add_section("Differences by cause", differences());
    page.add_section("What was not checked", unchecked());
    page.add_section("Gaps", gaps());
    page.add_section("Rules and readings", readings());
    page.add_section("Disputes", disputes());
    page.add_section("Sources", sources());
    if (audit_.claim) page.add_section("Claim", claim(*audit_.claim));
    page.add_section("Sample", sample());
    page.add_section("Method and evidence", evidence());
    return page.text();
  }

 private:
  std::string days_of(Period period) const {
    const Day first = period.first_day(calendar_);
    const Day last = period.last_day(calendar_);
    if (period != Period::of_days(first, last, calendar_))
      return replace_all(period.to_string(calendar_), "..", " to ");
    return first == last ? first.to_string() : fmt::format("{} to {}", first.to_string(), last.to_string());
  }

  Html conclusion() const {
    const audit::TieOut& total = audit_.total;
    const Strings texts = content_.conclusion();
    HtmlTable table({"Month", "Charge", numeric("Billed, $"), numeric("Not checked, $"),
                     numeric("Recomputed, $"), numeric("Difference, $")});
    const auto add = [&](const std::string& month, const std::string& charge, const audit::TieOut& sums,
                         bool is_total) {
      const bool is_unchecked =
          !sums.gross.is_zero() && sums.gross == sums.gross_unchecked && sums.computed.is_zero();
      table.add({month, replace_all(charge, "+", " + "), figure(sums.billed),
                 sums.gross_unchecked.is_zero() ? Html() : figure(sums.unchecked),
                 is_unchecked ? Html() : figure(sums.computed),
                 is_unchecked                  ? Html()
                 : sums.difference().is_zero() ? figure(Decimal())
                                               : tag("b", figure(sums.difference()))},
                is_total);
    };
    const auto months = audit_.months();
    const bool has_months = !months.empty() && months.begin()->first.first != months.rbegin()->first.first;
    audit::TieOut month;
    for (auto entry = months.begin(); entry != months.end(); ++entry) {
      const auto& [day, charge] = entry->first;
      add(month.pairings == 0 ? day.month_name() : "", charge, entry->second, false);
      month += entry->second;
      if (has_months && (std::next(entry) == months.end() || std::next(entry)->first.first != day))
        add("", "Net for " + day.month_name(), std::exchange(month, {}), true);
    }
    add("Net", "", total, true);
    return tag("p class=verdict", texts[0]) + tag("p", join({texts.begin() + 1, texts.end()}, " ")) +
           documents::tiles({{"Billed", documents::dollar_figure(total.billed)},
                             {"Not checked", documents::dollar_figure(total.unchecked)},
                             {"Recomputed", documents::dollar_figure(total.computed)},
                             {"Difference", documents::dollar_figure(total.difference())}}) +
           table.html() +
           tag("p class=note",
               "Positive is what the party billed pays, and negative what it is paid. A positive difference "
               "is an overbilling.") +
           documents::warning_boxes(content_.reproduction.warnings) +
           documents::warning_boxes(content_.warnings);
  }

  /// The charge, with the subject and the time under it.
  Html where(const Selector& within) const {
    return Html(replace_all(within.charge, "+", " + ")) +
           small_print(within.subject == Selector::kAny ? "several or all subjects" : within.subject) +
           tag("div class=\"note w\"",
               within.period.hours() == 1
                   ? calendar_.format(within.period.start)
                   : days_of(Period::of_days(within.period.first_day(calendar_),
                                             within.period.last_day(calendar_), calendar_)));
  }

  Html differences() const {
    constexpr size_t kLargest = 10;
    if (audit_.differing == 0) return tag("p", "No amount that was recomputed differs.");
    HtmlTable table({numeric("No."), "Cause", "Charge", numeric("Count"), numeric("Billed, $"),
                     numeric("Recomputed, $"), numeric("Difference, $")});
    audit::DifferenceGroup all;
    size_t number = 0;
    for (const audit::DifferenceGroup& group : audit_.groups) {
      if (group.cause == audit::Cause::unchecked) continue;
      all.billed = all.billed + group.billed;
      all.computed = all.computed + group.computed;
      if (++number > kRowsOnPage) continue;
      const auto only = std::ranges::find(audit_.listed, number - 1, &audit::ListedDifference::group);
      const Html what =
          group.count == 1 && only != audit_.listed.end()
              ? small_print(only->difference.detail) + small_print(content_.rows_of(only->difference.pairing))
              : small_print(group.pattern);
      table.add({std::to_string(number), tag("b", word_of(group.cause)) + what, where(group.within),
                 grouped(group.count), figure(group.billed), figure(group.computed),
                 figure(group.difference())});
    }
    table.add({"", "All differences", "", grouped(audit_.differing), figure(all.billed), figure(all.computed),
               figure(all.difference())},
              true);
    HtmlTable rows({numeric("No."), "Line, and their row", numeric("Billed, $"), numeric("Recomputed, $"),
                    numeric("Difference, $")});
    size_t shown = 0;
    for (const audit::ListedDifference& listed : audit_.listed) {
      if (audit_.groups[listed.group].count == 1 || ++shown > kLargest) continue;
      const audit::Pairing& pairing = listed.difference.pairing;
      rows.add({std::to_string(listed.group + 1),
                tag("code", pairing.name(calendar_)) +
                    small_print(content_.rows_of(pairing) + "; " + listed.difference.describe()),
                figure(pairing.billed.amount), figure(pairing.computed()), figure(pairing.difference())});
    }
    return table.html() + more_in_workbook(number, kRowsOnPage, "Causes") +
           (shown == 0 ? Html() : tag("h3", "The largest within those groups") + rows.html()) +
           tag("p class=note", "differences.csv lists every difference.");
  }

  Html unchecked() const {
    HtmlTable table({"Charge", "Why", numeric("Count"), numeric("Billed, $")});
    size_t count = 0;
    for (const audit::DifferenceGroup& group : audit_.groups) {
      if (group.cause == audit::Cause::unchecked && ++count <= kRowsOnPage)
        table.add({where(group.within), group.pattern, grouped(group.count), figure(group.billed)});
    }
    table.add({"Net", "", "", figure(audit_.total.unchecked)}, true);
    Html html = count == 0 ? tag("p", "Every row was recomputed.")
                           : tag("p", "This audit says nothing of whether these amounts are right.") +
                                 table.html() + more_in_workbook(count, kRowsOnPage, "Causes");
    for (const std::string& text : content_.skipped()) html += tag("p class=note", text);
    return html;
  }

  Html gaps() const {
    HtmlTable table({"What our inputs lack", "When", "What follows"});
    for (const AuditGap& gap : std::span(content_.gaps).first(std::min(kRowsOnPage, content_.gaps.size())))
      table.add({gap.what, gap.when, gap.effect});
    const Strings said(audit_.remarks.notices.begin(), audit_.remarks.notices.end());
    return (content_.gaps.empty()
                ? tag("p", "No input that our lines need is missing, and no subject lacks some of its hours.")
                : table.html() + more_in_workbook(content_.gaps.size(), kRowsOnPage, "Gaps")) +
           (said.empty() ? Html() : tag("h3", "What the rules remark on") + documents::bullets(said));
  }

  Html readings() const {
    if (audit_.basis.rules.empty()) return tag("p", "No rule gave a line.");
    return tag("p",
               "Our lines rest on these rule versions. Only the readings that their formulas reached are "
               "listed.") +
           rules_section(content_.books, audit_.basis);
  }

  Html disputes() const {
    if (audit_.disputes.empty())
      return tag("p", "No dispute is recorded against any version of what was audited.");

    HtmlTable table({numeric("No."), "State", "Statement", "Over", numeric("Amount, $")});
    for (const auto& [file, standing] : audit_.disputes) {
      Html what = Html(file.describe_lines(", ")) +
                  small_print(fmt::format("Opened by {} on {}: {}", file.opened.signer,
                                          content_.day_of(file.opened.posix_seconds), file.dispute.reason));
      if (file.resolution)
        what += small_print(fmt::format("Resolved by {} at {}: {}", file.resolved.signer,
                                        file.resolution->amount.pretty(), file.resolution->reason));
      table.add({std::to_string(file.number),
                 Html(file.state()) + small_print(standing.text) +
                     small_print(file.describe_deadline(content_.today())),
                 file.dispute.statement, what, figure(file.dispute.amount)});
    }
    return table.html();
  }

  Html statements() const {
    HtmlTable table({"Statement", "Period", "Issued", "Due", numeric("Rows"), numeric("Amount, $")});
    Strings notes;
    const auto known = [](std::optional<Day> day) { return day ? day->to_string() : "not given"; };
    for (const audit::AuditedStatement& audited : audit_.statements) {
      for (const Statement* statement :
           content_.books.catalog().statements().with_adjusted(*audited.statement)) {
        table.add({Html(statement->id) + small_print(statement->follows.empty()
                                                         ? ""
                                                         : (statement->adjusts ? "adjusts " : "replaces ") +
                                                               statement->follows),
                   days_of(statement->period), known(statement->issued), known(statement->due),
                   grouped(statement->rows()), figure(statement->amount())});
        const auto note = [&](const std::string& text) {
          notes.push_back(fmt::format("{}: {}", statement->id, text));
        };
        note(statement->stated_total
                 ? fmt::format("it states a total of {}.",
                               pretty_dollars(statement->as_billed(*statement->stated_total)))
                 : "no total of all its rows was checked, so a row that was lost before it was recorded "
                   "would show only as a "
                   "missing line.");
        if (statement->negated)
          note("its signs were turned, since its file is positive where the party is paid.");
        if (const Strings lines = statement->mapping.lines(); !lines.empty())
          note(fmt::format("its names are mapped, ours first: {}.", join_first(lines, kRowsOnPage)));
        for (const std::string& notice : content_.books.events().notes_of(statement->position).reason.notices)
          note(notice.substr(0, notice.find(". --")));
        if (statement->amended == 0) continue;
        const Provenance from = provenance_of(content_.books.events(), statement->amended);
        note(fmt::format("its terms were last amended by {} on {}: {}", AuditContent::signer_of(from),
                         content_.day_of(from.posix_seconds), from.reason));
      }
    }
    return table.html() + tag("div class=note", documents::bullets(notes));
  }

  Html sources() const {
    constexpr size_t kFilesNamed = 3;
    struct Commit {
      const AuditSource* first;
      Strings files;
    };
    std::vector<Commit> commits;
    std::map<std::tuple<uint64_t, std::string, std::string>, size_t> index;
    for (const AuditSource& source : content_.sources) {
      const auto [entry, is_new] = index.try_emplace(
          {source.from.commit_end, source.holds, source.from.key_fingerprint}, commits.size());
      if (is_new) commits.push_back({&source, {}});
      const std::string name =
          source.is_retraction ? "a retraction" : source.from.file.substr(0, source.from.file.find('!'));
      if (!contains(commits[entry->second].files, name)) commits[entry->second].files.push_back(name);
    }
    HtmlTable table({"What", "Files", "Signed by", "Recorded", numeric("Commit")});
    for (const auto& [source, files] : std::span(commits).first(std::min(kRowsOnPage, commits.size()))) {
      const Provenance& from = source->from;
      table.add(
          {source->holds, tag("code", join_first(files, kFilesNamed)) + small_print(from.reason),
           Html(AuditContent::signer_of(from)) + small_print(from.key_fingerprint),
           Html(content_.day_of(from.posix_seconds)) + small_print(content_.existed_by(from.commit_end)),
           std::to_string(from.commit_end)});
    }
    return tag("h3", "The bill") + statements() + tag("h3", "Who signed each source") + table.html() +
           more_in_workbook(commits.size(), kRowsOnPage, "Sources") +
           tag("p class=note", documents::with_commands(
                                   "A file is listed if some formula needed a row from it. The workbook "
                                   "gives each one's SHA-256, and `tieout source` gives the file back.")) +
           tag("div class=note", documents::bullets(content_.timestamp_method()));
  }

  Html claim(const audit::Claim& claim) const {
    HtmlTable table({"Statement", numeric("Difference, $"), numeric("Not paid, $"), numeric("Principal, $"),
                     numeric("Interest, $"), numeric("Total, $")});
    const auto add = [&](const std::string& name, Money unpaid, Money principal, Money interest,
                         bool is_total) {
      table.add({name, figure(principal + unpaid), figure(unpaid), figure(principal), figure(interest),
                 figure(principal + interest)},
                is_total);
    };
    Html steps;
    for (const audit::Claim::Part& part : claim.parts) {
      add(part.statement->id, part.unpaid, part.principal(), interest_of(part.shares), false);
      if (!part.shares.empty())
        steps += tag("h3", "Interest on " + part.statement->id) + interest_table(part.shares);
    }
    add("Claim on " + claim.through.to_string(), claim.unpaid(), claim.principal(), claim.interest(), true);
    Html months;
    for (const auto& [party, own] : claim.months)
      months += tag("h3", party + ", by month") + schedule_tables(own, {"billed", "recomputed"});
    return table.html() + documents::bullets(content_.claim_method()) + months + tag("h3", "Payments") +
           (claim.payments.empty() ? tag("p", "None is recorded.") : documents::bullets(claim.payments)) +
           steps + tag("h3", "Rates") + rates_table(claim.rates);
  }

  Html sample() const {
    if (audit_.sample.lines.empty()) return tag("p", "No line was sampled.");
    HtmlTable table({"Sheet", "Line", numeric("Amount, $"), "Against the statement"});
    size_t number = 0;
    for (const audit::SampledLine& one : audit_.sample.lines) {
      table.add({fmt::format("Line{}", ++number), tag("code", one.line.id.to_string(calendar_)),
                 figure(one.line.net(audit_.statements[one.query].statement->party)),
                 AuditContent::result_of(audit_.examined(one))});
    }
    return tag("p",
               "This is a monetary-unit sample of our lines. In audit.xlsx each has a sheet in which every "
               "step is a live formula, and the sheet Vouch lists its source rows.") +
           table.html() + tag("div class=note", documents::bullets(content_.sample_method()));
  }

  Html evidence() const {
    HtmlTable table({"Bundle", numeric("Their rows"), numeric("Our lines"), ""});
    for (const AuditBundle& bundle : content_.bundles) {
      table.add({tag("code", bundle.path), grouped(bundle.rows), grouped(bundle.lines),
                 small_print(bundle.partial == 0 ? ""
                                                 : fmt::format("for {}, not every line that the rows cover",
                                                               count_of(bundle.partial, "amount")))});
    }
    return documents::bullets(content_.method()) +
           tag("p",
               Html("The bundles hold the largest differences and the sample, each row with its lines and "
                    "their signed inputs. With no ledger, ") +
                   tag("code", "tieout verify FOLDER --trust ROOT.pub") +
                   " checks every file here against the signed manifest, and computes those lines again.") +
           about_the_checker() + (content_.bundles.empty() ? Html() : table.html()) +
           documents::warning_boxes(content_.other_rows) + content_.reproduction.html();
  }

  const AuditContent& content_;
  const audit::Audit& audit_;
  const Calendar& calendar_;
};

}  // namespace

std::string audit_page(const AuditContent& content) { return AuditPage(content).text(); }

}  // namespace tieout::evidence
