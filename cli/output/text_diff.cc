#include "cli/output/text_diff.h"

#include <fmt/core.h>

#include <algorithm>

#include "ledger/base/text.h"

namespace tieout::cli {
namespace {

struct Edit {
  char mark;
  std::string_view text;
  size_t line;
};

/// By the longest common subsequence. Texts too long for that are shown as wholly replaced.
std::vector<Edit> edits_between(const std::vector<std::string_view>& a,
                                const std::vector<std::string_view>& b) {
  constexpr size_t kMaxCells = 50'000'000;
  const bool fits = a.size() * b.size() <= kMaxCells;
  std::vector<std::vector<uint16_t>> common(fits ? a.size() + 1 : 0, std::vector<uint16_t>(b.size() + 1));
  for (size_t i = fits ? a.size() : 0; i-- > 0;) {
    for (size_t j = b.size(); j-- > 0;)
      common[i][j] = a[i] == b[j] ? static_cast<uint16_t>(common[i + 1][j + 1] + 1)
                                  : std::max(common[i + 1][j], common[i][j + 1]);
  }
  std::vector<Edit> edits;
  for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    if (i < a.size() && j < b.size() && a[i] == b[j]) {
      edits.push_back({' ', a[i++], ++j});
    } else if (j == b.size() || (i < a.size() && (!fits || common[i + 1][j] >= common[i][j + 1]))) {
      edits.push_back({'-', a[i++], j + 1});
    } else {
      edits.push_back({'+', b[j], j + 1});
      ++j;
    }
  }
  return edits;
}

}  // namespace

std::string unified_diff(std::string_view before, std::string_view after) {
  constexpr size_t kContext = 2;
  const std::vector<Edit> edits = edits_between(split(before, '\n'), split(after, '\n'));
  std::string text;
  bool open = false;
  for (size_t i = 0; i < edits.size(); ++i) {
    bool near = false;
    for (size_t k = i - std::min(i, kContext); k < std::min(edits.size(), i + kContext + 1); ++k)
      near = near || edits[k].mark != ' ';
    if (near && !open) text += fmt::format("@@ line {} @@\n", edits[i].line);
    if (near) text += fmt::format("{}{}\n", edits[i].mark, edits[i].text);
    open = near;
  }
  return text;
}

}  // namespace tieout::cli
