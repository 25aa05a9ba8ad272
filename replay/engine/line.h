#pragma once
// One charge for one subject and one hour, day or month.

#include "replay/core/party.h"
#include "replay/engine/recorder.h"

namespace tieout {

/// Its views point into the evaluator that made it.
struct Line {
  /// An aggregate would first be zeroed whole, which costs more than filling it.
  Line(const lang::Charge* of, std::string_view about, std::string_view from, std::string_view to, Money cost)
      : charge(of), subject(about), payer(from), payee(to), amount(cost) {}

  const lang::Charge* charge;
  std::string_view subject;
  std::string_view payer;
  std::string_view payee;
  Money amount;
  std::optional<Decimal> quantity;
  std::optional<Decimal> rate;
  /// While recording: of the amount, quantity, rate, payer and payee, and the row that the line is for.
  std::array<engine::Ref, 6> refs = {};
  engine::Symbol key = engine::Symbol::empty;
};

struct LineId {
  std::string charge;
  std::string subject;
  Hour start;

  std::string to_string(const Calendar& calendar) const {
    return fmt::format("{}/{}/{}", charge, subject, calendar.format(start));
  }
  /// The order of lines.
  auto operator<=>(const LineId& other) const {
    return std::tie(start, charge, subject) <=> std::tie(other.start, other.charge, other.subject);
  }
  bool operator==(const LineId&) const = default;
};

/// A line that outlives its evaluator.
struct OwnedLine {
  LineId id;
  std::string rule;
  std::string payer;
  std::string payee;
  Money amount;
  std::optional<Decimal> quantity;
  std::optional<Decimal> rate;
  Unit quantity_unit = kMegawattHours;
  Unit rate_unit = kDollars / kMegawattHours;

  static OwnedLine of(const Line& line, Hour start) {
    return {{line.charge->name, std::string(line.subject), start},
            line.charge->block->rule->name(),
            std::string(line.payer),
            std::string(line.payee),
            line.amount,
            line.quantity,
            line.rate,
            line.charge->quantity_unit,
            line.charge->rate_unit};
  }
  /// With no charge. It points into this line.
  Line view() const {
    Line line(nullptr, id.subject, payer, payee, amount);
    line.quantity = quantity;
    line.rate = rate;
    return line;
  }
  /// Each is empty if the line has none.
  std::string quantity_text() const { return quantity ? quantity->to_string() : ""; }
  std::string rate_text() const { return rate ? rate->to_string(2) : ""; }
  std::string quantity_with_unit() const {
    return quantity ? with_unit(quantity->to_string(quantity_unit.min_decimals()), quantity_unit) : "";
  }
  std::string rate_with_unit() const { return rate ? with_unit(rate_text(), rate_unit) : ""; }
  bool concerns(const Party& party) const { return party.is_between(payer, payee); }
  Money net(const Party& party) const { return party.net(amount, payer, payee); }
};

/// `lines` are one hour's, in order. Null if it is not there.
const Line* line_among(std::span<const Line> lines, const LineId& id);

/// A line's columns in CSV and JSON, and its values for them.
const Strings& line_columns();
Strings line_values(const OwnedLine& line, const Calendar& calendar);

}  // namespace tieout
