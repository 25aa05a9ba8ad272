#include "cli/explorer/site.h"

#include "cli/books/out_file.h"
#include "cli/explorer/parts.h"
#include "cli/explorer/surroundings.h"

namespace tieout::explorer {
namespace {

Response page_response(Status status, const std::string& text) {
  Response response{status, Spool(), ""};
  response.body.append(text);
  return response;
}

/// A filter that was mistyped must not pass for one that was applied.
void check_parameters(const PageKind& kind, const Address& address) {
  for (const auto& [name, value] : address.parameters()) {
    if (!kind.takes(name) && !contains({"download", "list", "from"}, name))
      refuse("this page takes no \"{}\".{} Take it out of the address.", name,
             did_you_mean(name, kind.optional));
    if (!is_plain_line(value)) refuse("\"{}\" must be one line of plain text.", name);
    if (contains({"zero", "changed", "true-up"}, name) && value != "yes")
      refuse("\"{}\" is yes, or is left out of the address.", name);
    if (address.all(name).size() > 1 && name != "party" && name != "charge")
      refuse("the address has \"{}\" twice. Give it once.", name);
  }
  for (const std::string& name : kind.required) {
    if (!address.has(name)) refuse("the address lacks its \"{}\". Choose one through the menu.", name);
  }
}

std::string csv_name(const View& view, const Question& question, const Outcome& outcome) {
  Strings parts{std::string(split(question.name(), ':')[0])};
  for (const char* name : {"statement", "invoice", "table", "party", "charge", "period"})
    std::ranges::move(view.address().all(name), std::back_inserter(parts));
  constexpr size_t kLongestName = 120;
  return join(parts, "-").substr(0, kLongestName) + (is_partial(outcome) ? "-PARTIAL.csv" : ".csv");
}

Response page_of_trouble(View& view, Status status, const std::string& title, const Html& text) {
  const Html command =
      view.last_command().empty() ? Html() : tag("p class=command", tag("code", view.last_command()));
  return page_response(status, Page(view.kind().menu, title, text + command).text(surroundings_of(view)));
}

Html trouble(const std::exception& error) {
  return tag("p class=warning", documents::with_commands(sentence(error.what())));
}

}  // namespace

Response bare_page(Status status, const std::string& title, const Html& text) {
  return page_response(status, Page("Tieout", title, text).text({}));
}

Response Site::respond(const Address& address, const Abandoned& has_gone) {
  const PageKind* kind = kind_of_page(address.path());
  if (kind == nullptr)
    return bare_page(Status::not_found, "There is no such page",
                     tag("p", "Check the address, or go to " + link(Address("/"), "the overview") + "."));
  try {
    const std::shared_ptr<const Edition> edition = editions_.current();
    View view(*kind, address, *edition, jobs_, args_);
    return respond(view, has_gone);
  } catch (const CheckFailure& failure) {
    return bare_page(
        Status::failed, "The ledger does not verify",
        trouble(failure) + tag("p", documents::with_commands(
                                        "Do not rely on this copy. `tieout verify` names the first fault.")));
  } catch (const std::exception& error) {
    return bare_page(Status::failed, "The ledger cannot be shown", trouble(error));
  }
}

Response Site::respond(View& view, const Abandoned& has_gone) {
  try {
    check_parameters(view.kind(), view.address());
    view.fill_in_period();
    if (view.address().has("download")) return download(view, has_gone);
    const Page page = view.kind().render(view);
    return page_response(view.is_incomplete() ? Status::still_working : Status::ok,
                         page.text(surroundings_of(view)));
  } catch (const StillWorking&) {
    return page_of_trouble(view, Status::still_working, "Still computing",
                           tag("p", "A shorter period, or one party or charge, is quicker."));
  } catch (const Refusal& refusal) {
    return page_of_trouble(view, Status::bad_request, "This cannot be shown", trouble(refusal));
  } catch (const CheckFailure& failure) {
    return page_of_trouble(view, Status::failed, "A check failed",
                           trouble(failure) + tag("p", link(Address("/"), "The overview") +
                                                           " says whether the ledger as a whole verifies."));
  }
}

Response Site::download(const View& view, const Abandoned& has_gone) {
  Question question = view.question(view.address().get("download"));
  if (question.gives() == Question::Gives::notices) refuse("{} has no rows to download.", question.name());
  if (question.gives() == Question::Gives::rows) question.option("format", "csv");
  if (question.gives() == Question::Gives::written_file)
    question.option("out", std::string(cli::kStandardOutput));
  Response response{Status::ok, Spool(), question.file_name()};
  const Outcome outcome = jobs_.run(
      question.option("threads", args_.get("--threads")).words(),
      [&](ByteView piece) { response.body.append(piece); }, has_gone);
  require_result(outcome, response.body.size() > 0);
  if (response.file_name.empty()) response.file_name = csv_name(view, question, outcome);
  return response;
}

}  // namespace tieout::explorer
