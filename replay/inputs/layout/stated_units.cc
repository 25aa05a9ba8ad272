#include "replay/inputs/layout/stated_units.h"

#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

struct StatedUnit {
  FileUnit unit;
  std::string place;
  /// It is said of the values, and not merely mentioned.
  bool is_clear = true;
  Field above = {};  ///< the one field that it stands over
};

bool is_unit_label(std::string_view text) {
  const Strings words = words_of(text);
  return !words.empty() && words.size() <= 4 &&
         (contains(words, "uom") || contains(words, "units") || contains(words, "unit") ||
          squashed(text).starts_with("unitofmeasure"));
}

bool is_figure(std::string_view text) {
  return !text.empty() && std::ranges::any_of(text, is_digit) &&
         without_marker(split_unit(text).first).find_first_not_of("0123456789.,$-() ") ==
             std::string_view::npos &&
         !FileUnit::parse(text);
}

std::vector<StatedUnit> units_in_line(const Record& line, const std::string& shown) {
  std::vector<StatedUnit> units;
  const bool has_figure = std::ranges::any_of(line.fields, is_figure);
  for (size_t i = 0; i < line.fields.size(); ++i) {
    const std::string& text = line.fields[i];
    const auto whole = FileUnit::parse(text);
    const auto unit = whole ? whole : FileUnit::within(text);
    if (!unit) continue;
    const bool is_labelled = is_unit_label(text.substr(0, text.find_first_of(":="))) ||
                             (i > 0 && is_unit_label(line.fields[i - 1]));
    const bool is_declared =
        contains(words_of(text), "in") || FileUnit::parse(text.substr(std::min(text.find('('), text.size())));
    const bool is_clear =
        is_labelled || (!has_figure && (is_declared || whole || std::ranges::none_of(text, is_digit)));
    const bool is_over_field =
        whole && !is_labelled && i > 0 && (line.fields[i - 1].empty() || FileUnit::parse(line.fields[i - 1]));
    units.push_back({*unit, fmt::format("{}, row {}, column {}", shown, line.row, i + 1), is_clear,
                     is_over_field ? Field(i) : Field()});
  }
  return units;
}

/// Whether a unit that is said of no column in particular can be this one's.
bool bears_on(const FileUnit& unit, Unit column) {
  return unit.is_kind_of(column) ||
         (!unit.base && (unit.name.starts_with("000") ||
                         (column.dollars == 0 && unit.name.find('/') == std::string::npos)));
}

class UnitSettler {
 public:
  UnitSettler(const Document& document, const std::vector<Record>& first, Layout& layout,
              Diagnostics& diagnostics)
      : reading_{document, layout, diagnostics}, layout_(layout), first_(first) {}

  void run(const std::vector<Record>& titles) {
    for (const Record& title : titles)
      std::ranges::copy(units_in_line(title, reading_.document.shown), std::back_inserter(in_titles_));
    for (const std::string& name :
         {reading_.document.sheet, Path(reading_.document.file_name).stem().string()}) {
      if (const auto unit = FileUnit::within(name); unit && unit->base)
        in_titles_.push_back({*unit, reading_.document.shown + ", by its name", false});
    }
    std::ranges::copy_if(layout_.unread, std::back_inserter(unit_fields_),
                         [&](size_t field) { return holds_units(field); });
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      if (is_read(i)) settle(i);
    }
    for (const ColumnUnit& unit : layout_.units) {
      for (const size_t field : unit.fields) std::erase(layout_.unread, field);
    }
  }

 private:
  bool is_read(size_t column) const {
    return layout_.columns[column] && !layout_.is_constant(layout_.columns[column]) &&
           target_unit(*layout_.table, layout_.table->columns[column]);
  }

  bool holds_units(size_t field) const {
    const std::string name = squashed(layout_.header[field]);
    if (name == "uom" || name.starts_with("unitofmeasure")) return true;
    return std::ranges::any_of(first_, [&](const Record& record) {
      const std::string_view text = text_at(record, field);
      const auto unit = is_row_of_units(record, layout_) || record.fields == layout_.header
                            ? std::nullopt
                            : FileUnit::parse(text);
      return unit && (is_unit_label(layout_.header[field]) ||
                      (unit->base && unit->base != kDollars && text.size() > 2) || text == "kW");
    });
  }

  /// What the column's own heading says, and the row of units under it.
  std::vector<StatedUnit> own_units(size_t index) const {
    const Column& column = layout_.table->columns[index];
    const Unit target = target_unit(*layout_.table, column).value_or(Unit());
    const bool is_across = layout_.across && layout_.across->column == index;
    const size_t field = is_across ? layout_.across->headings[0].field : layout_.columns[index].value_or(0);
    const std::string& heading = layout_.header[field];
    const std::string remark = heading.substr(std::min(heading.find_first_of("(["), heading.size()));
    std::vector<StatedUnit> units;
    const auto add = [&](const std::optional<FileUnit>& unit, uint32_t row, bool is_bracketed) {
      // A price is often headed with just its dollars, or just its MWh.
      const bool is_half = unit && unit->base && unit->exponent == 0 && target.dollars != 0 &&
                           target.megawatts != 0 && !unit->is_kind_of(target);
      if (unit && !is_half &&
          (is_bracketed || unit->is_kind_of(target) || unit->exponent != 0 || !unit->base))
        units.push_back({*unit, reading_.place(row, field)});
    };
    const bool is_our_name =
        squashed(heading.substr(0, heading.size() - remark.size())) == squashed(column.name);
    if (!is_across)
      add(FileUnit::within(is_our_name ? remark : heading), layout_.header_row,
          FileUnit::within(remark).has_value());
    if (!first_.empty() && is_row_of_units(first_[0], layout_))
      add(FileUnit::within(text_at(first_[0], field)), first_[0].row, true);
    for (const StatedUnit& title : in_titles_) {
      if (title.above == field && title.is_clear && !is_across) units.push_back(title);
    }
    return units;
  }

  /// Columns with a unit of their own are left to it, unless all of their kind have one.
  bool stands_apart(size_t index, Unit target) const {
    bool any_lacks = false;
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      const auto other = is_read(i) ? target_unit(*layout_.table, layout_.table->columns[i]) : std::nullopt;
      any_lacks = any_lacks || (FileUnit{other, 0, ""}.is_kind_of(target) && own_units(i).empty());
    }
    return any_lacks && !own_units(index).empty();
  }

  void take_titles(const Column& column, Unit target, std::vector<StatedUnit>& stated,
                   bool is_settled) const {
    std::vector<StatedUnit> said;
    std::ranges::copy_if(in_titles_, std::back_inserter(said), [&](const StatedUnit& title) {
      const bool is_over_other = title.above && std::ranges::count(layout_.columns, title.above) +
                                                        std::ranges::count(layout_.unread, *title.above) >
                                                    0;
      return bears_on(title.unit, target) && !is_over_other;
    });
    const auto has = [&](auto is_wanted) { return std::ranges::any_of(said, is_wanted); };
    if (has([&](const StatedUnit& title) { return title.is_clear && title.unit.base == target; }))
      std::erase_if(said,
                    [&](const StatedUnit& title) { return !title.is_clear || title.unit.base != target; });
    for (const StatedUnit& title : said) {
      if (title.is_clear && (title.unit.base || !is_settled)) stated.push_back(title);
    }
    const auto mention = std::ranges::find_if(
        said, [](const StatedUnit& title) { return title.unit.base && title.unit.exponent != 0; });
    if (is_settled || !stated.empty() || mention == said.end() || is_statement(*layout_.table)) return;
    const std::string ours = column.unit.to_string();
    const std::string theirs =
        mention->unit.name + (mention->unit.is_power() && target == kMegawattHours ? "h" : "");
    const std::string text = fmt::format(
        "{0}: it mentions {1}, and does not say whether {2} is in that. Give --unit {2}={3} or --unit "
        "{2}={4}",
        mention->place, mention->unit.name, column.name, theirs, ours);
    const std::string heading =
        layout_.heading(layout_.columns[static_cast<size_t>(&column - layout_.table->columns.data())]);
    if (layout_.across || squashed(heading) != squashed(column.name) ||
        column.name.find("mw") == std::string::npos)
      ask(either("unit", {column.name + "=" + theirs, column.name + "=" + ours}), "{}.", text);
    reading_.diagnostics.notice("mention",
                                fmt::format("warning: {}. It was read as {}, by its heading", text, ours));
  }

  void settle(size_t index) {
    const Column& column = layout_.table->columns[index];
    const Unit target = target_unit(*layout_.table, column).value_or(Unit());
    const Column described{column.name, column.kind, false, false, target, {}};
    ColumnUnit& result = layout_.units[index];
    std::vector<StatedUnit> stated = own_units(index);
    const bool has_own = !stated.empty();
    const auto chosen = FileUnit::parse(layout_.options.for_column("unit", column.name));
    if (!stands_apart(index, target)) {
      const size_t next = layout_.columns[index].value_or(0) + 1;
      result.fields = unit_fields_.size() > 1 && std::ranges::count(unit_fields_, next) > 0
                          ? std::vector{next}
                          : unit_fields_;
      const bool is_by_row = !result.fields.empty() || (layout_.across && layout_.across->column == index &&
                                                        layout_.across->headings[0].unit);
      if (!(has_own && chosen)) take_titles(column, target, stated, has_own || chosen || is_by_row);
    }
    if (chosen) stated.insert(stated.begin(), {*chosen, "--unit"});
    if (stated.empty()) return;
    const FileUnit& unit = stated[0].unit;
    for (const StatedUnit& other : stated) {
      // --unit can make sense of a label that no rule converts, and of kW for kWh.
      if (other.unit == unit ||
          (other.unit.is_like(unit) &&
           (chosen || converts(other.unit, target, layout_.row_length(), false) || unit.is_energy())) ||
          (chosen && !other.unit.is_kind_of(target)))
        continue;
      if (is_explanatory(*layout_.table, column)) return;
      refuse("{}: it says {}, and {} says {}. {}", other.place, other.unit.name, stated[0].place, unit.name,
             chosen ? fmt::format("Leave out --unit for {}, or check the file.", column.name)
                    : fmt::format("If the second is right, give --unit {}={}.", column.name, unit.name));
    }
    if (is_statement(*layout_.table) && target == kDollars && unit != FileUnit{kDollars, 0, ""})
      refuse(
          "{}: a statement's amounts are in dollars, and it says {}. Ask for one to the cent, or choose "
          "another column.",
          stated[0].place, unit.name);
    if (converts(unit, target, layout_.row_length(), chosen.has_value())) {
      result.fixed = unit;
      result.is_chosen = chosen.has_value();
      if (unit.exponent != 0) layout_.note(fmt::format("unit={}={}", column.name, unit.name));
    } else if (!is_explanatory(*layout_.table, column)) {
      const UnitDoubt doubt = doubt_of(unit, described, layout_.row_length());
      ask(chosen ? Remedies() : doubt.remedies, "{}: {}",
          chosen ? reading_.document.shown + ", by --unit" : stated[0].place, doubt.text);
    }
  }

  Reading reading_;
  Layout& layout_;
  const std::vector<Record>& first_;
  std::vector<StatedUnit> in_titles_;
  std::vector<size_t> unit_fields_;
};

}  // namespace

std::optional<Unit> target_unit(const Table& table, const Column& column) {
  if (is_explanatory(table, column))
    return column.name == "rate" ? kDollars / kMegawattHours : kMegawattHours;
  return column.kind != ColumnKind::number || (column.unit.dollars == 0 && column.unit.megawatts == 0)
             ? std::nullopt
             : std::optional(column.unit);
}

bool is_row_of_units(const Record& record, const Layout& layout) {
  const auto has_figure = [](const std::string& text) {
    return std::ranges::any_of(text, is_digit) && !FileUnit::parse(text);
  };
  if (std::ranges::any_of(record.fields, has_figure) ||
      !contains({"", "et"}, clock_named(text_at(record, layout.leading_time()))))
    return false;
  for (size_t i = 0; i < layout.columns.size(); ++i) {
    const Field field =
        layout.across && layout.across->column == i ? layout.across->headings[0].field : layout.columns[i];
    if (layout.table->columns[i].kind == ColumnKind::number && !text_at(record, field).empty()) return true;
  }
  return false;
}

void settle_units(const Document& document, const std::vector<Record>& titles,
                  const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics) {
  UnitSettler(document, first, layout, diagnostics).run(titles);
  if (!layout.across || first.empty() || !is_row_of_units(first[0], layout)) return;
  for (Across::Heading& heading : layout.across->headings) {
    if (!heading.unit) heading.unit = FileUnit::within(text_at(first[0], heading.field));
  }
}

void check_remark(const Record& remark, const Reading& reading) {
  const Layout& layout = reading.layout;
  for (const StatedUnit& stated : units_in_line(remark, reading.document.shown)) {
    for (size_t i = 0; i < layout.units.size() && stated.is_clear && stated.unit.exponent != 0; ++i) {
      const Column& column = layout.table->columns[i];
      const ColumnUnit& unit = layout.units[i];
      if (!layout.columns[i] || layout.is_constant(layout.columns[i]) ||
          !stated.unit.is_kind_of(column.unit) || unit.fixed || !unit.fields.empty() ||
          (layout.across && layout.across->headings[0].unit))
        continue;
      reading.diagnostics.problem(
          fmt::format("{0}: this remark says {1}, and {2} would be read in {3}. Give --unit {2}={1} or "
                      "--unit {2}={3}.",
                      stated.place, stated.unit.name, column.name, column.unit.to_string()),
          either("unit",
                 {column.name + "=" + stated.unit.name, column.name + "=" + column.unit.to_string()}));
    }
  }
}

}  // namespace tieout::inputs
