#include "replay/api/tieout.h"

#include "replay/audit/reconcile.h"
#include "replay/billing/invoicing.h"
#include "replay/billing/totals.h"

namespace tieout::api {
namespace {

template <typename Work>
auto translating_errors(Work work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    throw Refused(refusal.what());
  } catch (const CheckFailure& failure) {
    throw CheckFailed(failure.what());
  }
}

billing::LineSink as_text(const Calendar& calendar, const LineSink& sink) {
  return [&](Hour hour, std::span<const OwnedLine> lines) {
    for (const OwnedLine& line : lines) {
      sink({line.id.to_string(calendar), calendar.format(hour), line.id.charge, line.id.subject, line.payer,
            line.payee, line.quantity_text(), line.rate_text(), line.amount.cents()});
    }
  };
}

uint64_t size_as_of(const Ledger& ledger, uint64_t as_of) {
  if (as_of != 0 && ledger.commit_ending_at(as_of) == nullptr)
    refuse("no commit ends at event {}. `tieout log` lists those that do.", as_of);
  return as_of == 0 ? ledger.size() : as_of;
}

Query query_of(const Request& request, const Calendar& calendar) {
  return {Period::parse(request.period, calendar), request.rules, Party(request.party), request.subject};
}

/// Refuses if an input was missing.
Strings notices_of(Strings skipped, const Remarks& remarks, const Books& books) {
  require_complete(remarks.gaps, books, "Ingest them, and try again.");
  std::ranges::move(remarks.texts(books.calendar()), std::back_inserter(skipped));
  return skipped;
}

}  // namespace

struct Reader::State {
  explicit State(const std::string& folder) : ledger(folder) {}
  Ledger ledger;
};

Reader::Reader(const std::string& folder)
    : state_(translating_errors([&] { return std::make_unique<State>(folder); })) {}
Reader::Reader(Reader&&) noexcept = default;
Reader& Reader::operator=(Reader&&) noexcept = default;
Reader::~Reader() = default;

std::string Reader::origin() const { return state_->ledger.origin(); }
std::uint64_t Reader::size() const { return state_->ledger.size(); }

std::string Reader::checkpoint() const {
  return translating_errors([&] { return state_->ledger.checkpoint(state_->ledger.head()); });
}

void Reader::check_root(const std::string& public_key_pem) const {
  const auto key = PublicKey::from_text(public_key_pem);
  if (!key)
    throw Refused("this is not an Ed25519 public key in PEM form. Give the text of the root's .pub file.");
  translating_errors([&] { state_->ledger.authority().check_trust(*key, state_->ledger.commits()); });
}

std::vector<std::string> Reader::replay(const Request& request, const LineSink& sink) const {
  return translating_errors([&] {
    const billing::PastBooks past(state_->ledger, size_as_of(state_->ledger, request.as_of));
    const Calendar& calendar = past.books.calendar();
    Settlement settlement(past.books, query_of(request, calendar));
    const Remarks remarks = settlement.run<std::vector<OwnedLine>>(
        [&](Worker& worker, Hour hour, std::vector<OwnedLine>& lines, Remarks& said) {
          lines.clear();
          for (const tieout::Line& line : settlement.lines(worker, hour, said))
            lines.push_back(OwnedLine::of(line, hour));
        },
        as_text(calendar, sink));
    return notices_of(settlement.skipped(false), remarks, past.books);
  });
}

void Reader::replay_invoice(const std::string& id, const LineSink& sink) const {
  translating_errors([&] {
    const billing::Register issued(state_->ledger);
    const billing::Issue& issue = issued.find(id);
    const Catalog catalog(Snapshot(state_->ledger, issue.run.as_of));
    billing::replay_invoices(state_->ledger, issue, 0, as_text(catalog.calendar(), sink));
  });
}

Totals Reader::totals(const Request& request, const std::vector<std::string>& by) const {
  return translating_errors([&] {
    const billing::PastBooks past(state_->ledger, size_as_of(state_->ledger, request.as_of));
    Settlement settlement(past.books, query_of(request, past.books.calendar()));
    Remarks remarks;
    Totals result;
    for (const auto& [key, sum] :
         billing::sum_lines(settlement, by.empty() ? Strings{"charge"} : by, remarks))
      result.totals.push_back({sum.names, sum.lines, sum.amount.cents()});
    result.notices = notices_of(settlement.skipped(false), remarks, past.books);
    return result;
  });
}

Reconciliation Reader::reconcile(const std::string& statement, const DifferenceSink& sink,
                                 std::uint64_t as_of) const {
  return translating_errors([&] {
    const billing::PastBooks past(state_->ledger, size_as_of(state_->ledger, as_of));
    const Statements& statements = past.books.catalog().statements();
    const Statement& bill = statements.find(statement);
    const audit::Reconciliation found =
        audit::reconcile(past, audit::terms_of(past.books, bill, 0), {}, [&](const audit::Difference& one) {
          const Strings texts = difference_values(one, past.books.calendar());
          const auto text = [&](std::string_view column) {
            const Strings& columns = audit::difference_columns();
            return texts.at(static_cast<size_t>(std::ranges::find(columns, column) - columns.begin()));
          };
          sink({text("line"), text("start"), text("end"), text("charge"), text("subject"), text("billed"),
                text("computed"), text("difference"), text("cause")});
        });
    Strings notices = notices_of(found.skipped, found.remarks, past.books);
    for (const Strings& more : {found.notices, statements.branch_warnings(bill)})
      notices.insert(notices.end(), more.begin(), more.end());
    const audit::TieOut& total = found.total;
    return Reconciliation{total.pairings,
                          found.differing,
                          total.billed.to_string(2),
                          total.unchecked.to_string(2),
                          total.computed.to_string(2),
                          total.difference().to_string(2),
                          notices};
  });
}

}  // namespace tieout::api
