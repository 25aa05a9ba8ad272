#include "cli/explorer/explanation_parts.h"
#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

LineId line_of(const View& view) {
  const std::optional<LineId> id = Selector::parse(view.address().get("line"), view.calendar()).line();
  if (!id) refuse("{} is not the name of one line. Choose one under Totals.", view.address().get("line"));
  return *id;
}

Questions line_questions(const View& view) {
  const std::string line = line_of(view).to_string(view.calendar());
  Questions questions{view.pinned_or_invoiced("inputs", "explain").argument(line),
                      view.pinned_or_invoiced("workpaper", "workpaper")
                          .argument(line)
                          .giving(Question::Gives::written_file, "workpaper.xlsx")};
  // With no invoice a key would have to sign for it.
  if (view.address().has("invoice"))
    questions.push_back(view.pinned_or_invoiced("bundle", "bundle")
                            .argument(line)
                            .giving(Question::Gives::written_file, "line.bundle"));
  return questions;
}

class LinePage {
 public:
  explicit LinePage(View& view)
      : view_(view),
        id_(line_of(view)),
        answer_(view.answer("inputs")),
        explained_(Json::parse(answer_.text())),
        inputs_(rows_of(explained_.at("inputs"))) {
    for (const Row& input : inputs_) by_event_[input.count("event")] = &input;
  }

  Page render() const {
    const Address& address = view_.address();
    const Address hour =
        view_.to("/totals").with("invoice", address.get("invoice")).with("period", text("start"));
    Page page(address.has("invoice") ? "Line of invoice " + address.get("invoice") : "Line", text("line"),
              tag("p class=verdict", explained_.at("summary").at(1).get<std::string>()) +
                  choices(view_, "Around it",
                          {{"All lines of this hour", hour},
                           {"This charge and subject over the month",
                            hour.with("charge", id_.charge)
                                .with("subject", id_.subject)
                                .with("period", view_.calendar().day_of(id_.start).month_name())}}));
    page.add_section("Formulas", formulas_of(explained_));
    page.add_section("Inputs", answered(view_, "inputs", answer_, inputs()));
    page.add_section("Every step", tag("ul class=steps", steps(explained_.at("trace"))));
    page.add_section("Rules", rules());
    page.add_section("Evidence", evidence());
    return page;
  }

 private:
  std::string text(const char* name) const { return explained_.at(name).get<std::string>(); }

  bool is_charged() const { return text("not_charged_because").empty(); }

  Address history_of(const Row& input) const {
    // Such a row may be older than the calendar, and the line's own day shows all that led up to it.
    const bool is_effective = view_.edition().catalog.table(input["table"]).grain == Grain::effective;
    return view_.to("/history")
        .with("table", input["table"])
        .with("subject", input["key"])
        .with("period", is_effective && input["time"] < text("start")
                            ? view_.calendar().day_of(id_.start).to_string()
                            : input["time"])
        .with("event", input["event"]);
  }

  Html inputs() const {
    const auto name = [&](const Row& input) {
      return link(history_of(input), input["key"].empty()
                                         ? input["table"]
                                         : fmt::format("{}[{}]", input["table"], input["key"]));
    };
    return List{"inputs",
                {{"Input and its history", name},
                 text_column("Time", "time"),
                 source_column(),
                 signer_column(),
                 text_column("Reason", "reason"),
                 text_column(numeric("Event"), "event")},
                "It uses no input."}
        .html(view_, inputs_);
  }

  Html step(const Json& branch) const {
    const std::string name = branch.at("name");
    const auto input = by_event_.find(branch.value<uint64_t>("event", 0));
    Html html = input != by_event_.end() ? link(history_of(*input->second), name)
                                         : tag("b", branch.at("kind") == "folded" ? "… " + name : name);
    if (branch.contains("value"))
      html += (input != by_event_.end() ? ": " : " = ") + branch.value("value", "");
    if (branch.contains("rule")) html += tag("span class=note", " (" + branch.value("rule", "") + ")");
    if (input != by_event_.end()) html += " from " + source_column().cell(*input->second);
    for (const char* formula : {"formula", "filled"}) {
      if (branch.contains(formula)) html += tag("code", "= " + branch.value(formula, ""));
    }
    for (const std::string& detail : branch.value("details", Strings())) html += tag("code", detail);
    return html + notes(branch);
  }

  Html steps(const Json& branches) const {
    Html html;
    for (const Json& branch : branches) {
      html += tag("li", branch.contains("uses") ? tag("details open", tag("summary", step(branch)) +
                                                                          tag("ul", steps(branch.at("uses"))))
                                                : step(branch)) +
              "\n";
    }
    return html;
  }

  static Html notes(const Json& owner) {
    Html html;
    for (const Row& note : rows_of(owner.value("notes", Json::array())))
      html += tag("div class=note", note["kind"] + ": " + note["text"]);
    return html;
  }

  Html rules() const {
    documents::HtmlTable table({"Version", "Effective", "Signed by", "Citations and readings"});
    for (const Json& used : explained_.at("rules")) {
      const Row rule = row_of(used);
      const RuleVersion& version = *view_.edition().catalog.version_at(rule.count("event"));
      table.add(
          {link(Address("/rule").with("rule", version.name()).with("version", std::to_string(version.number)),
                rule["version"]),
           rule["effective"],
           rule["signer"] +
               (rule["compromised"] == "true" ? tag("b class=bad", " (key compromised)") : Html()),
           notes(used)});
    }
    return table.html();
  }

  /// Those whose terms would take this line, unless it was zero then.
  Html other_invoices() const {
    Html html;
    for (const billing::Issue& issue : view_.edition().invoices.issues()) {
      const billing::Scope& scope = issue.run.scope;
      if (issue.run.id == view_.address().get("invoice") || issue.position >= view_.size() ||
          !scope.period.holds(id_.start) || !issue.charges().contains(id_.charge) ||
          !scope.party.is_between(text("payer"), text("payee")) ||
          (!scope.subject.empty() && scope.subject != id_.subject))
        continue;
      const Address billed = view_.address().without("as-of").with("invoice", issue.run.id);
      html +=
          tag("li", link(billed, "As it stood on invoice " + issue.run.id) +
                        (is_charged()
                             ? ", which " + link(billed.with("download", "bundle"), "its bundle") + " proves"
                             : Html()));
    }
    return html;
  }

  Html statements() const {
    Html html;
    for (const Statement& statement : view_.edition().catalog.statements().all()) {
      if (!statement.withdrawn && statement.position < view_.size() && statement.period.holds(id_.start) &&
          statement.party.is_between(text("payer"), text("payee")) &&
          Party(statement.issuer).is_between(text("payer"), text("payee")))
        html +=
            tag("li", link(view_.to("/difference").with("statement", statement.id).with("line", text("line")),
                           "Beside statement " + statement.id));
    }
    return html;
  }

  Html evidence() const {
    const bool is_billed = view_.address().has("invoice");
    Html html = tag("p", "A workpaper is a workbook in which every step is a live formula.") +
                view_.credit("workpaper");
    if (is_billed && is_charged())
      html += tag("p", "A bundle proves this line to someone who has no ledger.") + view_.credit("bundle");
    const Html now =
        is_billed ? tag("li", link(view_.address().without("invoice"), "As it stands now")) : Html();
    const Html others = now + other_invoices() + statements();
    return others.markup().empty() ? html : html + tag("ul", others);
  }

  View& view_;
  LineId id_;
  const Answer& answer_;
  Json explained_;
  Rows inputs_;
  std::map<uint64_t, const Row*> by_event_;
};

}  // namespace

PageKind line_page() {
  return {"/line",        "Totals",
          {"line"},       {"as-of", "invoice"},
          line_questions, [](View& view) { return LinePage(view).render(); }};
}

}  // namespace tieout::explorer
