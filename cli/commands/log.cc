#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "replay/billing/disputes.h"
#include "replay/billing/register.h"

namespace tieout::cli {
namespace {

/// "146 loads", or for the stream @rules "2 rule events".
std::string describe(const Section& section) {
  const uint64_t count = section.count - section.block_list_count;
  if (stream::is_statement_rows(section.stream)) return count_of(count, "row");
  if (section.stream == stream::kRepeats) return "signed rows that were already held";
  if (stream::is_table(section.stream)) return fmt::format("{} {}", count, section.stream);
  return fmt::format("{} {} event{}", count, section.stream.substr(1, section.stream.size() - 2),
                     count == 1 ? "" : "s");
}

/// By the first event of their commit: the rule versions, statements, invoices and disputes that it concerns.
std::map<uint64_t, Strings> names_by_commit(const OpenBooks& open) {
  std::map<uint64_t, Strings> names;
  const auto add = [&](uint64_t event, std::string name) {
    names[open.ledger().commit_of(event).first()].push_back(std::move(name));
  };
  for (const auto& [position, proposal] : open.books().catalog().proposals()) {
    for (const uint64_t event : proposal.events) {
      const bool takes_back = proposal.taken_back && event == proposal.events.back();
      if (event >= position)
        add(event, (event == position ? ""
                    : takes_back      ? "taking back of "
                                      : "approval of ") +
                       proposal.description);
    }
  }
  open.books().events().for_each(stream::kStatements, [&](const EventView& event) {
    add(event.position, "statement " + decode_statement(event).id);
  });
  const billing::Register issued(open.books().events());
  for (const billing::Issue& issue : issued.issues()) add(issue.position, issue.run.id);
  for (const billing::DisputeFile& file : billing::list_disputes(open.books().events())) {
    add(file.position, fmt::format("dispute {}", file.number));
    if (file.resolution)
      add(file.resolved.commit_end - 1, fmt::format("dispute {} {}", file.number, file.state()));
  }
  return names;
}

Exit run_log(const Args& args) {
  const OpenBooks open(args);
  const bool detailed = format_of(args) != Format::table;
  Listing listing(format_of(args), detailed
                                       ? Headings{"as_of", "first", "recorded", "signer", "command", "reason",
                                                  "content", "files", "options", "notices", "names"}
                                       : Headings{numeric("as of"), "recorded", "signer", "command", "what"});
  std::map<uint64_t, Strings> names = names_by_commit(open);
  for (const Commit& commit : open.ledger().commits()) {
    if (commit.end() > open.size()) break;
    const CommitNotes& notes = open.ledger().notes_of(commit.first());
    const Provenance from = provenance_of(open.ledger(), commit.first());
    Strings events;
    for (const Section& section : commit.seal.sections) {
      if (section.stream != stream::kNotes) events.push_back(describe(section));
    }
    Strings files;
    for (const auto& [number, source] : notes.sources) {
      if (source.within == 0) files.push_back(source.name);
    }
    const std::string recorded = open.calendar().format(Instant{commit.seal.posix_seconds});
    const std::string signer = from.signer + (from.compromised ? " (compromised)" : "");
    const Reason& reason = notes.reason;
    if (detailed) {
      listing.add({std::to_string(commit.end()), std::to_string(commit.first()), recorded, signer,
                   reason.command, reason.text, join(events), join(files), join(reason.options),
                   join(reason.notices, "; "), join(names[commit.first()], "; ")});
      continue;
    }
    listing.add({std::to_string(commit.end()), recorded, signer, reason.command,
                 join(events) + (files.empty() ? "" : " from " + count_of(files.size(), "file"))});
    if (!names[commit.first()].empty()) listing.add({"", "", "", "", join_first(names[commit.first()], 3)});
    if (!reason.text.empty()) listing.add({"", "", "", "", "reason: " + reason.text});
    if (!reason.options.empty()) listing.add({"", "", "", "", "options: " + join(reason.options)});
    for (const std::string& said : reason.notices) listing.add({"", "", "", "", "notice: " + said});
  }
  listing.finish();
  return Exit::done;
}

}  // namespace

Command log_command() {
  return {"log", "List the commits: who signed what, when and why", "log", {as_of_option()}, run_log};
}

}  // namespace tieout::cli
