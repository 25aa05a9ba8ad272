#pragma once

#include "replay/engine/settlement.h"

namespace tieout {

/// A line's name, perhaps with * for the charge or the subject, and with any period for the start.
struct Selector {
  static constexpr std::string_view kAny = "*";

  std::string charge;
  std::string subject;
  Period period;

  /// CHARGE/SUBJECT/PERIOD, split at the first and the last slash. Refuses anything else.
  static Selector parse(std::string_view text, const Calendar& calendar);
  static Selector of(const LineId& id) { return {id.charge, id.subject, Period::of(id.start)}; }

  std::string to_string(const Calendar& calendar) const {
    return fmt::format("{}/{}/{}", charge, subject, period.to_string(calendar));
  }
  /// The line, if it names just one.
  std::optional<LineId> line() const;
  bool takes_charge(std::string_view name) const { return charge == kAny || charge == name; }
  bool takes_subject(std::string_view name) const { return subject == kAny || subject == name; }
  bool takes(const LineId& id) const {
    return period.holds(id.start) && takes_charge(id.charge) && takes_subject(id.subject);
  }
};

/// Sends the lines of `within` that the selector takes, in order. Refuses if one of them lacks an input.
void for_each_selected(const Books& books, const Selector& selector, Query within,
                       const std::function<void(const OwnedLine&)>& take);

/// In the order given, each once. A line's own name stands for it whatever its amount. Any other selector
/// stands for the lines of `within` that it takes, and is refused if there are none, or more than `most`.
std::vector<LineId> select_lines(const Books& books, const std::vector<Selector>& selectors,
                                 const Query& within, size_t most);

}  // namespace tieout
