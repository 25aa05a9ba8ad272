#include "cli/books/committing.h"

#include <ctime>
#include "cli/options/options.h"
#include "cli/output/written.h"

namespace tieout::cli {

int64_t posix_now() { return std::time(nullptr); }

uint64_t commit(Writer& writer, const Reason& reason) {
  const Receipt receipt = writer.commit(reason, posix_now());
  note_written(fmt::format("the commit is signed and recorded, as `tieout log` shows at {}. Do not repeat it",
                           count_of(receipt.size, "event")));
  notices(receipt.warnings);
  return receipt.size;
}

Exit commit_and_report(const Args& args, Writer& writer, const std::string& command, const std::string& what,
                       const Strings& options) {
  const uint64_t size = commit(writer, {command, text_of_option(args, "--reason"), options});
  print_record(format_of(args), fmt::format("{}. The ledger now has {}.", what, count_of(size, "event")),
               {{"result", what}, {"as_of", std::to_string(size)}});
  return Exit::done;
}

}  // namespace tieout::cli
