#include "ledger/base/heartbeat.h"

namespace tieout {
namespace {

void (*current_listener)() = nullptr;

}  // namespace

void set_heartbeat(void (*listener)()) { current_listener = listener; }

void heartbeat() {
  if (current_listener != nullptr) current_listener();
}

}  // namespace tieout
