#pragma once
// The events that say what inputs mean and how they are settled. schemas/event.capnp describes each field.

#include "ledger/format/event.h"
#include "replay/core/calendar.h"
#include "replay/core/table.h"

namespace tieout {

struct RuleText {
  std::string text;
  uint32_t number = 0;
  int language = 1;  ///< only for encoding, as it decides the format
};
struct Withdrawal {
  uint64_t version = 0;
  bool unopposed = false;
};

struct Ending {
  std::string rule;
  Day last;
};
struct Requirement {
  std::string rule;
  Strings approvers;
};
struct Approval {
  uint64_t subject = 0;
};

Bytes encode(const Calendar& calendar);
Bytes encode(const Table& table);
Bytes encode(const RuleText& rule);
Bytes encode(const Withdrawal& withdrawal);
Bytes encode(const Ending& ending);
Bytes encode(const Requirement& requirement);
Bytes encode(const Approval& approval);

Calendar decode_calendar(const EventView& event);
Table decode_table(const EventView& event);
RuleText decode_rule(const EventView& event);
Withdrawal decode_withdrawal(const EventView& event);
Ending decode_ending(const EventView& event);
Requirement decode_requirement(const EventView& event);
Approval decode_approval(const EventView& event);

}  // namespace tieout
