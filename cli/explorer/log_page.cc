#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

Html content_of(const Row& commit) {
  Html html = commit["content"];
  for (const char* detail : {"reason", "names", "files", "options", "notices"}) {
    if (!commit[detail].empty()) html += tag("div class=note", fmt::format("{}: {}", detail, commit[detail]));
  }
  return html;
}

Page render_log(View& view) {
  const Answer& log = view.answer("log");
  Rows commits = log.rows();
  std::ranges::reverse(commits);
  const List list{"log",
                  {link_column(numeric("As of"), "as_of",
                               [](const Row& commit) { return Address("/").with("as-of", commit["as_of"]); }),
                   text_column("Recorded", "recorded"),
                   text_column("Signed by", "signer"),
                   text_column("Command", "command"),
                   {"What", content_of}},
                  ""};
  Page page(
      "Log", "Who signed what, when and why",
      tag("p", "A commit's number shows the ledger as it was just after it. Its time is its signer's word."));
  page.add_section("Commits, the latest first", answered(view, "log", log, list.html(view, commits)));
  page.add_section("Keys, as they are now",
                   List{"keys",
                        {text_column("Holder", "name"), text_column("Fingerprint", "fingerprint"),
                         text_column("State", "state"), text_column(numeric("From event"), "from"),
                         text_column(numeric("Until"), "until"), text_column("Rights", "rights")},
                        ""}
                       .html(view));
  return page;
}

}  // namespace

PageKind log_page() {
  return {"/log",
          "Log",
          {},
          {"as-of"},
          [](const View& view) { return Questions{view.pinned("log", "log"), {"keys", "keys list"}}; },
          render_log};
}

}  // namespace tieout::explorer
