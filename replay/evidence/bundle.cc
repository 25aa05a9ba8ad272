#include "replay/evidence/bundle.h"

#include <future>
#include <utility>

#include "ledger/store/extract.h"
#include "replay/billing/past.h"
#include "replay/evidence/deciding_rows.h"
#include "replay/evidence/invoice_prover.h"
#include "replay/evidence/signed_lines.h"
#include "replay/trace/trace.h"

namespace tieout::evidence {
namespace {

/// A bundle can be held against the checkpoints of this many of the latest commits without being asked.
constexpr size_t kRecentCommits = 12;

/// A version and those that it uses, with their approvals, their endings and their tables' definitions.
void add_rule(const lang::Rule& rule, const Catalog& catalog, std::set<uint64_t>& positions) {
  for (const auto& [name, used] : rule.closure) {
    const std::vector<uint64_t>& approval = catalog.proposals().at(used->position).events;
    positions.insert(approval.begin(), approval.end());
    const Endings endings = catalog.endings(name);
    for (const Endings::Dated ending : endings.standing()) {
      const std::vector<uint64_t>& events = catalog.proposals().at(ending.position).events;
      positions.insert(events.begin(), events.end());
    }
  }
  for (const auto& [position, table] : catalog.definitions()) {
    if (rule.tables.contains(table.name)) positions.insert(position);
  }
}

/// An input, with its file's name.
void add_input(uint64_t event, uint32_t source, const Books& books, std::set<uint64_t>& positions) {
  positions.insert(event);
  const CommitNotes& notes = books.events().notes_of(event);
  for (uint32_t number = source; number != 0; number = notes.source(number, event).within)
    positions.insert(notes.source(number, event).position);
}

/// The statement's terms and rows. Returns what its maker signs for them.
Bytes add_pairings(const BundleRequest& request, const Books& books, BundleFile& bundle,
                   std::set<uint64_t>& positions) {
  const Statements& statements = books.catalog().statements();
  const Statement& statement = statements.find(request.statement);
  bundle.statement = statement.position;
  for (const Statement* one : statements.with_adjusted(statement))
    positions.insert({one->position, std::max(one->position, one->amended)});
  positions.insert(books.catalog().calendar_position());
  for (const RowsAndLines& asked : request.pairings) {
    BundledPairing& pairing = bundle.pairings.emplace_back(BundledPairing{{}, {}, asked.is_whole});
    for (const RowPlace& row : asked.rows) {
      add_input(row.event, row.source, books, positions);
      pairing.rows.push_back(row.event);
    }
    for (const LineId& id : asked.lines)
      pairing.lines.push_back(
          static_cast<uint32_t>(std::ranges::lower_bound(request.lines, id) - request.lines.begin()));
  }
  return pairings_record(bundle, statement, statements);
}

/// A line's inputs with their files' names, its rules and the calendar.
void add_events(const trace::TracedLine& traced, const Books& books, std::set<uint64_t>& positions) {
  for (const trace::Input* input : traced.inputs()) add_input(input->event, input->source, books, positions);
  for (const lang::Rule* rule : traced.rules()) add_rule(*rule, books.catalog(), positions);
  positions.insert(books.catalog().calendar_position());
}

/// What some lines need from the ledger.
struct Needs {
  std::set<uint64_t> positions;
  std::vector<uint64_t> invoices;  ///< for each line, if they are on one
  std::vector<Opening> openings;   ///< in order
  bool searches = false;           ///< some rows were picked by what they hold
  bool carries = false;            ///< some value comes from the period before
};

/// With `from_openings`, each line that is more than a day after the last starts from the invoice's openings.
Needs needs_of(const std::vector<LineId>& lines, const Books& books, InvoiceProver* prover,
               bool from_openings) {
  constexpr int kHoursFollowed = 25;
  Needs needs;
  trace::Tracer tracer(books);
  Hour first_of_run;
  if (from_openings) {
    tracer.start_from([&](engine::When when) {
      const bool is_before = when < engine::When::of(first_of_run).as(when.cadence, books.calendar());
      return is_before ? prover->openings_of(when) : std::span<const Opening>();
    });
  }
  for (size_t i = 0; i < lines.size(); ++i) {
    if (i == 0 || lines[i].start - lines[i - 1].start > kHoursFollowed) first_of_run = lines[i].start;
    const trace::TracedLine traced = tracer.trace(lines[i]);
    add_events(traced, books, needs.positions);
    traced.for_each_use([&](const trace::Step& step) {
      needs.searches = needs.searches || (step.node != nullptr && step.node->searches());
      needs.carries = needs.carries || step.is(lang::Op::carried);
      if (step.opening != nullptr) needs.openings.push_back(*step.opening);
    });
    if (prover != nullptr)
      needs.positions.insert(needs.invoices.emplace_back(prover->invoice_of(traced.line)));
  }
  // Finding that a key had no value the day before takes that day's rules too.
  for (const lang::Rule* rule : tracer.consulted_rules()) add_rule(*rule, books.catalog(), needs.positions);
  std::ranges::sort(needs.openings, {}, &Opening::place);
  needs.openings.erase(std::ranges::unique(needs.openings, {}, &Opening::place).begin(),
                       needs.openings.end());
  return needs;
}

/// Sets the bundle's excerpt and format.
void add_excerpt(const Ledger& ledger, const BundleRequest& request, const Books& books, Needs& needs,
                 BundleFile& bundle) {
  for (size_t extracted = 0; needs.positions.size() > extracted;) {
    extracted = needs.positions.size();
    bundle.excerpt = extract(ledger, request.head, needs.positions, request.checkpoints);
    if (!needs.searches) break;
    const CheckedExcerpt part(bundle.excerpt, bundle.as_of);
    for (const SoughtRow& row : deciding_rows(Books(part, {}, needs.openings), books, request.lines))
      add_input(row.event, row.source, books, needs.positions);
  }
  bundle.format = needs.openings.empty() ? kFirstFormat : 2;
  for (const ByteView leaf : bundle.excerpt.leaves)
    bundle.format = std::max(bundle.format, format_of({0, leaf.substr(kLeafHeadBytes)}));
}

Bytes bundle_on_invoice(const Ledger& ledger, const BundleRequest& request) {
  InvoiceProver prover(ledger, *request.issue);
  const Books& books = prover.books();
  const auto proofs = std::async(std::launch::async, [&] { return prover.prove(request.lines); }).share();
  const auto bytes_for = [&](Needs& needs) {
    BundleFile bundle{{}, request.issue->run.as_of, {}, {}};
    add_excerpt(ledger, request, books, needs, bundle);
    for (size_t i = 0; i < request.lines.size(); ++i)
      bundle.lines.push_back({request.lines[i], needs.invoices[i], proofs.get()[i]});
    for (const Opening& opening : needs.openings) bundle.openings.push_back({opening, prover.prove(opening)});
    return encode(bundle);
  };
  Needs whole = needs_of(request.lines, books, &prover, false);
  if (request.with_history || !whole.carries || !request.issue->run.signs_openings) return bytes_for(whole);
  // The history proves more, so it goes in wherever it is small.
  constexpr size_t kLeastLeafBytes = 96;
  if (whole.positions.size() * kLeastLeafBytes < kSmallBundleBytes) {
    if (Bytes bytes = bytes_for(whole); bytes.size() < kSmallBundleBytes) return bytes;
  }
  Needs opened = needs_of(request.lines, books, &prover, true);
  return bytes_for(opened);
}

Bytes bundle_by_maker(const Ledger& ledger, const BundleRequest& request) {
  const billing::PastBooks past(ledger, request.as_of);
  BundleFile bundle{{}, request.as_of, {}, {}};
  Needs needs = needs_of(request.lines, past.books, nullptr, false);
  Recomputer recomputer(past.books);
  Hasher records;
  for (const LineId& id : request.lines) {
    bundle.lines.push_back({id});
    records.update(recomputer.line(id).second);
  }
  if (!request.statement.empty()) records.update(add_pairings(request, past.books, bundle, needs.positions));
  add_excerpt(ledger, request, past.books, needs, bundle);
  const KeyRecord* holder = ledger.authority().current(request.maker->public_key(), request.head);
  if (holder == nullptr)
    refuse(
        "this key is not a current key of the ledger, so it cannot sign for lines. Use another, or give "
        "--invoice.");
  const Checkpoint head{ledger.origin(), ledger.commit_of(request.head - 1).tree};
  bundle.maker = Maker{holder->key, request.maker->sign(maker_message(head, bundle.as_of, records.digest()))};
  return encode(bundle);
}

}  // namespace

Bytes make_bundle(const Ledger& ledger, BundleRequest request) {
  for (const RowsAndLines& pairing : request.pairings)
    std::ranges::copy(pairing.lines, std::back_inserter(request.lines));
  std::ranges::sort(request.lines);
  request.lines.erase(std::unique(request.lines.begin(), request.lines.end()), request.lines.end());
  const Commit& head = ledger.commit_of(request.head - 1);
  for (size_t back = 0; back < kRecentCommits && &head - back != ledger.commits().data(); ++back)
    request.checkpoints.insert((&head - back)->first());
  request.checkpoints.insert(request.issue != nullptr ? request.issue->run.as_of : request.as_of);

  Bytes bytes =
      request.issue != nullptr ? bundle_on_invoice(ledger, request) : bundle_by_maker(ledger, request);
  if (bytes.size() > kMaxBundleBytes)
    refuse("the bundle would be larger than the limit of 256 MiB. Put fewer lines in it.");
  return bytes;
}

}  // namespace tieout::evidence
