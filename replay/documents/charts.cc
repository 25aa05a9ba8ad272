#include "replay/documents/charts.h"

#include <algorithm>

namespace tieout::documents {
namespace {

constexpr int kWidth = 900;
constexpr int kHeight = 270;
constexpr int kLeft = 78;
constexpr int kTop = 22;
constexpr int kPlotWidth = kWidth - kLeft - 12;
constexpr int kPlotHeight = kHeight - kTop - 26;
constexpr size_t kMaxLabels = 11;
constexpr std::array kColours{"#17456e", "#e09f3e", "#4f9d8f", "#a4453c", "#7fa9d1", "#6d5a8d",
                              "#9bb556", "#c98aa6", "#5b6875", "#8a6b3d", "#2f7fb5", "#c7ccd1"};

std::string at(const Fraction& position) { return position.rounded(1).to_string(); }
/// The left edge of slot `index` of `count`, moved right by `tenths` of a slot.
Fraction slot(size_t index, size_t count, int tenths) {
  return Fraction::whole(kLeft) + Fraction::whole(kPlotWidth) *
                                      Fraction::whole(10 * static_cast<int64_t>(index) + tenths) /
                                      Fraction::whole(10 * static_cast<int64_t>(count));
}

/// The vertical axis, between round numbers.
class Axis {
 public:
  Axis(const Decimal& low, const Decimal& high) {
    constexpr int kMostSteps = 6;
    for (size_t i = 0; step_ * Decimal(kMostSteps) < high - low; ++i)
      step_ = step_ * std::array{Decimal(2), Decimal(25, 1), Decimal(2)}.at(i % 3);
    const auto nearest = [&](const Decimal& value) {
      return (Fraction(value) / Fraction(step_)).rounded(0) * step_;
    };
    low_ = nearest(low) > low ? nearest(low) - step_ : nearest(low);
    high_ = nearest(high) < high || nearest(high) == low_ ? nearest(high) + step_ : nearest(high);
  }

  Fraction y(const Decimal& value) const {
    return Fraction::whole(kTop) +
           Fraction::whole(kPlotHeight) * Fraction(high_ - value) / Fraction(high_ - low_);
  }

  Html grid(std::string_view unit) const {
    Html html = tag(fmt::format("text x={} y=11 text-anchor=end", kLeft - 8), unit);
    for (Decimal value = low_; value <= high_; value = value + step_) {
      html += Html::trusted(fmt::format(R"(<path d="M{} {}h{}" stroke="{}"/>)", kLeft, at(y(value)),
                                        kPlotWidth, value.is_zero() ? "#5b6875" : "#e3e7eb"));
      html += tag(fmt::format("text x={} y={} text-anchor=end", kLeft - 8, at(y(value) + Fraction::whole(4))),
                  replace_all(group_thousands(value.to_string()), "-", "−"));
    }
    return html;
  }

 private:
  Decimal step_ = Decimal(1, 2);
  Decimal low_;
  Decimal high_;
};

Html label(const Fraction& x, std::string_view text) {
  return tag(fmt::format("text x={} y={} text-anchor=middle", at(x), kHeight - 7), text);
}
Html key(std::string_view colour, std::string_view name) {
  return tag("span", tag("svg viewBox=\"0 0 1 1\" aria-hidden=true",
                         tag(fmt::format("rect width=1 height=1 fill=\"{}\"", colour), {})) +
                         name);
}

Html framed(const Html& drawing, const std::string& title, const Html& legend) {
  const Html svg =
      tag(fmt::format("svg viewBox=\"0 0 {} {}\" role=img", kWidth, kHeight), tag("title", title) + drawing);
  return tag("figure", tag("div class=wide", svg) + tag("figcaption class=legend", legend));
}

}  // namespace

Html bar_chart(const std::vector<Bar>& bars, const std::string& title) {
  std::map<std::string, std::string_view> colours;
  for (const Bar& bar : bars) {
    for (const auto& part : bar.parts) colours[part.first];
  }
  Html legend;
  for (size_t used = 0; auto& [name, colour] : colours)
    legend += key(colour = kColours.at(used++ % kColours.size()), name);
  Money low;
  Money high;
  for (const Bar& bar : bars) {
    std::array<Money, 2> stacks;
    for (const auto& [name, amount] : bar.parts) stacks.at(amount < Money() ? 0 : 1) += amount;
    low = std::min(low, stacks[0]);
    high = std::max(high, stacks[1]);
  }
  const Axis axis(low.dollars(), high.dollars());
  Html drawing = axis.grid("$");
  const int margin = bars.size() < 5 ? 3 : 1;
  size_t index = 0;
  for (const Bar& bar : bars) {
    Html parts;
    std::array<Money, 2> stacks;
    for (const auto& [name, amount] : bar.parts) {
      Money& stack = stacks.at(amount < Money() ? 0 : 1);
      const Fraction top = axis.y(std::max(stack, stack + amount).dollars());
      const Fraction bottom = axis.y(std::min(stack, stack + amount).dollars());
      const Fraction left = slot(index, bars.size(), margin);
      parts +=
          tag(fmt::format("rect x={} y={} width={} height={} fill=\"{}\"", at(left), at(top),
                          at(slot(index, bars.size(), 10 - margin) - left), at(bottom - top), colours[name]),
              tag("title", fmt::format("{}, {}: {}", bar.label, name, amount.pretty())));
      stack += amount;
    }
    // A table beside the chart has the same links, for the keyboard.
    drawing += bar.address.empty() ? parts : tag("a tabindex=-1" + attribute("href", bar.address), parts);
    if (index % ((bars.size() + kMaxLabels - 1) / kMaxLabels) == 0)
      drawing += label(slot(index, bars.size(), 5), bar.label);
    ++index;
  }
  return framed(drawing, title, legend);
}

Html size_bar(const Decimal& value, const Decimal& largest) {
  if (largest.is_zero()) return {};
  return tag("svg class=size viewBox=\"0 0 100 8\" preserveAspectRatio=none aria-hidden=true",
             tag(fmt::format("rect width={} height=8 fill=\"{}\"",
                             at(Fraction::whole(100) * Fraction(value.abs()) / Fraction(largest.abs())),
                             kColours.at(value < Decimal() ? 1 : 0)),
                 {}));
}

Html amounts_chart(const std::map<std::string, std::map<Day, Money>>& amounts, Day first, Day last) {
  constexpr int kMostDays = 100;
  const bool by_month = last - first >= kMostDays;
  std::map<Day, Bar> bars;
  for (Day day = first; day <= last; ++day)
    bars[by_month ? day.month_start() : day].label = by_month ? day.month_name() : day.to_string().substr(5);
  for (const auto& [charge, days] : amounts) {
    for (const auto& [day, amount] : days) bars[by_month ? day.month_start() : day].parts[charge] += amount;
  }
  std::vector<Bar> in_order;
  in_order.reserve(bars.size());
  for (auto& entry : bars) in_order.push_back(std::move(entry.second));
  return bar_chart(in_order, "Amounts by day and charge");
}

Html band_chart(const std::vector<BandPoint>& points, const BandNames& names, const Calendar& calendar) {
  Decimal low = points[0].actual;
  Decimal high = low;
  for (const BandPoint& point : points) {
    low = std::min({low, point.actual, point.bottom});
    high = std::max({high, point.actual, point.top});
  }
  const Axis axis(low, high);
  const size_t hours = static_cast<size_t>(points.back().hour - points[0].hour) + 1;
  const size_t every = hours > 72 ? 24 : hours > 12 ? 6 : 1;
  std::string band;
  std::string desired;
  std::string actual;
  Html marks;
  for (size_t i = 0; i < points.size(); ++i) {
    const BandPoint& point = points[i];
    const auto index = static_cast<size_t>(point.hour - points[0].hour);
    const std::string left = at(slot(index, hours, 0));
    const std::string right = at(slot(index, hours, 10));
    const bool joins = i > 0 && points[i - 1].hour + 1 == point.hour;
    const auto level = [&](const Decimal& value) {
      return fmt::format("{}{}H{}", joins ? "V" : "M" + left + " ", at(axis.y(value)), right);
    };
    band +=
        fmt::format("M{0} {1}H{2}V{3}H{0}Z", left, at(axis.y(point.top)), right, at(axis.y(point.bottom)));
    desired += level(point.desired);
    actual += level(point.actual);
    const ClockTime clock = calendar.clock_at(point.hour.start());
    const auto clock_hour = static_cast<size_t>(clock.second / kSecondsPerHour);
    if (clock_hour % every == 0)
      marks += label(slot(index, hours, 0),
                     clock_hour == 0 ? clock.day.to_string().substr(5) : fmt::format("{:02}:00", clock_hour));
    if (!point.charged) continue;
    marks += tag(fmt::format("circle cx={} cy={} r=3.5 fill=\"#b3261e\"", at(slot(index, hours, 5)),
                             at(axis.y(point.actual))),
                 tag("title", fmt::format("{}: {} against {} {}", calendar.format(point.hour),
                                          point.actual.to_string(), point.desired.to_string(), names.unit)));
  }
  const Html lines = Html::trusted(fmt::format(
      R"(<path d="{}" fill="#d9e6f2"/><path d="{}" fill="none" stroke="#7fa9d1"/><path d="{}" fill="none" stroke="#1c2733" stroke-width="1.3"/>)",
      band, desired, actual));
  return framed(axis.grid(names.unit) + lines + marks,
                fmt::format("{} against {}", names.actual, names.desired),
                key("#1c2733", names.actual) + key("#7fa9d1", names.desired) + key("#d9e6f2", "deadband") +
                    key("#b3261e", "charged hour"));
}

}  // namespace tieout::documents
