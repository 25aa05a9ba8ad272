#pragma once
// Files on their way into a commit: their numbers, their signatures, and the documents in them.

#include <set>

#include "ledger/store/writer.h"
#include "replay/inputs/sources.h"

namespace tieout::ingest {

/// What is being done, and how far it has come.
using Progress = std::function<void(std::string_view step, uint64_t done, uint64_t total)>;

/// A file, a zip's member or a sheet that was read.
struct ReadSource {
  Source source;
  std::string shown;
  bool attested = false;
  std::string duplicates;  ///< the option
};
using ReadSources = std::map<uint32_t, ReadSource>;

/// A file that a party has signed is read under the name and options that it signed.
class FileIntake {
 public:
  FileIntake(unsigned threads, Progress progress);
  virtual ~FileIntake() = default;

  /// Their sources get the numbers after `last_number`.
  void read_files(std::vector<inputs::GivenFile> given, const inputs::Options& options,
                  uint32_t last_number = 0);
  /// A past commit's files, as they were read then. `notes` must outlive the intake.
  void read_kept_files(const Ledger& ledger, const CommitNotes& notes);
  /// Gives the writer these sources of read_files(), and the files that hold them.
  void keep(std::set<uint32_t> needed, Writer& writer);

  inputs::Diagnostics& diagnostics() { return diagnostics_; }
  const ReadSources& sources() const { return sources_; }
  /// The headings of all that was read.
  const std::set<std::string>& headings() const { return headings_; }

 protected:
  virtual bool reads_statement() const { return false; }
  virtual void begin_file() {}
  /// False if the document may be something else, and is.
  virtual bool read_document(const inputs::Document& document, const inputs::Options& options) = 0;

  unsigned threads() const { return threads_; }
  const Progress& progress() const { return progress_; }
  /// Null unless the files are a past commit's.
  const CommitNotes* recorded() const { return recorded_; }
  Source& source(uint32_t number) { return sources_.at(number).source; }
  void note_headings(const Strings& header) { headings_.insert(header.begin(), header.end()); }

 private:
  /// `admit` numbers the members and sheets.
  void read_file(inputs::GivenFile& file, uint32_t number, const inputs::Options& given,
                 const std::function<uint32_t(const Source&)>& admit);
  /// Hashes a file and gives it to the writer, compressed.
  Hash keep_file(const inputs::GivenFile& file, uint32_t number, Writer& writer) const;

  unsigned threads_;
  Progress progress_;
  inputs::Diagnostics diagnostics_;
  std::map<uint32_t, inputs::GivenFile> files_;
  ReadSources sources_;
  std::set<std::string> headings_;
  const CommitNotes* recorded_ = nullptr;
};

}  // namespace tieout::ingest
