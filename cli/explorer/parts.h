#pragma once
// What many pages are made of.

#include "cli/explorer/view.h"

namespace tieout::explorer {

/// A line's name or a selector, which a browser would otherwise break at the hyphens of its date.
Html broken_at_slashes(std::string_view name);

using documents::Heading;
using documents::numeric;

/// A column of a table on a page.
struct Shown {
  Heading heading;
  std::function<Html(const Row&)> cell;
};
Shown text_column(Heading heading, std::string column);
Shown number_column(const std::string& heading, std::string column);
/// Empty where the cell is.
Shown dollars_column(const std::string& heading, std::string column);
Shown link_column(Heading heading, std::string column, std::function<Address(const Row&)> target);
/// A bar for each row, against the largest of `rows`.
Shown size_column(const Rows& rows, const std::string& column);

/// Rows, some hundreds at a time.
struct List {
  std::string name;  ///< unique in its page
  std::vector<Shown> columns;
  std::string if_empty;
  std::function<bool(const Row&)> is_marked = {};
  std::vector<Html> total = {};

  Html html(const View& view, const Rows& rows) const;
  /// The answer to the question of its own name, with its notices and its command.
  Html html(View& view) const;
};

/// An answer's warnings, then `content`, then its other notices and its command.
Html answered(const View& view, const std::string& name, const Answer& answer, const Html& content);
/// The same for View::answer_if_quick(), or else what stands in its place.
Html answered_if_quick(View& view, const std::string& name,
                       const std::function<Html(const Answer&)>& content);

/// Links side by side. The page's own address, or `current`, is marked as such.
Html choices(const View& view, const std::string& label,
             const std::vector<std::pair<std::string, Address>>& links, const std::string& current = "");
/// A notice, with a capital and a full stop.
std::string sentence(std::string text);

}  // namespace tieout::explorer
