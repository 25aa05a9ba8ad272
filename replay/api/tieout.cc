#include "replay/api/tieout.h"

#include "replay/billing/invoicing.h"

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
  const auto key = PublicKey::from_pem(public_key_pem);
  if (!key)
    throw Refused("this is not an Ed25519 public key in PEM form. Give the text of the root's .pub file.");
  translating_errors([&] { state_->ledger.authority().check_trust(*key, state_->ledger.commits()); });
}

std::vector<std::string> Reader::replay(const Request& request, const LineSink& sink) const {
  return translating_errors([&] {
    const Ledger& ledger = state_->ledger;
    const uint64_t as_of = request.as_of == 0 ? ledger.size() : request.as_of;
    if (ledger.commit_ending_at(as_of) == nullptr)
      refuse("no commit ends at event {}. `tieout log` lists those that do.", as_of);
    const billing::PastBooks past(ledger, as_of);
    const Calendar& calendar = past.books.calendar();
    Settlement settlement(past.books, {Period::parse(request.period, calendar), request.rules,
                                       Party(request.party), request.subject});
    const Remarks remarks = settlement.run<std::vector<OwnedLine>>(
        [&](Worker& worker, Hour hour, std::vector<OwnedLine>& lines, Remarks& said) {
          lines.clear();
          for (const tieout::Line& line : settlement.lines(worker, hour, said))
            lines.push_back(OwnedLine::of(line, hour));
        },
        as_text(calendar, sink));
    require_complete(remarks.gaps, past.books, "Ingest them, and try again.");
    Strings notices = settlement.skipped(false);
    std::ranges::move(remarks.texts(calendar), std::back_inserter(notices));
    return notices;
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

}  // namespace tieout::api
