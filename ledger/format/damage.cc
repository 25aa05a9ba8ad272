#include "ledger/format/damage.h"
#include "ledger/base/text.h"

namespace tieout {
namespace {

std::string_view name_of(Fault fault) {
  switch (fault) {
    case Fault::storage: return "unreadable storage";
    case Fault::missing_events: return "missing events";
    case Fault::changed_event: return "changed event";
    case Fault::malformed_event: return "malformed event";
    case Fault::stray_record: return "added record";
    case Fault::wrong_block_list: return "wrong block list";
    case Fault::bad_seal: return "bad seal";
    case Fault::bad_signature: return "bad signature";
    case Fault::not_authorised: return "not authorised";
    case Fault::bad_source: return "bad source file";
    case Fault::bad_cache: return "bad tree cache";
  }
  return "";
}

}  // namespace

Damage::Damage(uint64_t event, Fault fault, const std::string& detail)
    : CheckFailure(fmt::format("event {}: {}: {}", event, name_of(fault), detail)),
      event_(event),
      fault_(fault),
      detail_(std::make_shared<std::string>(detail)) {}

Damage::Damage(Fault fault, const std::string& detail)
    : CheckFailure(fmt::format("{}: {}", name_of(fault), detail)),
      event_(0),
      fault_(fault),
      detail_(std::make_shared<std::string>(detail)) {}

void written_by_newer_version(std::string_view what) {
  refuse("{} was written by a newer version of Tieout. Install a later release to read it.", what);
}

void refuse_later_format(std::string_view text, std::string_view prefix, uint64_t latest,
                         std::string_view what) {
  const std::string_view line = text.substr(0, text.find('\n'));
  if (!line.starts_with(prefix)) return;
  const std::string_view rest = trim(line.substr(prefix.size()));
  if (parse_count(rest.substr(0, rest.find_first_of(" \t"))) > latest) written_by_newer_version(what);
}

}  // namespace tieout
