#include "replay/evidence/audit_content.h"

namespace tieout::evidence {
namespace {

constexpr size_t kStatementsNamed = 4;

std::vector<AuditSource> audit_sources(const audit::Audit& audit, const Books& books) {
  const EventSource& events = books.events();
  std::vector<AuditSource> sources;
  for (const audit::AuditedStatement& audited : audit.statements) {
    for (const Statement* statement : books.catalog().statements().with_adjusted(*audited.statement)) {
      for (const auto& [number, file] : events.notes_of(statement->position).sources) {
        if (file.within == 0)
          sources.push_back(
              {"statement " + statement->id,
               provenance_of_input(events, statement->position, statement->table_name(), number)});
      }
    }
  }
  // A sheet's own hash is of no file that anyone holds.
  for (const trace::Basis::File& file : audit.basis.files) {
    AuditSource& source = sources.emplace_back(AuditSource{
        file.table, provenance_of_input(events, file.commit, file.table, file.source), file.source == 0});
    const CommitNotes& notes = events.notes_of(file.commit);
    if (!source.from.sheet.empty())
      source.from.file_sha256 =
          notes.source(notes.source(file.source, file.commit).within, file.commit).sha256;
  }
  return sources;
}

std::vector<AuditGap> audit_gaps(const audit::Audit& audit, const Calendar& calendar) {
  std::vector<AuditGap> gaps;
  for (const GapReport::Entry& gap : audit.remarks.gaps.entries(calendar))
    gaps.push_back({gap.what, gap.when,
                    fmt::format("Rows that need it are not checked, and a line that the statement leaves out "
                                "there is not noticed. First needed by {}.",
                                gap.first_needed_by)});
  for (const audit::AuditedStatement& audited : audit.statements) {
    for (const Coverage::Hole& hole : audited.reconciliation.remarks.coverage.holes(calendar))
      gaps.push_back({replace_all(hole.what, "nothing to charge", "no rows at all"), hole.when,
                      fmt::format("We have no line then, so whatever was billed counts as a difference. "
                                  "Check that {} lacks no row.",
                                  hole.tables)});
  }
  return gaps;
}

}  // namespace

AuditContent::AuditContent(const audit::Audit& found, const audit::AuditTerms& asked, const Books& head,
                           const Reproduction& printed, const Ledger& ledger, const TsaRoots& authorities,
                           std::string maker)
    : audit(found),
      terms(asked),
      books(head),
      reproduction(printed),
      origin(ledger.origin()),
      signer(std::move(maker)),
      sources(audit_sources(found, head)),
      gaps(audit_gaps(found, head.calendar())),
      warnings(found.warnings) {
  add_timestamps(ledger, authorities);
  if (!gaps.empty())
    warnings.push_back(
        fmt::format("warning: our own inputs have {}, listed under Gaps. A difference there may be ours, and "
                    "not the statement's.",
                    count_of(gaps.size(), "gap")));
  if (std::ranges::any_of(sources, [](const AuditSource& source) { return source.from.compromised; }))
    warnings.emplace_back(
        "warning: some sources were signed by a key that was compromised by then. They are marked under "
        "Sources.");
  for (const audit::AuditedStatement& audited : audit.statements) {
    for (const std::string& notice : audited.reconciliation.notices) {
      if (notice.starts_with("warning")) warnings.push_back(notice);
    }
  }
  if (audit.claim) std::ranges::copy(audit.claim->warnings, std::back_inserter(warnings));
}

void AuditContent::add_timestamps(const Ledger& ledger, const TsaRoots& authorities) {
  HeldTimestamps held = timestamps_of(ledger, reproduction.size);
  std::erase_if(held.sound, [&](const StampedCheckpoint& stamp) {
    return !authorities.empty() && !stamp.token.comes_from(authorities);
  });
  if (!authorities.empty() && held.sound.empty())
    warnings.emplace_back("warning: no timestamp in the ledger comes from the authority that was named.");
  // The reader may trust any one of them.
  std::map<Hash, std::vector<StampedCheckpoint>> by_certificate;
  for (const StampedCheckpoint& stamp : held.sound)
    by_certificate[stamp.token.certificate_hash()].push_back(stamp);
  std::map<uint64_t, const StampedCheckpoint*> cited;
  std::set<uint64_t> commits;
  for (const AuditSource& source : sources) commits.insert(source.from.commit_end);
  for (const auto& [place, rule] : audit.basis.rules) commits.insert(ledger.commit_of(rule->position).end());
  for (const uint64_t end : commits) {
    for (const auto& [certificate, own] : by_certificate) {
      if (const StampedCheckpoint* stamp = earliest_covering(own, end)) cited[stamp->recorded] = stamp;
    }
  }
  for (const auto& entry : cited) timestamps.push_back(*entry.second);
  for (const std::string& fault : held.faults) warnings.push_back("warning: " + fault);
  for (const Commit* commit : contradicted_commits(ledger, held.sound)) {
    if (commits.contains(commit->end()))
      warnings.push_back(fmt::format("warning: commit {} claims the time {}, which a timestamp contradicts.",
                                     commit->end(), utc_text(commit->seal.posix_seconds)));
  }
}

std::string AuditContent::existed_by(uint64_t commit_end) const {
  const StampedCheckpoint* stamp = earliest_covering(timestamps, commit_end);
  return stamp == nullptr ? "" : evidence::existed_by(*stamp);
}

Strings AuditContent::timestamp_method() const {
  Strings texts{"The day on which a source was recorded is by its signer's clock."};
  for (const StampedCheckpoint& stamp : timestamps)
    texts.push_back(fmt::format("The ledger's first {} {}, by a timestamp in the name of {}.",
                                count_of(stamp.size, "event"), evidence::existed_by(stamp),
                                stamp.token.tsa()));
  if (!timestamps.empty())
    texts.emplace_back(
        "Anyone can make a certificate in such a name. `tieout verify FOLDER --tsa CA.pem` checks the "
        "timestamps, which are in this folder, against the certificates that you trust.");
  return texts;
}

std::string AuditContent::title() const {
  std::set<std::string> issuers;
  Strings ids;
  for (const audit::AuditedStatement& audited : audit.statements) {
    issuers.insert(audited.statement->issuer);
    ids.push_back(audited.statement->id);
  }
  return fmt::format("Statement{} {} from {} to {}", ids.size() == 1 ? "" : "s",
                     join_first(ids, kStatementsNamed),
                     Party(Strings(issuers.begin(), issuers.end())).to_string(), audit.party.to_string());
}

Strings AuditContent::conclusion() const {
  const audit::TieOut& total = audit.total;
  const Decimal difference = total.difference();
  const bool is_one = audit.statements.size() == 1;
  const bool is_all_checked =
      std::ranges::count(audit.groups, audit::Cause::unchecked, &audit::DifferenceGroup::cause) == 0;
  const std::string subject =
      is_all_checked ? (is_one ? "The statement" : "The statements") : "What was recomputed";
  const bool is_plural = is_all_checked && !is_one;
  Strings texts;
  if (!is_all_checked && total.gross == total.gross_unchecked) {
    texts.emplace_back("Nothing that was billed could be recomputed, so this audit reaches no conclusion.");
  } else if (audit.differing == 0) {
    texts.push_back(fmt::format("{} agree{} with our figures, to the cent.", subject, is_plural ? "" : "s"));
  } else {
    texts.push_back(
        difference.is_zero()
            ? fmt::format("{} {} differences, which cancel out.", subject, is_plural ? "have" : "has")
            : fmt::format("{} {} by {}, net{}.", audit.party.with_verb("was", "were"),
                          difference > Decimal() ? "overbilled" : "underbilled",
                          pretty_dollars(difference.abs()),
                          is_all_checked ? "" : ", on what was recomputed"));
    texts.push_back(fmt::format(
        "Of {} compared, {} differ{}: {} billed too much or paid too little, and {} the other way.",
        count_of(total.pairings, "amount"), grouped(audit.differing), audit.differing == 1 ? "s" : "",
        pretty_dollars(audit.too_high), pretty_dollars(audit.too_high - difference)));
    if (!audit.without_lines.is_zero())
      texts.push_back(
          fmt::format("Of the net difference, {} was billed where our inputs give no line, which a row "
                      "missing from them would also explain.",
                      pretty_dollars(audit.without_lines)));
  }
  if (std::ranges::any_of(audit.statements, [](const audit::AuditedStatement& audited) {
        return audited.reconciliation.may_lack_mapping;
      }))
    texts.emplace_back(
        "Some differences may be only names that are not mapped; read the warnings before you rely on these "
        "figures.");
  texts.push_back(is_all_checked ? "Every billed dollar was recomputed."
                                 : fmt::format("{} of the billed dollars was recomputed. The other {}, "
                                               "counting credits as positive, was not checked.",
                                               total.share_checked(), pretty_dollars(total.gross_unchecked)));
  if (const auto& claim = audit.claim;
      claim && !(claim->principal().is_zero() && claim->interest().is_zero())) {
    const Money sum = claim->principal() + claim->interest();
    const auto side = [&](Money amount) { return (sum < Money() ? -amount : amount).pretty(); };
    texts.push_back(fmt::format("On {}, {} {} {}: {} with {} of interest.", claim->through.to_string(),
                                audit.party.to_string(), sum < Money() ? "would owe" : "would be owed",
                                side(sum), side(claim->principal()), side(claim->interest())));
  }
  if (audit.claim && !audit.claim->unpaid().is_zero())
    texts.push_back(
        fmt::format("By the recorded payments, {} of the difference was never paid, or was paid back. It is "
                    "to be cancelled, and is not claimed.",
                    audit.claim->unpaid().abs().pretty()));
  return texts;
}

Strings AuditContent::sample_method() const {
  const audit::Sample& sample = audit.sample;
  const size_t certain = sample.lines.size() - sample.draws;
  Strings texts{fmt::format(
      "The population is our {} whose amount is not zero, in the order of `tieout replay`. Their sizes add "
      "up to {}. A row of the statement with no line of ours is not in it, and is among the differences.",
      count_of(sample.population, "line"), sample.total.pretty())};
  if (sample.lines.size() == sample.population) texts.emplace_back("The sample holds all of them.");
  if (sample.draws == 0) return texts;
  texts.push_back(fmt::format(
      "A line at least as large as the sampling interval is certain to be chosen; {} so here. The other "
      "lines come to {}, and {} drawn from them at an interval of about {}.",
      certain == 0 ? "none is" : fmt::format("{} {}", certain, certain == 1 ? "is" : "are"),
      sample.rest.pretty(), fmt::format("{} {}", sample.draws, sample.draws == 1 ? "was" : "were"),
      Money::round(Fraction(sample.rest.dollars()) / Fraction::whole(static_cast<int64_t>(sample.draws)))
          .pretty()));
  texts.push_back(
      fmt::format("Their cents are numbered from 0. Draw k, also from 0, takes the line that holds the cent "
                  "(k × {} + {}) ÷ {}, rounded down.",
                  sample.rest.cents(), sample.start.cents(), sample.draws));
  texts.push_back(
      fmt::format("That start, {}, comes from the SHA-256 of the ledger's checkpoint and {}. Whoever chooses "
                  "both can try many, so an auditor should choose the seed once the checkpoint is fixed.",
                  sample.start.cents(),
                  terms.seed.empty() ? "an empty seed" : fmt::format("the seed \"{}\"", terms.seed)));
  return texts;
}

Strings AuditContent::claim_method() const {
  if (!audit.claim) return {};
  return {
      "The principal is each statement's net difference, less what its recorded payments leave unpaid. What "
      "was not checked is not in it. A positive "
      "amount is owed to the party billed, and a negative one by it.",
      "What was billed in excess is taken to be the last money paid, and bears interest from the date of "
      "that payment. Where no payment is recorded, the due date stands in.",
      billing::describe_interest(audit.claim->through, audit.claim->method)};
}

Strings AuditContent::method() const {
  return {
      "Every row of each statement was set against all of the party's lines with its issuer in its period. "
      "None was sampled for that. The sample is for vouching our own inputs and formulas.",
      "Each line was computed from signed inputs and signed rule texts, in exact arithmetic. Each input was "
      "hashed again, and found under a valid signature by a key with the right to it.",
      "Amounts are net: positive is what the party pays, and negative what it is paid. A difference is "
      "billed, less not checked, less recomputed. A row that spans two months counts in the first.",
      "A cause says what the issuer's number equals. It is the likeliest account of how they came to it, and "
      "no proof of that.",
      "A signature shows who stands behind an input, not that the input is true. Unless its issuer signed a "
      "statement's file, the rows are the word of whoever recorded it.",
      "Not checked here: the rest of the ledger, the kept files, and whose the root key is. `tieout verify "
      "--deep --trust ROOT.pub` checks those."};
}

Strings AuditContent::skipped() const {
  Strings texts;
  for (const audit::AuditedStatement& audited : audit.statements) {
    for (const std::string& rules : audited.reconciliation.skipped)
      texts.push_back(
          fmt::format("For {}, we {}. So a charge or credit under those rules that the statement leaves out "
                      "would not be noticed.",
                      audited.statement->id, rules));
  }
  return texts;
}

std::string AuditContent::rows_of(const audit::Pairing& pairing) const {
  if (pairing.billed.count == 0) return "no row";
  const audit::PairedRow& row = pairing.billed.rows[0];
  return RecordedRows(books.events(), *row.statement).describe(row.place) +
         (pairing.billed.count > 1 ? fmt::format(", and {} more", grouped(pairing.billed.count - 1)) : "");
}

std::string AuditContent::result_of(const audit::Examined& examined) {
  const audit::Pairing& pairing = examined.pairing;
  const std::string with =
      pairing.ours.lines > 1 ? fmt::format(", with {}", count_of(pairing.ours.lines - 1, "other line")) : "";
  if (!examined.difference) return "agrees" + with;
  return pairing.is_unchecked ? "not checked"
                              : fmt::format("differs by {}{} ({})", pretty_dollars(pairing.difference()),
                                            with, word_of(examined.difference->cause));
}

std::string AuditContent::signer_of(const Provenance& from) {
  return from.signer + (from.recorded_by.empty() ? "" : ", recorded by " + from.recorded_by) +
         (from.compromised ? " (key compromised)" : "");
}

}  // namespace tieout::evidence
