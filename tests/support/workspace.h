#pragma once
// Running the built program, as a user would, in a scratch folder.

#include <gmock/gmock.h>

#include <map>

#include "ledger/base/files.h"
#include "ledger/base/text.h"

namespace tieout::test {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

/// The built `tieout`.
Path program();

struct Outcome {
  int status = 0;  ///< 128 and up for a signal
  std::string out;
  std::string err;
};

using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> parse_csv(const std::string& text);
/// Each row as the named columns with spaces between them.
Strings columns(const std::string& csv, const Strings& names);

/// A folder that is removed at the end. Commands run in it with TIEOUT_LEDGER=books and TIEOUT_KEY=root.key.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  Path path(const Path& name = "") const { return folder_ / name; }
  /// Makes its folders, and replaces what is there.
  void write(const Path& name, std::string_view bytes) const;
  std::string read(const Path& name) const;

  /// A line for bash, with `tieout` on the PATH and $SOURCE at the top of the source tree.
  Outcome run(const std::string& command) const;
  /// Each fails the test unless the status is 0, 1 or 2 in turn. The first gives standard output, the others
  /// standard error.
  std::string ok(const std::string& command) const { return expect(0, command).out; }
  std::string failed(const std::string& command) const { return expect(1, command).err; }
  std::string refused(const std::string& command) const { return expect(2, command).err; }
  Outcome expect(int status, const std::string& command) const;

  /// Makes root.key and an empty ledger, example.com/books.
  void init() const;
  /// The same as release 1.0 made it: in format 1, and with that release's rules.
  void init_as_first_release() const;
  /// init(), then ingests fixtures/demo, which covers kDemoPeriod.
  void init_with_demo() const;
  uint64_t ledger_size() const;

 private:
  Path folder_;
};

inline constexpr const char* kDemoPeriod = "2010-11-06..2010-11-08";

}  // namespace tieout::test
