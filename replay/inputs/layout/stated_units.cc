#include "replay/inputs/layout/stated_units.h"

#include <algorithm>

#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/layout/unit_remarks.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

using Weight = StatedUnit::Weight;

/// Whether a unit that is said of no column in particular can be this one's.
bool bears_on(const FileUnit& unit, Unit column) {
  return unit.is_kind_of(column) ||
         (!unit.base && (contains({"000", "thousand", "million"}, unit.name) ||
                         (column.dollars == 0 && unit.name.find('/') == std::string::npos)));
}

class UnitSettler {
 public:
  UnitSettler(const Document& document, std::span<const Record> first, Layout& layout,
              Diagnostics& diagnostics)
      : context_{document, layout, diagnostics}, layout_(layout), table_(*layout.table) {
    if (!first.empty() && is_row_of_units(first[0], layout)) row_of_units_ = first.data();
    unit_fields_ = unit_fields_of(layout, first.subspan(row_of_units_ != nullptr ? 1 : 0));
  }

  void run(const std::vector<Record>& titles) {
    if (layout_.is_users()) take_remarks(titles);
    for (size_t i = 0; layout_.across && i < layout_.across->headings.size(); ++i) {
      Across::Heading& heading = layout_.across->headings[i];
      if (const std::vector<StatedUnit> units = units_beside(heading.field); !heading.unit && !units.empty())
        heading.unit = units[0].unit;
    }
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      if (is_read(i)) settle(i);
    }
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      if (is_read(i)) require_said_of_each(i);
      for (const size_t field : layout_.units[i].fields) std::erase(layout_.unread, field);
    }
  }

 private:
  bool is_read(size_t column) const {
    return layout_.columns[column] && !layout_.is_constant(layout_.columns[column]) &&
           target_unit(table_, table_.columns[column]);
  }
  bool is_across(size_t column) const { return layout_.across && layout_.across->column == column; }
  Unit target_of(size_t column) const { return target_unit(table_, table_.columns[column]).value_or(Unit()); }
  /// Whether values in that unit would have to be scaled.
  bool differs_in_scale(const FileUnit& unit, size_t column) const {
    return unit.exponent != table_.columns[column].unit.exponent();
  }
  bool are_of_a_kind(size_t a, size_t b) const {
    return a != b && is_read(b) && FileUnit{target_of(a), 0, ""}.is_kind_of(target_of(b));
  }
  bool has_our_name(size_t column) const {
    const std::string heading = layout_.heading(layout_.columns[column]);
    return !is_across(column) &&
           squashed(heading.substr(0, heading.find_first_of("(["))) == squashed(table_.columns[column].name);
  }

  void take_remarks(const std::vector<Record>& titles) {
    const Document& document = context_.document;
    for (const Record& title : titles)
      std::ranges::copy(units_in_line(title, document.shown), std::back_inserter(in_titles_));
    for (const std::string& name : {document.sheet, Path(document.file_name).stem().string()}) {
      if (const auto unit = FileUnit::within(name); unit && unit->base)
        in_titles_.push_back({*unit, document.shown + ", by its name", Weight::mentioned});
    }
  }

  /// Right above or below a heading.
  std::vector<StatedUnit> units_beside(size_t field) const {
    std::vector<StatedUnit> units;
    if (const auto unit =
            row_of_units_ != nullptr ? FileUnit::within(text_at(*row_of_units_, field)) : std::nullopt)
      units.push_back({*unit, context_.place(row_of_units_->row, field)});
    std::ranges::copy_if(in_titles_, std::back_inserter(units),
                         [&](const StatedUnit& title) { return title.above == field; });
    return units;
  }

  std::vector<StatedUnit> own_units(size_t index) const {
    if (is_across(index) || !layout_.is_users()) return {};
    const Unit target = target_of(index);
    const size_t field = layout_.columns[index].value_or(0);
    const std::string& heading = layout_.header[field];
    const std::string remark = heading.substr(std::min(heading.find_first_of("(["), heading.size()));
    std::vector<StatedUnit> units = units_beside(field);
    const auto unit = FileUnit::within(has_our_name(index) ? remark : heading);
    if (unit && (FileUnit::within(remark) || unit->is_kind_of(target) || unit->exponent != 0 || !unit->base))
      units.insert(units.begin(), {*unit, context_.place(layout_.header_row, field)});
    // A price is often headed with just its dollars, or just its MWh.
    std::erase_if(units, [&](const StatedUnit& one) {
      return one.unit.base && one.unit.exponent == 0 && one.unit.base->months == 0 &&
             (target.months == 0 || one.unit.base == kDollars) && target.dollars != 0 &&
             target.megawatts != 0 && !one.unit.is_kind_of(target);
    });
    return units;
  }

  /// Columns with a unit of their own are left to it, unless all of their kind have one.
  bool stands_apart(size_t index) const {
    for (size_t i = 0; i < layout_.columns.size() && !own_units(index).empty(); ++i) {
      if (are_of_a_kind(index, i) && own_units(i).empty()) return true;
    }
    return false;
  }

  [[noreturn]] void ask_unit(size_t index, const std::string& doubt, const FileUnit& unit) const {
    const std::string& name = table_.columns[index].name;
    const std::string theirs =
        name + "=" + unit.name + (unit.is_power() && target_of(index) == kMegawattHours ? "h" : "");
    const std::string ours = name + "=" + table_.columns[index].unit.to_string();
    ask(either("unit", {theirs, ours}),
        "{}, and does not say whether {} is in that. Give --unit {} or --unit {}.", doubt, name, theirs,
        ours);
  }

  bool is_named_for(const UnitField& units, size_t field) const {
    const Strings words = words_of(layout_.heading(field));
    return !units.owner.empty() &&
           std::ranges::all_of(units.owner, [&](const std::string& word) { return contains(words, word); });
  }

  std::vector<size_t> fields_for(size_t index, bool is_settled) const {
    const size_t own = layout_.columns[index].value_or(0);
    for (const UnitField& units : unit_fields_) {
      if (is_named_for(units, own) || (units.field == own + 1 && units.is_general && unit_fields_.size() > 1))
        return {units.field};
    }
    std::vector<size_t> fields;
    for (const UnitField& units : unit_fields_) {
      bool is_anothers = false;
      for (size_t field = 0; field < layout_.header.size(); ++field)
        is_anothers = is_anothers || (field != units.field && is_named_for(units, field));
      if (is_anothers) continue;
      if (units.is_general) fields.push_back(units.field);
      if (!units.is_general && !is_settled && differs_in_scale(units.first, index) &&
          units.first.is_kind_of(target_of(index)) && !table_.is_statement())
        ask_unit(
            index,
            fmt::format("{}: it holds {}", context_.place(layout_.header_row, units.field), units.first.name),
            units.first);
    }
    return fields;
  }

  void take_titles(size_t index, std::vector<StatedUnit>& stated, bool is_settled, bool is_chosen) const {
    const Unit target = target_of(index);
    std::vector<StatedUnit> said;
    std::ranges::copy_if(in_titles_, std::back_inserter(said), [&](const StatedUnit& title) {
      return bears_on(title.unit, target) &&
             (!title.above || layout_.heading(title.above) == std::to_string(*title.above + 1)) &&
             (!is_chosen || title.weight == Weight::labelled);
    });
    const auto is_exact = [&](const StatedUnit& title) {
      return title.weight != Weight::mentioned && title.unit.base == target;
    };
    if (std::ranges::any_of(said, is_exact)) std::erase_if(said, std::not_fn(is_exact));
    std::ranges::copy_if(said, std::back_inserter(stated), [&](const StatedUnit& title) {
      return title.weight != Weight::mentioned && (title.unit.base || !is_settled);
    });
    const auto mention = std::ranges::find_if(said, [&](const StatedUnit& title) {
      return title.unit.base && differs_in_scale(title.unit, index);
    });
    if (is_settled || !stated.empty() || mention == said.end() || table_.is_statement()) return;
    const std::string doubt = fmt::format("{}: it mentions {}", mention->place, mention->unit.name);
    if (!has_our_name(index)) ask_unit(index, doubt, mention->unit);
    context_.diagnostics.notice(
        "mention", fmt::format("warning: {}. {} was read as {}, by its heading; --unit says otherwise", doubt,
                               table_.columns[index].name, table_.columns[index].unit.to_string()));
  }

  void settle(size_t index) {
    const Column& column = table_.columns[index];
    ColumnUnit& result = layout_.units[index];
    std::vector<StatedUnit> stated = own_units(index);
    const auto chosen =
        FileUnit::parse(layout_.is_users() ? layout_.options.for_column("unit", column.name) : "");
    const bool is_by_heading = !stated.empty() || (is_across(index) && layout_.across->headings[0].unit);
    if (!stands_apart(index)) {
      result.fields = fields_for(index, is_by_heading || chosen);
      const bool is_settled = is_by_heading || chosen || !result.fields.empty();
      // A total across the page is in its values' unit, unless they have their own.
      const auto of_total = is_across(index) && layout_.across->total
                                ? FileUnit::within(layout_.heading(layout_.across->total))
                                : std::nullopt;
      if (!(is_by_heading && chosen)) take_titles(index, stated, is_settled || of_total, chosen.has_value());
      if (of_total && !is_settled && stated.empty() && of_total->is_kind_of(target_of(index)))
        stated.push_back({*of_total, context_.place(layout_.header_row, layout_.across->total)});
    }
    if (chosen) stated.insert(stated.begin(), {*chosen, "--unit"});
    if (!stated.empty() && do_agree(index, stated, chosen.has_value()))
      fix(index, stated[0], chosen.has_value());
  }

  bool do_agree(size_t index, const std::vector<StatedUnit>& stated, bool is_chosen) const {
    const Column& column = table_.columns[index];
    const FileUnit& unit = stated[0].unit;
    for (const StatedUnit& other : stated) {
      // --unit can make sense of a label that no rule converts, and of kW for kWh.
      if (other.unit == unit || (is_chosen && !other.unit.is_kind_of(target_of(index))) ||
          (other.unit.is_like(unit) && (is_chosen || unit.is_energy() ||
                                        converts(other.unit, target_of(index), layout_.row_length(), false))))
        continue;
      if (is_explanatory(table_, column)) return false;
      refuse("{}: it says {}, and {} says {}. {}", other.place, other.unit.name, stated[0].place, unit.name,
             is_chosen ? fmt::format("Leave out --unit for {}, or check the file.", column.name)
                       : fmt::format("If the second is right, give --unit {}={}.", column.name, unit.name));
    }
    return true;
  }

  void fix(size_t index, const StatedUnit& stated, bool is_chosen) {
    const Column& column = table_.columns[index];
    const Unit target = target_of(index);
    const FileUnit& unit = stated.unit;
    if (table_.is_statement() && target == kDollars && unit != FileUnit{kDollars, 0, ""})
      refuse(
          "{}: a statement's amounts are in dollars, and it says {}. Ask for one to the cent, or choose "
          "another column.",
          stated.place, unit.name);
    if (converts(unit, target, layout_.row_length(), is_chosen)) {
      layout_.units[index].fixed = unit;
      layout_.units[index].is_chosen = is_chosen;
      if (differs_in_scale(unit, index)) layout_.note(fmt::format("unit={}={}", column.name, unit.name));
    } else if (!is_explanatory(table_, column)) {
      const UnitDoubt doubt = doubt_of(unit, column, layout_.row_length());
      ask(is_chosen ? Remedies() : doubt.remedies, "{}: {}",
          is_chosen ? context_.document.shown + ", by --unit" : stated.place, doubt.text);
    }
  }

  /// A unit that is written once, over or in the first of several columns, may be meant for all.
  void require_said_of_each(size_t index) const {
    const ColumnUnit& own = layout_.units[index];
    if (own.fixed || !own.fields.empty() || is_across(index) || table_.is_statement()) return;
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      const std::optional<FileUnit>& other = layout_.units[i].fixed;
      if (!are_of_a_kind(index, i) || !other || !differs_in_scale(*other, index) || is_across(i)) continue;
      const bool says_its_unit =
          has_our_name(index) &&
          table_.columns[index].name.find(table_.columns[index].unit.kilowatts != 0 ? "kw" : "mw") !=
              std::string::npos;
      if (!says_its_unit || !units_beside(layout_.columns[i].value_or(0)).empty())
        ask_unit(
            index,
            fmt::format("{}: it has {} for {}", context_.place(layout_.header_row, layout_.columns[index]),
                        other->name, table_.columns[i].name),
            *other);
    }
  }

  ReadContext context_;
  Layout& layout_;
  const Table& table_;
  const Record* row_of_units_ = nullptr;
  std::vector<StatedUnit> in_titles_;
  std::vector<UnitField> unit_fields_;
};

}  // namespace

std::optional<Unit> target_unit(const Table& table, const Column& column) {
  if (is_explanatory(table, column))
    return column.name == "rate" ? kDollars / kMegawattHours : kMegawattHours;
  const Unit unit = column.unit.in_megawatts();
  return column.kind != ColumnKind::number || (unit.dollars == 0 && unit.megawatts == 0)
             ? std::nullopt
             : std::optional(unit);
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
}

void check_unit_remark(const Record& remark, const ReadContext& context) {
  const Layout& layout = context.layout;
  for (const StatedUnit& stated : units_in_line(remark, context.document.shown)) {
    for (size_t i = 0; i < layout.units.size() && stated.weight != Weight::mentioned; ++i) {
      const Column& column = layout.table->columns[i];
      const ColumnUnit& unit = layout.units[i];
      if (!layout.columns[i] || layout.is_constant(layout.columns[i]) ||
          !stated.unit.is_kind_of(column.unit) || stated.unit.exponent == column.unit.exponent() ||
          unit.fixed || !unit.fields.empty() || (layout.across && layout.across->headings[0].unit))
        continue;
      context.diagnostics.problem(
          fmt::format("{0}: this remark says {1}, and {2} would be read in {3}. Give --unit {2}={1} or "
                      "--unit {2}={3}.",
                      stated.place, stated.unit.name, column.name, column.unit.to_string()),
          either("unit",
                 {column.name + "=" + stated.unit.name, column.name + "=" + column.unit.to_string()}));
    }
  }
}

}  // namespace tieout::inputs
