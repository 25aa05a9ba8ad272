#include "replay/evidence/report_invoices.h"

#include "replay/evidence/reproduction.h"
#include "replay/trace/summary.h"

namespace tieout::evidence {
namespace {

using documents::figure;
using documents::Html;
using documents::tag;

// What keeps a page to a few megabytes.
constexpr size_t kMostDayRows = 2000;
constexpr size_t kMostLines = 5000;
constexpr size_t kMostFormulaBytes = 2'500'000;

Html command(const Strings& words) { return tag("code", command_line(words)); }

}  // namespace

InvoiceSection::InvoiceSection(const billing::Issue& issue, const Books& books, billing::DueDates& dues,
                               const Party& party)
    : issue_(issue), books_(books), dues_(dues), true_up_(!issue.run.supersedes.empty()) {
  for (const billing::Invoice& invoice : issue.invoices) {
    if (invoice.concerns(party)) invoices_.push_back(&invoice);
  }
  std::vector<const billing::Invoice*> by_size = invoices_;
  std::ranges::stable_sort(by_size, std::greater<>(),
                           [](const billing::Invoice* invoice) { return invoice->amount().abs(); });
  const Period period = issue.run.scope.period;
  size_t day_rows = 0;
  for (const billing::Invoice* invoice : by_size) {
    std::set<std::string> charges;
    for (const billing::Total& total : invoice->totals) {
      lines_ += total.lines;
      charges.insert(total.charge);
    }
    if (day_rows >= kMostDayRows) continue;
    day_rows += charges.size() * static_cast<size_t>(period.last_day(books.calendar()) + 1 -
                                                     period.first_day(books.calendar()));
    ++unfolded_;
    for (const std::string& charge : charges) charges_[{invoice->payer, invoice->payee, charge}];
  }
  lines_a_day_ =
      lines_ <= kMostLines ? kMostLines : std::max<size_t>(1, kMostLines / std::max<size_t>(1, day_rows));
}

void InvoiceSection::add(const OwnedLine& line) {
  const auto charge = charges_.find({line.payer, line.payee, line.id.charge});
  if (charge == charges_.end()) return;
  DayLines& day = charge->second[books_.calendar().day_of(line.id.start)];
  ++day.count;
  day.amount += line.amount;
  day.largest.offer(line.amount.abs(), lines_a_day_, [&] { return line; });
}

void InvoiceSection::explain_largest(OtherRows& other_rows) {
  // Every charge's largest line comes before any charge's second, and each day's largest before any day's
  // second.
  std::vector<std::tuple<size_t, size_t, LineId>> ranked;
  for (const auto& [key, days] : charges_) {
    std::multimap<Money, const DayLines*, std::greater<>> by_size;
    for (const auto& [day, lines] : days) by_size.emplace(lines.largest.begin()->first, &lines);
    size_t day_rank = 0;
    for (const auto& [size, lines] : by_size) {
      size_t rank = 0;
      for (const auto& entry : lines->largest) ranked.emplace_back(rank++, day_rank, entry.second.id);
      ++day_rank;
    }
  }
  std::ranges::sort(ranked);
  trace::Tracer tracer(books_);
  for (size_t i = 0, bytes = 0; i < ranked.size() && bytes < kMostFormulaBytes; ++i) {
    const LineId& id = std::get<LineId>(ranked[i]);
    const trace::TracedLine traced = tracer.trace(id);
    other_rows.add_shown(traced, tracer);
    std::string text;
    for (const trace::OutlineLine& line : summary(traced, explain(traced, tracer), tracer, issue_.run.as_of))
      text += line.margin + line.text + "\n";
    explained_[id] = tag("pre class=tree", text);
    bytes += text.size();
  }
}

Html InvoiceSection::cells(const Html& name, const std::string& second, const std::string& third,
                           Money amount, std::optional<Money> before) const {
  Html row = tag("span", name) + tag("span", second) + tag("span", third) + tag("span", figure(amount));
  if (true_up_)
    row += tag("span", before ? figure(*before) : Html()) +
           tag("span", before ? figure(amount - *before) : Html());
  return row;
}

Html InvoiceSection::day_html(Day day, const DayLines& lines) const {
  const Calendar& calendar = books_.calendar();
  std::map<LineId, const OwnedLine*> in_order;
  for (const auto& entry : lines.largest) in_order[entry.second.id] = &entry.second;
  Html html = tag("summary class=row", cells(day.to_string(), "", grouped(lines.count), lines.amount, {}));
  Money rest = lines.amount;
  for (const auto& [id, line] : in_order) {
    const std::string start = calendar.format(id.start);
    const Html summary =
        cells(start.substr(start.find('T') + 1) + "  " + id.subject, line->quantity_with_unit(),
              line->rate ? "at " + line->rate->to_string(2) : "", line->amount, {});
    const auto explained = explained_.find(id);
    html += tag("details",
                tag("summary class=row", summary) +
                    (explained != explained_.end()
                         ? explained->second
                         : tag("p class=note", "Folded away: " + command({"explain", id.to_string(calendar),
                                                                          "--invoice", issue_.run.id})))) +
            "\n";
    rest -= line->amount;
  }
  if (lines.count > in_order.size()) {
    const OwnedLine& one = *in_order.begin()->second;
    html += tag("div class=row",
                cells(count_of(lines.count - in_order.size(), "smaller line"), "", "", rest, {}));
    html += tag("p class=note", command({"replay", "--invoice", issue_.run.id, "--period", day.to_string(),
                                         "--party", one.payer, "--format", "csv"}));
  }
  return tag("details", html);
}

Html InvoiceSection::invoice_html(const billing::Invoice& invoice) const {
  Html head;
  for (const char* heading : {"Charge", "Due", "Lines", "Amount, $"}) head += tag("span", heading);
  if (true_up_) head += tag("span", "Billed before") + tag("span", "Difference");
  Html html = tag("h3", fmt::format("{} pays {}", invoice.payer, invoice.payee)) +
              tag("div class=\"row head\"", head);
  for (const billing::Total& total : invoice.totals) {
    const Html row =
        cells(total.charge, total.due.to_string(), grouped(total.lines), total.amount, total.billed_before);
    Html days;
    if (const auto charge = charges_.find({invoice.payer, invoice.payee, total.charge});
        charge != charges_.end()) {
      for (const auto& [day, lines] : charge->second) {
        if (dues_.of(lines.largest.begin()->second, day, books_.calendar()) == total.due)
          days += day_html(day, lines);
      }
    }
    html += days.markup().empty() ? tag("div class=row", row)
                                  : tag("details", tag("summary class=row", row) + days);
  }
  return tag("div class=invoice",
             html + tag("div class=\"row total\"",
                        cells("Total", "", "", invoice.amount(), invoice.billed_before())));
}

Html InvoiceSection::html(OtherRows& other_rows) {
  explain_largest(other_rows);
  Html html = tag("p class=\"note screen\"",
                  "Open a charge for its days, a day for its lines, and a line for its formulas, down to "
                  "each input's file, row and signer.");
  if (explained_.size() < lines_) {
    const std::string invoices = unfolded_ < invoices_.size()
                                     ? fmt::format("only the largest {} of {} open into days, and ",
                                                   unfolded_, count_of(invoices_.size(), "invoice"))
                                     : "";
    html += tag("p class=note",
                Html(fmt::format("To keep this page quick, {}formulas are shown for {} of {}, the largest of "
                                 "each charge and day first. Totals are complete. ",
                                 invoices, grouped(explained_.size()), count_of(lines_, "line"))) +
                    command({"replay", "--invoice", issue_.run.id, "--format", "csv"}) +
                    " lists every line, and " + tag("code", "--party NAME") +
                    " makes this report for one party.");
  }
  for (const billing::Invoice* invoice : invoices_) html += invoice_html(*invoice) + "\n";
  return html;
}

}  // namespace tieout::evidence
