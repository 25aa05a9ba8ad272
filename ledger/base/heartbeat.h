#pragma once

namespace tieout {

/// Has every Pipeline call `listener` before each item, so that a program can show that it is at work. It may
/// be called on any thread. Set it before any pipeline runs.
void set_heartbeat(void (*listener)());
void heartbeat();

}  // namespace tieout
