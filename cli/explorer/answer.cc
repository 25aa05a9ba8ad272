#include "cli/explorer/answer.h"

#include <algorithm>

#include "cli/books/open_books.h"
#include "cli/explorer/json.h"

namespace tieout::explorer {
namespace {

bool gives_result(const Outcome& outcome, bool has_output) {
  return outcome.exit == cli::Exit::done || (outcome.exit == cli::Exit::check_failed && has_output);
}

}  // namespace

const std::string& Row::operator[](std::string_view column) const {
  const auto found = std::ranges::find_if(cells, [&](const auto& cell) { return cell.first == column; });
  if (found == cells.end()) throw std::logic_error(fmt::format("a listing has no column {}", column));
  return found->second;
}

bool is_partial(const Outcome& outcome) {
  return std::ranges::any_of(outcome.notices,
                             [](const std::string& text) { return text.starts_with(cli::kPartialResult); });
}

void require_result(const Outcome& outcome, bool has_output) {
  if (gives_result(outcome, has_output)) return;
  const std::string why = outcome.notices.empty() ? "the command failed." : outcome.notices.back();
  if (outcome.exit == cli::Exit::check_failed) throw CheckFailure(why);
  throw Refusal(why);
}

void Answer::append(ByteView piece) {
  lines_ += static_cast<size_t>(std::ranges::count(piece, '\n'));
  is_cut_ = is_cut_ || text_.size() + piece.size() > kMostKeptBytes;
  if (is_cut_) return;
  text_ += piece;
  kept_lines_ = lines_;
}

void Answer::finish(Outcome outcome) {
  outcome_ = std::move(outcome);
  text_.shrink_to_fit();
}

bool Answer::has_result() const { return gives_result(outcome_, !text_.empty()); }

const Answer& Answer::required() const {
  require_result(outcome_, !text_.empty());
  return *this;
}

Rows Answer::rows(size_t first, size_t most) const {
  // A listing has a bracket on its first line, and then a row on each.
  Rows rows;
  std::string_view rest = text_;
  for (size_t index = 0; index < kept() && rows.size() < most; ++index) {
    rest.remove_prefix(rest.find('\n') + 1);
    if (index < first) continue;
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rows.push_back(row_of(Json::parse(line.substr(0, line.rfind('}') + 1))));
  }
  return rows;
}

Rows Answer::rows() const {
  text();
  return rows(0, size());
}

std::string_view Answer::text() const {
  if (is_cut_) refuse("this is more than a page can hold. Choose a shorter period, a party or a charge.");
  return text_;
}

}  // namespace tieout::explorer
