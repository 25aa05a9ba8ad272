#include "cli/options/mapping_options.h"

#include "cli/options/file_options.h"
#include "ledger/proof/note.h"
#include "replay/inputs/grid/encoding.h"

namespace tieout::cli {

OptionList mapping_options() {
  return {{"--map", "FILE", "Lines of `column`, `charge` or `subject`, then OURS=THEIRS"},
          {"--charge", "OURS=THEIRS", "Their code for one of our charges, or for several with + between them",
           Option::repeated}};
}

Mapping mapping_of(const Args& args) {
  Mapping mapping;
  const auto add = [&](std::string_view line, std::string_view place) {
    if (!mapping.add(line))
      refuse("{}: \"{}\" is not a mapping. Write column, charge or subject, then OURS=THEIRS.", place, line);
  };
  for (const std::string& column : args.all("--column")) add("column " + column, "--column");
  for (const std::string& charge : args.all("--charge")) add("charge " + charge, "--charge");
  const std::string text = args.has("--map") ? inputs::read_text(args.get("--map"), kMaxNoteBytes) : "";
  size_t row = 0;
  for (const std::string_view line : split(text, '\n')) {
    const std::string place = fmt::format("{}, row {}", args.get("--map"), ++row);
    if (!trim(line).empty() && !trim(line).starts_with('#'))
      add(replace_all(replace_all(trim(line), "\t", " "), "\u00A0", " "), place);
  }
  return mapping;
}

Option monthly_option() {
  return {"--monthly", "",
          "In a statement, a date alone stands for its month, as a spreadsheet saves 2010-11"};
}

OptionList statement_file_options() {
  return file_options({"table", "duplicates", "complete", "names-as-written", "congestion", "gaps"});
}

}  // namespace tieout::cli
