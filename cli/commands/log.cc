#include "cli/open_books.h"

namespace tieout::cli {
namespace {

/// "146 loads", or for the stream @rules "2 rule events".
std::string describe(const Section& section) {
  const uint64_t count = section.count - section.manifest_count;
  if (stream::is_table(section.stream)) return fmt::format("{} {}", count, section.stream);
  return fmt::format("{} {} event{}", count, section.stream.substr(1, section.stream.size() - 2),
                     count == 1 ? "" : "s");
}

Exit run(const Args& args) {
  const OpenBooks open(args);
  const bool detailed = format_of(args) != Format::table;
  Listing listing(format_of(args), detailed ? Strings{"as_of", "first", "recorded", "signer", "command",
                                                      "reason", "content", "files", "options", "notices"}
                                            : Strings{">as of", "recorded", "signer", "command", "what"});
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
                   join(reason.notices, "; ")});
      continue;
    }
    listing.add({std::to_string(commit.end()), recorded, signer, reason.command,
                 join(events) + (files.empty() ? "" : " from " + count_of(files.size(), "file"))});
    if (!reason.text.empty()) listing.add({"", "", "", "", "reason: " + reason.text});
    if (!reason.options.empty()) listing.add({"", "", "", "", "options: " + join(reason.options)});
    for (const std::string& said : reason.notices) listing.add({"", "", "", "", "notice: " + said});
  }
  listing.finish();
  return Exit::done;
}

}  // namespace

Command log_command() {
  return {"log", "List the commits: who signed what, when and why", "log", {as_of_option()}, run};
}

}  // namespace tieout::cli
