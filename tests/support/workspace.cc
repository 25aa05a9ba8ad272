#include "tests/support/workspace.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "replay/catalog/changes.h"
#include "replay/inputs/grid/csv.h"

namespace tieout::test {

Path program() { return TIEOUT_PROGRAM; }

std::vector<CsvRow> parse_csv(const std::string& text) {
  const Content content = Content::of(text);
  inputs::CsvReader reader(content, ',', {});
  inputs::Record header;
  reader.next(header);
  std::vector<CsvRow> rows;
  for (inputs::Record record; reader.next(record);) {
    CsvRow& row = rows.emplace_back();
    for (size_t i = 0; i < header.fields.size(); ++i) row[header.fields[i]] = record.fields.at(i);
  }
  return rows;
}

Strings columns(const std::string& csv, const Strings& names) {
  Strings lines;
  for (const CsvRow& row : parse_csv(csv)) {
    Strings values;
    for (const std::string& name : names) values.push_back(row.at(name));
    lines.push_back(join(values, " "));
  }
  return lines;
}

Workspace::Workspace() {
  std::string pattern = (std::filesystem::temp_directory_path() / "tieout-test-XXXXXX").string();
  if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  folder_ = Path(pattern) / "work";
  std::filesystem::create_directory(folder_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_.parent_path(), ignored);
}

void Workspace::write(const Path& name, std::string_view bytes) const {
  std::filesystem::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << bytes;
}

std::string Workspace::read(const Path& name) const { return read_file(path(name), SIZE_MAX / 2); }

Outcome Workspace::run(const std::string& command) const {
  std::string script = fmt::format(
      "cd '{}' && exec </dev/null >../out 2>../err && set -o pipefail && unset TIEOUT_PASSPHRASE "
      "TIEOUT_TRUST TIEOUT_SIGN_COMMAND SSH_AUTH_SOCK && "
      "export PATH='{}':$PATH SOURCE='{}' TIEOUT_LEDGER=books TIEOUT_KEY=root.key || exit 99\n{}",
      folder_.string(), program().parent_path().string(), TIEOUT_SOURCE, command);
  std::string shell = "bash";
  std::string flag = "-c";
  const std::array<char*, 4> words{shell.data(), flag.data(), script.data(), nullptr};
  pid_t child = 0;
  int status = 0;
  if (::posix_spawnp(&child, "bash", nullptr, nullptr, words.data(), environ) != 0 ||
      ::waitpid(child, &status, 0) != child) {
    throw std::runtime_error("cannot run bash");
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"), read("../err")};
}

Outcome Workspace::expect(int status, const std::string& command) const {
  Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, status) << command << "\n" << outcome.out.substr(0, 2000) << outcome.err;
  return outcome;
}

void Workspace::init() const { ok("tieout keygen --out root.key && tieout init --origin example.com/books"); }

void Workspace::init_as_first_release() const {
  ok("tieout keygen --out root.key && cp -r \"$SOURCE/fixtures/format-1/ledger\" ../first");
  const Ledger first(path("../first"));
  const Catalog catalog(Snapshot(first, first.commits()[0].end()));
  RuleTexts rules;
  for (const RuleVersion& version : catalog.versions()) rules.push_back(version.syntax);
  Writer writer(path("books"), {PrivateKey::from_pem(read("root.key"), {}).value()}, "example.com/books",
                "root");
  stage_first_definitions(writer, catalog.calendar(), rules);
  writer.commit({"init"}, 0);
}

void Workspace::init_with_demo() const {
  init();
  ok("tieout ingest \"$SOURCE/fixtures/demo\"");
}

uint64_t Workspace::ledger_size() const {
  return parse_count(trim(ok("tieout checkpoint | sed -n 2p"))).value_or(0);
}

}  // namespace tieout::test
