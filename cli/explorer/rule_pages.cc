#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

Address version_address(const std::string& rule, const std::string& version) {
  return Address("/rule").with("rule", rule).with("version", version);
}

Page render_rules(View& view) {
  Page page("Rules", "Every version", {});
  page.add_section(
      "By rule",
      List{"rules",
           {link_column("Rule", "rule",
                        [](const Row& row) { return version_address(row["rule"], row["version"]); }),
            text_column(numeric("Version"), "version"), text_column("Title", "title"),
            text_column("Effective", "effective"), text_column("Until", "until"),
            text_column("State", "state"), text_column("Signed by", "signer"),
            text_column(numeric("Event"), "event")},
           "No rules."}
          .html(view));
  return page;
}

uint64_t version_in(const View& view) {
  const std::optional<uint64_t> number = parse_count(view.address().get("version"));
  if (!number) refuse("a version is a number. Choose one under Rules.");
  return *number;
}

Questions rule_questions(const View& view) {
  const auto asked = [&](const std::string& name) {
    return Question(name, "rules show")
        .argument(view.address().get("rule"))
        .options(view.address(), {"version"});
  };
  return {asked("text"), asked("amendment").option("diff", std::to_string(version_in(view) - 1)),
          view.pinned("rules", "rules list")};
}

Html marked_changes(std::string_view diff) {
  Html html;
  for (const std::string_view line : split(diff, '\n'))
    html += (line.starts_with('+')   ? tag("span class=added", line)
             : line.starts_with('-') ? tag("span class=removed", line)
                                     : Html(line)) +
            "\n";
  return tag("pre", html);
}

Page render_rule(View& view) {
  const Row shown = view.answer("text").rows().at(0);
  std::vector<std::pair<std::string, Address>> versions;
  Html facts;
  for (const Row& row : view.answer("rules").rows()) {
    if (row["rule"] != view.address().get("rule")) continue;
    versions.emplace_back("Version " + row["version"], version_address(row["rule"], row["version"]));
    if (row.count("version") == version_in(view))
      facts = documents::facts(
          {{"Title", row["title"]},
           {"Effective", row["effective"] + (row["until"].empty() ? "" : " until " + row["until"])},
           {"State now", row["state"]},
           {"Signed by", fmt::format("{}, in event {}", row["signer"], row["event"])}});
  }
  Page page("Rule", shown["label"], facts + choices(view, "Versions", versions));
  if (version_in(view) > 1) {
    const std::string diff = view.answer("amendment").rows().at(0)["text"];
    page.add_section(fmt::format("Changes from version {}", version_in(view) - 1),
                     (diff.empty() ? tag("p", "The two have the same text.")
                                   : marked_changes(replace_all(diff, "\t", "  "))) +
                         view.credit("amendment"));
  }
  page.add_section("Its signed text",
                   tag("pre", replace_all(shown["text"], "\t", "  ")) + view.credit("text"));
  return page;
}

}  // namespace

PageKinds rule_pages() {
  return {{"/rules",
           "Rules",
           {},
           {"as-of"},
           [](const View& view) { return Questions{view.pinned("rules", "rules list")}; },
           render_rules},
          {"/rule", "Rules", {"rule", "version"}, {}, rule_questions, render_rule}};
}

}  // namespace tieout::explorer
