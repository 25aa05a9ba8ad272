#include "replay/audit/reconcile.h"
#include "cli/books/comparison.h"
#include "cli/commands/all.h"
#include "cli/options/file_options.h"
#include "cli/options/mapping_options.h"
#include "cli/options/mistyped_names.h"
#include "cli/output/difference_listing.h"
#include "replay/ingest/statement_intake.h"
#include "replay/inputs/layout/headings.h"
#include "replay/inputs/layout/statement_layout.h"

namespace tieout::cli {
namespace {

std::optional<Grain> grain_of(const Args& args) {
  for (const Grain grain : {Grain::hour, Grain::day, Grain::month}) {
    if (args.get("--by") == name_of(grain)) return grain;
  }
  return std::nullopt;
}

/// `statement` is filled in from the files, and must outlive the result.
audit::ComparisonTerms terms_of_files(const Args& args, const OpenBooks& open, Statement& statement) {
  audit::ComparisonTerms terms{query_or_invoice(args, open), {}, grain_of(args), true, args.has("--net")};
  if (terms.is_net && terms.query.party.empty())
    refuse("--net reads the signs from one party's side. Give --party too.");
  note_unknown_names(args, open.books(), terms.query.period);
  statement.mapping = mapping_of(args);
  statement.negated = args.has("--negate");
  const inputs::Options options = ingest::with_columns(file_options_of(args), statement.mapping);
  inputs::require_known_columns(options, std::array{&inputs::statement_table()});
  const auto intake = std::make_shared<ingest::StatementIntake>(
      open.books().catalog(), statement.mapping,
      ingest::StatementIntake::Settings{!terms.by && terms.query.period.is_whole_months(open.calendar()),
                                        {},
                                        true,
                                        threads_of(args),
                                        show_progress,
                                        terms.by == Grain::hour || terms.query.period.hours() == 1});
  Strings said;
  intake->read_files(given_files(args.all("FILE"), said), options);
  intake->finish();
  inputs::note_absent_headings(options, intake->headings(), intake->diagnostics());
  notices(said);
  notices(intake->diagnostics().notices());
  for (const std::string& text : intake->unequal_totals()) notice("warning: " + text);
  statement.codes = intake->codes();
  statement.period = intake->span().value_or(terms.query.period);
  terms.billed = {{&statement, intake}};
  terms.by_subject = intake->has_subjects() || !intake->span();
  if (!terms.by) terms.by = intake->grain();
  if (!terms.by_subject)
    notice(
        "the statement names no subjects, so each charge was compared in total. --column subject=NAME reads "
        "them from another column");
  return terms;
}

audit::ComparisonTerms terms_of_recorded(const Args& args, const OpenBooks& open) {
  Strings fixed{"FILE", "--party", "--net", "--negate"};
  for (const Option& option : mapping_options() + statement_file_options()) fixed.push_back(option.name);
  refuse_beside(args, "--statement, which has its own (`tieout statement amend` changes them)", fixed);
  const Statement& statement = open.statement(args.get("--statement"));
  audit::ComparisonTerms terms = audit::terms_of(open.books(), statement, threads_of(args));
  const billing::Scope asked = scope_of(args, open.calendar(), statement.period);
  if (!asked.period.overlaps(statement.period))
    refuse("statement {} is for {}. Leave out --period, or give a part of that.", statement.id,
           statement.period.to_string(open.calendar()));
  terms.query.period = asked.period.within(statement.period);
  terms.query.rules = asked.rules;
  terms.query.subject = asked.subject;
  terms.by = grain_of(args);
  notices(open.books().catalog().statements().branch_warnings(statement));
  if (const auto later = open.books().catalog().statements().later_versions(statement); !later.empty())
    notice(fmt::format("{} has a later version, {}", statement.id, later.back()->id));
  return terms;
}

std::string summary_of(const audit::Reconciliation& result, const audit::ComparisonTerms& terms,
                       const Strings& unchecked) {
  constexpr size_t kChargesNamed = 20;
  const audit::TieOut& total = result.total;
  std::string text = fmt::format(
      "{} compared, and {}. {} {}, {}computed {}, difference {}.",
      count_of(total.pairings, terms.by == Grain::day     ? "daily total"
                               : terms.by == Grain::month ? "monthly total"
                                                          : "amount"),
      result.differing == 0
          ? "none differs"
          : fmt::format("{} differ{}", grouped(result.differing), result.differing == 1 ? "s" : ""),
      result.is_paid_too
          ? fmt::format("Net of what {} paid: billed", terms.query.party.with_verb("is", "are"))
          : "Billed",
      pretty_dollars(total.billed),
      unchecked.empty() ? "" : fmt::format("not checked {}, ", pretty_dollars(total.unchecked)),
      pretty_dollars(total.computed), pretty_dollars(total.difference()));
  if (result.tolerated > 0)
    text += fmt::format(" Within the tolerance: {}, adding up to {}.",
                        count_of(result.tolerated, "difference"), pretty_dollars(result.tolerated_sum));
  if (!terms.is_net) return text;
  return fmt::format(
      "{}\n{} of the billed dollars{} was recomputed.{}", text, total.share_checked(),
      result.leaves_rows_out ? " asked for" : "",
      unchecked.empty() ? "" : fmt::format(" Not checked: {}.", join_first(unchecked, kChargesNamed)));
}

using DifferenceTest = std::function<bool(const audit::Difference&)>;

/// By --cause or --group. The groups are known only after a whole comparison.
DifferenceTest differences_asked_for(const Args& args, const OpenBooks& open,
                                     const audit::ComparisonTerms& terms, const Decimal& tolerance) {
  if (!args.has("--group"))
    return [cause = args.get("--cause")](const audit::Difference& found) {
      return cause.empty() || cause == word_of(found.cause);
    };
  refuse_beside(args, "--group", {"--cause"});
  const uint64_t number = count_of_option(args, "--group");
  audit::DifferenceGroups all;
  reconcile(open.past(), terms, tolerance, [&](const audit::Difference& found) { all.add(found); });
  std::vector<audit::DifferenceGroup> groups = all.list();
  if (number == 0 || number > groups.size())
    refuse("there is no group {}. With the same options, --summary lists {}.", number,
           count_of(groups.size(), "group"));
  return [number, groups = std::move(groups)](const audit::Difference& found) {
    return group_index(groups, found.cause, found.pairing.group->name, found.pattern) + 1 == number;
  };
}

Exit run_reconcile(const Args& args) {
  constexpr size_t kLargestShown = 10;
  if (!args.has("FILE") && !args.has("--statement"))
    refuse("say what to reconcile: --statement ID, or a FILE that is not in the ledger.");
  if (!args.has("--statement")) refuse_beside(args, "a FILE", {"--partial"});
  const OpenBooks open(args);
  const Format format = format_of(args);
  DifferenceListing listing(format, open.calendar(), args.has("--limit") ? limit_of(args) : kLargestShown,
                            args.has("--summary"));
  const Decimal tolerance = args.has("--tolerance") ? number_of_option(args, "--tolerance").abs() : Decimal();
  Statement unrecorded;
  audit::ComparisonTerms terms =
      args.has("--statement") ? terms_of_recorded(args, open) : terms_of_files(args, open, unrecorded);
  for (const std::string& text : args.all("--line"))
    terms.focus.push_back(Selector::parse(text, open.calendar()));
  const DifferenceTest is_asked_for = differences_asked_for(args, open, terms, tolerance);
  const audit::Reconciliation result =
      reconcile(open.past(), terms, tolerance, [&](const audit::Difference& found) {
        if (is_asked_for(found) || (found.pairing.is_unchecked && format == Format::table))
          listing.add(found);
      });
  if (result.total.pairings == 0 && args.has("--line"))
    refuse(
        "nothing was compared: neither the statement nor our lines have an amount for {}. Use our names for "
        "charges and subjects.",
        join(args.all("--line"), " or "));
  if (!args.has("--statement"))
    require_complete(result.remarks.gaps, open.books(),
                     "Ingest them, or limit the comparison with --rule or --party.");
  if (result.total.pairings == 0)
    refuse(
        "neither the statement nor the ledger has a line to compare. Check the file, the period and any "
        "--party.");
  settle_remarks(args, result.remarks, open.books());
  notices(result.notices);
  notices(result.skipped);
  listing.finish();
  Strings unchecked = listing.unchecked();
  if (unchecked.empty() && !result.total.gross_unchecked.is_zero())
    unchecked.emplace_back("see --cause unchecked");
  conclude(format, summary_of(result, terms, unchecked));
  return result.differing == 0 ? Exit::done : Exit::check_failed;
}

}  // namespace

Command reconcile_command() {
  return {
      "reconcile", "Set a statement against our figures, and give each difference's cause; exit 1 if any",
      "reconcile --statement NOV-2010",
      OptionList{
          {"FILE", "", "A statement that is not in the ledger, with --period or --invoice", Option::repeated},
          {"--statement", "ID", "A statement in the ledger, with those that it adjusts"},
          {"--summary", "", "Only the groups of like differences"},
          {"--cause", join(audit::cause_words(), "|"), "List only the differences with this cause"},
          {"--group", "N", "List only the differences in the Nth group of --summary"},
          {"--line", "SELECTOR", "Compare only what this touches, such as 'da_energy/*/2010-11'",
           Option::repeated},
          {"--limit", "N", "How many single differences a table shows; 10 by default"},
          {"--partial", "", "With --statement, take what lacks an input as unchecked"},
          period_option(Option::optional),
          {"--tolerance", "X", "Pass over differences of up to X dollars"},
          {"--by", "hour|day|month", "Compare totals of this length; by default, as the statement has them"},
          {"--negate", "", "The file's amounts have the opposite sign"},
          {"--net", "", "The file's amounts are positive where --party pays, and negative where it is paid"},
          {"--invoice", "ID", "Compare the file with what this invoice billed"}} +
          mapping_options() + filter_options() + what_if_options() + statement_file_options(),
      run_reconcile};
}

}  // namespace tieout::cli
