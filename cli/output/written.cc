#include "cli/output/written.h"

namespace tieout::cli {
namespace {

std::string& last_written() {
  static std::string what;
  return what;
}

}  // namespace

void note_written(std::string what) { last_written() = std::move(what); }

const std::string& written_so_far() { return last_written(); }

}  // namespace tieout::cli
