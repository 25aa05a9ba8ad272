#include "cli/books/out_file.h"

#include "cli/options/options.h"
#include "cli/output/written.h"

namespace tieout::cli {

evidence::Reproduction reproduction_of(const Args& args, const TrustedLedger& ledger, const Command& command,
                                       const std::string& out) {
  const uint64_t head = args.has("--head") ? count_of_option(args, "--head") : ledger.size();
  if (ledger.commit_ending_at(head) == nullptr)
    refuse("--head {}: no commit ends there. `tieout log` lists those that do.", head);
  Strings words{command.name};
  for (const Option& option : command.options) {
    if (option.name == "--head" || option.name == "--out") continue;
    for (const std::string& value : args.all(option.name)) {
      if (!option.is_argument()) words.push_back(option.name);
      if (option.is_argument() || !option.value.empty()) words.push_back(value);
    }
  }
  words.insert(words.end(), {"--head", std::to_string(head), "--out", out});
  return {ledger, head, words, ledger.doubts()};
}

void write_out(const Args& args, std::string_view extension, ByteView bytes) {
  const Path path = args.get("--out");
  if (path == kStandardOutput) {
    if (terminal_width()) refuse("a file's bytes are not sent to a terminal. Give --out a file's name.");
    print(bytes);
    return;
  }

  if (const std::string given = lower_case(path.extension().string());
      given != extension &&
      contains({".csv", ".docx", ".html", ".json", ".pdf", ".xls", ".xlsx", ".zip"}, given)) {
    refuse("this command writes no {} file. Give --out {}.", given,
           Path(path).replace_extension(extension).string());
  }
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    refuse("{} is a folder. Give --out a file's name.", path.string());
  if (std::filesystem::is_other(path, ignored))
    refuse("{} is not a plain file. Give --out a file's name.", path.string());
  if (std::filesystem::exists(path, ignored)) {
    // An earlier output may be replaced; a key or an input that was named by mistake may not.
    constexpr size_t kKindBytes = 4;
    Bytes start;
    File::open(path).read_at(0, kKindBytes, start);
    if (!start.empty() && !bytes.starts_with(start))
      refuse("{} exists, and is another kind of file. Choose another --out, or remove it.", path.string());
  }
  replace_file(path, bytes);
  note_written(path.string() + " is written");
}

void report_written(const Args& args, std::string_view sentence, const Facts& facts) {
  if (args.get("--out") != kStandardOutput) print_record(format_of(args), sentence, facts);
}

}  // namespace tieout::cli
