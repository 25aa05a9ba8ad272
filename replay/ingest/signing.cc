#include "replay/ingest/signing.h"

#include "replay/first_reader/first_reader.h"
#include "replay/ingest/intake.h"
#include "replay/ingest/statement_intake.h"
#include "replay/inputs/layout/headings.h"

namespace tieout::ingest {
namespace {

void add_to_summary(const Table& table, const InputEvent& input, const Calendar& calendar,
                    SignedTable& summary) {
  const size_t keys = table.key_count();
  const auto is_summed = [&](size_t i) {
    return table.columns[i].unit.in_megawatts() == kMegawattHours || table.columns[i].unit == kDollars;
  };
  if (summary.rows == 0) {
    summary.from = show_time(table, input.time, calendar);
    for (size_t i = keys; i < table.columns.size(); ++i) {
      if (is_summed(i)) summary.totals.emplace_back(table.columns[i].name, Decimal());
    }
  }
  for (const cells::OwnedRow& row : cells::to_rows(input.cells, table, table.value_count(), 0)) {
    ++summary.rows;
    cells::Reader reader(row.cells, 0);
    for (size_t i = keys, total = 0; total < summary.totals.size(); ++i) {
      const ByteView cell = reader.cell(table.columns[i].kind);
      if (!is_summed(i)) continue;
      Decimal& sum = summary.totals[total++].second;
      sum = sum + cells::Reader(cell, 0).number().value_or(Decimal());
    }
  }
}

std::optional<RowsToSign> read_as_statement(inputs::GivenFile file, const SigningRequest& request,
                                            const Catalog& catalog) {
  StatementIntake intake(catalog, request.mapping,
                         {.firsts_are_months = request.firsts_are_months,
                          .threads = request.threads,
                          .progress = request.progress});
  intake.read_for_signing(std::move(file), request.options);
  if (!intake.has_found_header() && !request.is_statement) return std::nullopt;
  intake.finish();
  intake.digest_signed_rows();
  RowsToSign found{intake.digest_of(1), {}, intake.diagnostics().notices(), intake.layouts()};
  for (const std::string& text : intake.unequal_totals()) found.notices.push_back("warning: " + text);
  SignedTable& summary = found.tables[std::string(right::kStatementsTable)];
  Decimal& amount = summary.totals.emplace_back("amount", Decimal()).second;
  for (const auto& [code, total] : intake.codes()) {
    summary.rows += total.rows;
    amount = amount + total.amount;
  }
  if (const auto span = intake.span())
    std::tie(summary.from, summary.to) =
        std::pair(catalog.calendar().format(span->start), catalog.calendar().format(span->end - 1));
  return found;
}

}  // namespace

RowsToSign read_for_signing(const std::function<inputs::GivenFile()>& open, const SigningRequest& request,
                            const EventSource& no_inputs, const Catalog& catalog) {
  if (request.is_statement) return read_as_statement(open(), request, catalog).value_or(RowsToSign());
  Intake intake(no_inputs, catalog, request.threads, request.progress);
  intake.read_for_signing(open(), request.options);
  if (request.has_ledger && intake.layouts().empty() && !intake.diagnostics().clean() &&
      !request.options.has("table")) {
    if (auto statement = read_as_statement(open(), request, catalog)) return std::move(*statement);
  }
  RowsToSign found;
  try {
    inputs::note_absent_headings(request.options, intake.headings(), intake.diagnostics());
    intake.merge_all({[&](MergeJob& job) {
      SignedTable& summary = found.tables[job.table->name];
      for (const auto& [event, is_repeat] : job.signed_rows) {
        if (!is_repeat) add_to_summary(*job.table, decode_input({0, event}), catalog.calendar(), summary);
      }
      summary.to = show_time(*job.table, job.buckets.back()->first, catalog.calendar());
    }});
  } catch (const inputs::Undecided& refusal) {
    // Release 1.0 signed any file, so one in a table of the ledger's own must still be signed without that
    // ledger.
    const bool is_own_table =
        intake.diagnostics().has_unplaced() && (!request.has_ledger || refusal.remedies().empty());
    if (!is_own_table || !first_reader::knows_options(request.options.settings())) throw;
    return {std::nullopt, {}, {refusal.what()}, {}};
  }
  inputs::require_known_columns(request.options, catalog.table_list());
  // A header alone may as well fit a table that only the ledger has.
  const auto guess = std::ranges::find(intake.layouts(), true, &ShownLayout::is_table_guessed);
  if (!request.has_ledger && guess != intake.layouts().end() && intake.is_read_as_at_first(1)) {
    const std::string table(inputs::Options(guess->settings).get("table"));
    return {std::nullopt,
            {},
            {fmt::format("{0}: its header fits {1}, and may fit a table of the ledger's own too. Give "
                         "--table {1} if that is meant.",
                         guess->document, table)},
            {}};
  }
  found.rows = intake.digest_of(1);
  found.notices = intake.diagnostics().notices();
  found.layouts = intake.layouts();
  return found;
}

}  // namespace tieout::ingest
