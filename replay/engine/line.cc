#include "replay/engine/line.h"

namespace tieout {

LineId LineId::parse(std::string_view text, const Calendar& calendar) {
  const size_t first = text.find('/');
  const size_t last = text.rfind('/');
  if (first == last)
    refuse(
        "\"{}\" is not a line. Write CHARGE/SUBJECT/START, as in the first column of `tieout replay --format "
        "csv`.",
        text);
  return {std::string(text.substr(0, first)), std::string(text.substr(first + 1, last - first - 1)),
          parse_hour(text.substr(last + 1), calendar)};
}

}  // namespace tieout
