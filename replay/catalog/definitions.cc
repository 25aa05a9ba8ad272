#include "replay/catalog/definitions.h"

#include "ledger/format/codec.h"

namespace tieout {

using schema::Event;
using schema::TableDefinition;

Bytes encode(const Calendar& calendar) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initCalendar();
    out.setZone(codec::text(calendar.zone()));
    out.setEnd(calendar.end().seconds);
    auto changes = out.initChanges(codec::count(calendar.changes()));
    for (unsigned i = 0; i < changes.size(); ++i) {
      changes[i].setAt(calendar.changes()[i].at.seconds);
      changes[i].setOffset(calendar.changes()[i].offset);
    }
  });
}

Calendar decode_calendar(const EventView& event) {
  return codec::decode(event, Kind::calendar, [](Event::Reader root) {
    const auto in = root.getCalendar();
    std::vector<Calendar::Change> changes;
    for (const auto change : in.getChanges()) changes.push_back({{change.getAt()}, change.getOffset()});
    return codec::present(Calendar::make(codec::string(in.getZone()), changes, {in.getEnd()}));
  });
}

Bytes encode(const Table& table) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initTable();
    out.setName(codec::text(table.name));
    out.setGrain(static_cast<TableDefinition::Grain>(table.grain));
    auto columns = out.initColumns(codec::count(table.columns));
    for (unsigned i = 0; i < columns.size(); ++i) {
      const Column& column = table.columns[i];
      columns[i].setName(codec::text(column.name));
      columns[i].setKind(static_cast<TableDefinition::Kind>(column.kind));
      columns[i].setKey(column.key);
      columns[i].setOptional(column.optional);
      columns[i].setDollars(static_cast<int8_t>(column.unit.dollars));
      columns[i].setMegawatts(static_cast<int8_t>(column.unit.megawatts));
      columns[i].setHours(static_cast<int8_t>(column.unit.hours));
      columns[i].setKilowatts(static_cast<int8_t>(column.unit.kilowatts));
      columns[i].setMonths(static_cast<int8_t>(column.unit.months));
      columns[i].setRole(static_cast<TableDefinition::Role>(column.role));
      if (!column.unit.is_of_first_format() || column.role != Column::Role::plain) event.setFormat(2);
      codec::fill(columns[i].initChoices(codec::count(column.choices)), column.choices);
    }
  });
}

Table decode_table(const EventView& event) {
  return codec::decode(event, Kind::table, [&](Event::Reader root) {
    const auto in = root.getTable();
    Table table{codec::string(in.getName()), static_cast<Grain>(in.getGrain()), {}, event.position};
    bool sound = in.getGrain() <= TableDefinition::Grain::EFFECTIVE && stream::is_table(table.name) &&
                 !stream::is_statement_rows(table.name);
    for (const auto column : in.getColumns()) {
      const bool key_fits = column.getKind() == TableDefinition::Kind::TEXT && table.value_count() == 0;
      sound = sound && column.getKind() <= TableDefinition::Kind::DATE && (!column.getKey() || key_fits);
      if (!sound || table.columns.size() == kMaxColumns) throw codec::Malformed();
      table.columns.push_back({codec::string(column.getName()),
                               static_cast<ColumnKind>(column.getKind()),
                               column.getKey(),
                               column.getOptional(),
                               {column.getDollars(), column.getMegawatts(), column.getHours()},
                               codec::strings(column.getChoices())});
      if (root.getFormat() < 2) continue;
      if (column.getRole() > TableDefinition::Role::CONTINUATION) throw codec::Malformed();
      Column& added = table.columns.back();
      added.unit = added.unit * Unit{.kilowatts = column.getKilowatts(), .months = column.getMonths()};
      added.role = static_cast<Column::Role>(column.getRole());
    }
    if (table.columns.empty() || !table.has_sound_roles()) throw codec::Malformed();
    return table;
  });
}

Bytes encode(const RuleText& rule) {
  return codec::encode([&](Event::Builder event) {
    if (rule.language > 1) event.setFormat(2);
    auto out = event.initRule();
    out.setText(codec::text(rule.text));
    out.setNumber(rule.number);
  });
}

RuleText decode_rule(const EventView& event) {
  return codec::decode(event, Kind::rule, [](Event::Reader root) {
    return RuleText{codec::string(root.getRule().getText()), root.getRule().getNumber()};
  });
}

Bytes encode(const Withdrawal& withdrawal) {
  return codec::encode([&](Event::Builder event) {
    if (withdrawal.unopposed) event.setFormat(2);
    auto out = event.initWithdrawal();
    out.setVersion(withdrawal.version);
    out.setUnopposed(withdrawal.unopposed);
  });
}

Withdrawal decode_withdrawal(const EventView& event) {
  return codec::decode(event, Kind::withdrawal, [](Event::Reader root) {
    const auto in = root.getWithdrawal();
    return Withdrawal{in.getVersion(), root.getFormat() >= 2 && in.getUnopposed()};
  });
}

Bytes encode(const Ending& ending) {
  return codec::encode([&](Event::Builder event) {
    event.setFormat(2);
    auto out = event.initEnding();
    out.setRule(codec::text(ending.rule));
    out.setLast(ending.last.number);
  });
}

Ending decode_ending(const EventView& event) {
  return codec::decode(event, Kind::ending, [](Event::Reader root) {
    const Ending ending{codec::string(root.getEnding().getRule()), {root.getEnding().getLast()}};
    if (ending.last < Day::first() || ending.last > Day::last()) throw codec::Malformed();
    return ending;
  });
}

Bytes encode(const Requirement& requirement) {
  return codec::encode([&](Event::Builder event) {
    auto out = event.initRequirement();
    out.setRule(codec::text(requirement.rule));
    codec::fill(out.initApprovers(codec::count(requirement.approvers)), requirement.approvers);
  });
}

Requirement decode_requirement(const EventView& event) {
  return codec::decode(event, Kind::requirement, [](Event::Reader root) {
    const auto in = root.getRequirement();
    return Requirement{codec::string(in.getRule()), codec::strings(in.getApprovers())};
  });
}

Bytes encode(const Approval& approval) {
  return codec::encode([&](Event::Builder event) { event.initApproval().setSubject(approval.subject); });
}

Approval decode_approval(const EventView& event) {
  return codec::decode(event, Kind::approval,
                       [](Event::Reader root) { return Approval{root.getApproval().getSubject()}; });
}

}  // namespace tieout
