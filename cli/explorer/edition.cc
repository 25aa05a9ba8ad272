#include "cli/explorer/edition.h"

#include <sys/stat.h>

#include "cli/options/options.h"

namespace tieout::explorer {
namespace {

/// Each file's name, size and time of change, which unlike the time of writing cannot be set back.
std::set<std::string> states_of_files(const Path& folder) {
  std::set<std::string> states;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator
           entry(folder, std::filesystem::directory_options::follow_directory_symlink, error),
       end;
       !error && entry != end; entry.increment(error)) {
    struct stat file{};
    ::stat(entry->path().c_str(), &file);
    states.insert(fmt::format("{} {} {} {}.{}", entry->path().string(), file.st_ino, file.st_size,
                              file.st_ctim.tv_sec, file.st_ctim.tv_nsec));
  }
  return states;
}

}  // namespace

std::shared_ptr<const Edition> Editions::current() {
  const std::scoped_lock lock(mutex_);
  std::set<std::string> files = states_of_files(cli::ledger_path(args_));
  if (!current_ || files != files_) {
    current_.reset();
    current_ = std::make_shared<const Edition>(args_, ++count_);
    files_ = std::move(files);
  }
  return current_;
}

}  // namespace tieout::explorer
