#include "replay/ingest/add_statement.h"

#include "replay/inputs/layout/headings.h"
#include "replay/inputs/layout/statement_layout.h"

namespace tieout::ingest {
namespace {

void require_new_id(const std::string& id, const Statements& held) {
  constexpr size_t kLongestId = 100;
  if (id.size() > kLongestId || !is_plain_line(id) || trim(id) != id || id.starts_with('-'))
    refuse("an ID is one line of up to {} bytes, with no space at either end and no dash at its start.",
           kLongestId);
  if (held.named(id) != nullptr)
    refuse(
        "there is already a statement {0}. Give another --id, with --replaces {0} if this is its new "
        "version.",
        id);
}

void require_fitting_versions(const Statement& earlier, const Statement& later, const Calendar& calendar) {
  if (earlier.issuer != later.issuer || !later.party.includes(earlier.party) ||
      (later.adjusts && earlier.party != later.party)) {
    refuse(
        "{} is from {} to {}, and {} is from {} to {}, so they are not versions of one bill. Correct --from "
        "or --party.",
        earlier.id, earlier.issuer, earlier.party.to_string(), later.id, later.issuer,
        later.party.to_string());
  }
  if (later.adjusts ? earlier.period != later.period : !later.period.holds(earlier.period)) {
    refuse(
        "{} is for {}, and {} is for {}, so they are not versions of one bill. A new version covers all that "
        "the old one did. Check the ID and the period.",
        earlier.id, earlier.period.to_string(calendar), later.id, later.period.to_string(calendar));
  }
}

void require_sound_terms(const Statement& statement, const Statements& held, const Calendar& calendar) {
  if (statement.party.has(statement.issuer))
    refuse("{} is both --from and --party. Give the issuer as --from, and the company billed as --party.",
           statement.issuer);
  if (statement.issued && statement.due && *statement.due < *statement.issued)
    refuse("it would fall due on {}, before it was issued. Correct --due or --issued.",
           statement.due->to_string());
  if (!statement.follows.empty()) require_fitting_versions(held.find(statement.follows), statement, calendar);
}

/// The issuer's statement to some name of `party` that was added or amended last, or null.
const Statement* last_from(const std::string& issuer, const Party& party, const Statements& held) {
  const auto changed = [](const Statement& statement) {
    return std::max(statement.position, statement.amended);
  };
  const Statement* last = nullptr;
  for (const Statement& statement : held.all()) {
    if (statement.issuer == issuer && party.shared_with(statement.party) && !statement.withdrawn &&
        (last == nullptr || changed(statement) > changed(*last)))
      last = &statement;
  }
  return last;
}

void note_other_statements(const Statement& added, const Catalog& catalog, inputs::Diagnostics& diagnostics) {
  const Statements& held = catalog.statements();
  const Statement* earlier = held.named(added.follows);
  for (const Statement& other : held.all()) {
    if (other.withdrawn || other.issuer != added.issuer || !other.party.shared_with(added.party) ||
        !other.period.overlaps(added.period))
      continue;
    if (earlier == nullptr || &held.original(other) != &held.original(*earlier)) {
      diagnostics.notice(
          "overlap",
          fmt::format("warning: {0} also covers some of this period. If this is its later version, give "
                      "--replaces {0} or --adjusts {0}, here or to `tieout statement amend`",
                      other.id));
    } else if (other.follows == added.follows) {
      diagnostics.notice("fork", fmt::format("warning: {} follows {} too, and is not taken into this one. If "
                                             "both count, give --adjusts {} instead",
                                             other.id, other.follows, other.id));
    }
  }
}

void check_stated_totals(const StatementRequest& request, StatementIntake& intake, Statement& statement) {
  Strings unequal = intake.unequal_totals();
  const Decimal rows = statement.as_billed(statement.amount());
  statement.stated_total = intake.stated_total();
  if (const auto given = request.terms.stated_total) {
    // With --negate, it may have the file's sign or the party's.
    statement.stated_total =
        statement.negated && (*given < Decimal()) != (rows < Decimal()) ? -*given : *given;
    if (*statement.stated_total != rows.rounded(2) && *statement.stated_total != rows)
      unequal.push_back(fmt::format("{}, by --total: {}", intake.sources().begin()->second.shown,
                                    inputs::describe_unequal(*statement.stated_total, rows)));
  }
  for (const std::string& text : unequal) {
    if (request.accepts_totals) {
      intake.diagnostics().notice("totals", "warning: " + text);
    } else {
      intake.diagnostics().problem(text +
                                   ". Check that no row is missing or altered. If the issuer's own total is "
                                   "wrong, give --accept-total, and the audit will say so. If it is a charge "
                                   "with such a name, map it with --charge.");
    }
  }
  intake.diagnostics().require_clean();
}

void record(Statement& statement, StatementIntake& intake, Writer& writer) {
  statement.position = writer.append(stream::kStatements, {encode(statement)});
  intake.for_each_block(statement, [&](PendingBlocks& blocks) {
    writer.chain(blocks);
    Writer::pack(blocks);
    writer.stage(blocks);
  });
  std::set<uint32_t> all;
  for (const auto& entry : intake.sources()) all.insert(entry.first);
  intake.keep(all, writer);
}

}  // namespace

AddedStatement add_statement(std::vector<inputs::GivenFile> files, const StatementRequest& request,
                             const Catalog& catalog, Writer* writer) {
  const Calendar& calendar = catalog.calendar();
  Statement statement = request.terms;
  require_new_id(statement.id, catalog.statements());
  const Statement* earlier =
      statement.follows.empty() ? nullptr : &catalog.statements().find(statement.follows);
  if (earlier != nullptr && statement.issuer.empty()) statement.issuer = earlier->issuer;
  if (earlier != nullptr && statement.party.empty()) statement.party = earlier->party;
  if (statement.issuer.empty() || statement.party.empty())
    refuse(
        "say who sent the statement and to whom: --from NYISO --party NAME, as `tieout replay` spells them.");
  const std::optional<Period> period =
      request.period || earlier == nullptr || !statement.adjusts ? request.period : earlier->period;
  // Subjects are a party's own, and another's statement must not show them.
  const Statement* last = last_from(statement.issuer, {}, catalog.statements());
  const Statement* own = last_from(statement.issuer, statement.party, catalog.statements());
  if (own != nullptr && statement.party.includes(own->party)) statement.mapping.add_defaults(own->mapping);
  if (last != nullptr)
    statement.mapping.add_defaults((own != nullptr ? own : last)->mapping.without_subjects());
  if (last != nullptr) statement.mapping.add_defaults(last->mapping.without_subjects());

  const inputs::Options options = with_columns(request.options, statement.mapping);
  inputs::require_known_columns(options, std::array{&inputs::statement_table()});
  if (period) statement.period = *period;
  StatementIntake intake(catalog, statement.mapping,
                         {statement.firsts_are_months, period, false, request.threads, request.progress});
  intake.read_files(std::move(files), options);
  intake.finish();
  intake.digest_signed_rows();
  intake.require_signed_rows();
  inputs::Diagnostics& diagnostics = intake.diagnostics();
  const std::optional<Period> span = intake.span();
  if (!span)
    refuse("{}: it has no row with an amount. Check that it was saved or downloaded whole.",
           intake.sources().begin()->second.shown);
  // A new version covers at least what the old one did, so that a row which was dropped is missed.
  if (!period)
    statement.period =
        earlier != nullptr && earlier->period.overlaps(*span) ? earlier->period.joined(*span) : *span;
  statement.codes = intake.codes();
  require_sound_terms(statement, catalog.statements(), calendar);
  check_stated_totals(request, intake, statement);

  inputs::note_absent_headings(with_columns(request.options, request.terms.mapping), intake.headings(),
                               diagnostics);
  inputs::Diagnostics advice;
  if (statement.mapping != request.terms.mapping)
    advice.notice("mapping",
                  fmt::format("the mapping kept for {} was used too. `tieout statement show {}` lists it",
                              statement.issuer, statement.id));
  if (last != nullptr && last->negated && !statement.negated)
    advice.notice("negate", fmt::format("warning: {} from {} has --negate, and this one has not", last->id,
                                        last->issuer));
  if (!period && statement.period != Period::of_days(statement.period.first_day(calendar),
                                                     statement.period.last_day(calendar), calendar))
    diagnostics.notice(
        "period",
        "its rows do not span whole days, and no line outside them is compared. --period widens that");
  note_other_statements(statement, catalog, advice);
  if (writer != nullptr) record(statement, intake, *writer);
  return {statement, options.settings(), diagnostics.notices(), advice.notices(), intake.layouts()};
}

void amend_statements(std::vector<Statement> amended, const Catalog& catalog, Writer& writer) {
  const Statements& held = catalog.statements();
  const Calendar& calendar = catalog.calendar();
  std::erase_if(amended, [&](const Statement& statement) { return statement == held.find(statement.id); });
  if (amended.empty()) refuse("that changes nothing. `tieout statement amend --help` lists what can change.");
  Statements after = held;
  std::vector<Bytes> events;
  for (Statement& statement : amended) {
    const Statement& before = held.find(statement.id);
    if (!statement.follows.empty() && held.find(statement.follows).position >= statement.position)
      refuse("{} was not added before {}, which therefore cannot follow it.", statement.follows,
             statement.id);
    if (const auto later = held.later_versions(before); statement.withdrawn && !later.empty())
      refuse("{} follows {}. Withdraw that one first.", later[0]->id, statement.id);
    if (!statement.period.holds(before.period)) {
      writer.ledger().for_each(statement.table_name(), [&](const EventView& event) {
        const StatementRow row = row_of(event);
        if (!statement.period.holds(row.span))
          refuse("{} is for {}. Give a --period that holds it.",
                 RecordedRows(writer.ledger(), before).describe(row.place), row.span.to_string(calendar));
      });
    }
    events.push_back(encode(statement));
    statement.amended = writer.ledger().size();
    after.add(statement);
  }
  for (const Statement& statement : after.all()) {
    const auto is_affected = [&](const Statement& changed) {
      return changed.id == statement.id || changed.id == statement.follows;
    };
    if (!statement.withdrawn && std::ranges::any_of(amended, is_affected))
      require_sound_terms(statement, after, calendar);
  }
  writer.append(stream::kStatements, events);
}

}  // namespace tieout::ingest
