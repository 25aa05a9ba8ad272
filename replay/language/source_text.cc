#include "replay/language/source_text.h"

#include <algorithm>

#include "ledger/base/text.h"

namespace tieout::lang {
namespace {

/// The part of the line that stands before `offset`.
std::string_view line_before(std::string_view text, size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return before.substr(before.rfind('\n') + 1);
}

}  // namespace

std::string_view SourceText::line_of(Span span) const {
  const std::string_view rest =
      std::string_view(text).substr(span.begin - line_before(text, span.begin).size());
  return rest.substr(0, rest.find('\n'));
}

std::string SourceText::place(Span span) const {
  const auto line = std::ranges::count(at({0, span.begin}), '\n') + 1;
  return fmt::format("{}:{}:{}", name, line, text_width(line_before(text, span.begin)) + 1);
}

void SourceText::fail(Span span, const std::string& message) const {
  constexpr size_t kContext = 120;
  std::string_view before = line_before(text, span.begin);
  before.remove_prefix(before.size() - std::min(before.size(), kContext));
  std::string_view after = std::string_view(text).substr(span.begin, kContext);
  after = after.substr(0, after.find_first_of("\r\n"));
  const size_t marked = std::max<size_t>(text_width(after.substr(0, span.end - span.begin)), 1);
  const std::string line = replace_all(std::string(before).append(after), "\t", " ");
  refuse("{}: {}\n    {}\n    {}^{}", place(span), message, line, std::string(text_width(before), ' '),
         std::string(marked - 1, '~'));
}

}  // namespace tieout::lang
