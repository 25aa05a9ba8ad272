#include "cli/explorer/view.h"

#include "cli/explorer/pages.h"
#include "cli/options/options.h"
#include "replay/evidence/reproduction.h"

namespace tieout::explorer {
namespace {

constexpr std::chrono::seconds kWaitForPage{15};
constexpr std::chrono::seconds kWaitForPart{4};

}  // namespace

const PageKinds& page_kinds() {
  static const PageKinds all = [] {
    PageKinds kinds;
    for (const PageKinds& some :
         {PageKinds{overview_page(), totals_page(), line_page()}, statement_pages(), difference_pages(),
          invoice_pages(), PageKinds{disputes_page(), findings_page()}, input_pages(), rule_pages(),
          PageKinds{log_page()}})
      kinds.insert(kinds.end(), some.begin(), some.end());
    return kinds;
  }();
  return all;
}

const PageKind* kind_of_page(std::string_view path) {
  const auto found = std::ranges::find(page_kinds(), path, &PageKind::path);
  return found == page_kinds().end() ? nullptr : &*found;
}

std::string command_of(const Question& question) {
  Question typed = question;
  if (question.gives() == Question::Gives::written_file) typed.option("out", question.file_name());
  return evidence::command_line(typed.words());
}

View::View(const PageKind& kind, Address address, const Edition& edition, Jobs& jobs, const cli::Args& args)
    : kind_(kind), address_(std::move(address)), edition_(edition), jobs_(jobs), args_(args) {}

uint64_t View::size() const {
  if (!size_)
    size_ = address_.has("as-of") ? cli::as_of(cli::Args({{"--as-of", address_.all("as-of")}}), ledger())
                                  : ledger().size();
  return *size_;
}

std::optional<Period> View::period() const {
  return address_.has("period") ? std::optional(Period::parse(address_.get("period"), calendar()))
                                : std::nullopt;
}

void View::fill_in_period() {
  if (kind_.usual_period == nullptr || address_.has("period")) return;
  Address::Parameters parameters = address_.parameters();
  parameters.emplace_back("period", kind_.usual_period(*this).to_string(calendar()));
  address_ = Address(address_.path(), parameters);
}

Address View::to(const std::string& path) const {
  Address other(path);
  for (const char* name : {"as-of", "party"}) {
    if (kind_of_page(path)->takes(name)) other = other.with(name, address_.all(name));
  }
  return other;
}

Question View::pinned(const std::string& name, std::string_view command) const {
  return Question(name, command).option("as-of", std::to_string(size()));
}

Question View::pinned_or_invoiced(const std::string& name, std::string_view command) const {
  return address_.has("invoice") ? Question(name, command).options(address_, {"invoice", "as-of"})
                                 : pinned(name, command);
}

Question View::located(Question question) const {
  return question.option("ledger", cli::ledger_path(args_).string()).option("trust", cli::trust_path(args_));
}

Question View::question(const std::string& name) const {
  if (!questions_) questions_ = kind_.questions(*this);
  const auto found = std::ranges::find(*questions_, name, &Question::name);
  if (found == questions_->end()) refuse("this page has nothing named {} to download.", name);
  return located(*found);
}

Jobs::Key View::key_of(Question question) const {
  if (question.gives() == Question::Gives::rows) question.option("format", "json");
  return {edition_.number, question.option("threads", args_.get("--threads")).words()};
}

const Answer* View::wait_for(const std::string& name, std::chrono::seconds patience) {
  std::shared_ptr<const Answer>& held = answers_[name];
  const Question asked = question(name);
  last_command_ = command_of(asked);
  if (!held) held = is_incomplete_ ? jobs_.kept(key_of(asked)) : jobs_.ask(key_of(asked), start_ + patience);
  is_incomplete_ = is_incomplete_ || !held;
  return held.get();
}

const Answer& View::answer(const std::string& name) {
  const Answer* found = wait_for(name, kWaitForPage);
  if (found == nullptr) throw StillWorking();
  return found->required();
}

const Answer* View::answer_if_quick(const std::string& name) { return wait_for(name, kWaitForPart); }

std::string View::known_damage() {
  const auto verified = jobs_.kept(key_of(located(verify_question())));
  return verified && verified->outcome().exit == cli::Exit::check_failed ? join(verified->notices(), "\n")
                                                                         : "";
}

Html View::credit(const std::string& name) const {
  const Question asked = question(name);
  const Html download = asked.gives() == Question::Gives::notices
                            ? Html()
                            : link(address_.with("download", name),
                                   "Download " + (asked.file_name().empty() ? "as CSV" : asked.file_name())) +
                                  " ";
  return tag("p class=command", download + tag("code", command_of(asked)));
}

}  // namespace tieout::explorer
