#pragma once
// Files on their way into a commit: their numbers, their signatures, and the documents in them.

#include <set>

#include "ledger/store/writer.h"
#include "replay/inputs/grid/sources.h"
#include "replay/inputs/layout/layout.h"
#include "replay/signed_files/row_digest.h"

namespace tieout::ingest {

/// What is being done, and how far it has come.
using Progress = std::function<void(std::string_view step, uint64_t done, uint64_t total)>;

/// What another party's signature on a file covers.
enum class Signed : uint8_t { nothing, bytes, rows };

/// A file, a zip's member or a sheet that was read.
struct ReadSource {
  Source source;
  std::string shown;
  uint32_t file = 0;  ///< the number of the outermost
  Signed covers = Signed::nothing;
  inputs::Options options = {};   ///< as given, or as signed
  std::string node_heading = {};  ///< of the column of IDs, if two of PJM's nodes in it share a name
};
using ReadSources = std::map<uint32_t, ReadSource>;

/// A document's layout, as a file that --layout takes.
struct ShownLayout {
  std::string document;
  uint32_t header_row = 0;
  Strings settings;
  bool is_table_guessed = false;
};

/// A file that a party has signed is read under the name and options that it signed.
class FileIntake {
 public:
  FileIntake(unsigned threads, Progress progress);
  virtual ~FileIntake() = default;

  /// Their sources get the numbers after `last_number`.
  void read_files(std::vector<inputs::GivenFile> given, const inputs::Options& options,
                  uint32_t last_number = 0);
  /// One file, as number 1, whose rows are about to be signed.
  void read_for_signing(inputs::GivenFile file, const inputs::Options& options);
  /// A past commit's files with the options that they had; or only the one with the number `only`.
  void read_kept_files(const Ledger& ledger, const CommitNotes& notes, uint32_t only = 0);
  /// Gives the writer these sources of read_files(), and the files that hold them.
  void keep(const std::set<uint32_t>& needed, Writer& writer);

  /// Once all rows have passed add_signed_row(): those of a file whose rows are signed.
  Hash digest_of(uint32_t file) const;
  /// Refuses a file whose rows are not those that its signer read.
  void require_signed_rows() const;

  inputs::Diagnostics& diagnostics() { return diagnostics_; }
  const ReadSources& sources() const { return sources_; }
  /// The headings of all that was read.
  const std::set<std::string>& headings() const { return headings_; }
  const std::vector<ShownLayout>& layouts() const { return layouts_; }

 protected:
  virtual bool reads_statement() const { return false; }
  virtual void begin_file() {}
  /// False if the document may be something else, and is.
  virtual bool read_document(const inputs::Document& document, const inputs::Options& options) = 0;

  unsigned threads() const { return threads_; }
  const Progress& progress() const { return progress_; }
  bool reads_kept_files() const { return reads_kept_files_; }
  ReadSource& source(uint32_t number) { return sources_.at(number); }
  inputs::GivenFile& file(uint32_t number) { return files_.at(number); }
  /// Records how a document was read.
  void note_layout(const inputs::Document& document, const inputs::Layout& layout, Strings derivations);
  /// Lists a past commit's sources without reading them.
  void list_kept_sources(const CommitNotes& notes);
  void add_signed_row(const Table& table, const InputEvent& input) { digest_.add(table, input); }
  /// With what holds them.
  std::set<uint32_t> with_holders(std::set<uint32_t> numbers) const;

 private:
  /// `admit` numbers the members and sheets.
  void read_file(inputs::GivenFile& file, ReadSource own,
                 const std::function<uint32_t(const Source&)>& admit);
  /// Hashes a file and gives it to the writer, compressed.
  Hash keep_file(const inputs::GivenFile& file, uint32_t number, Writer& writer) const;

  unsigned threads_;
  Progress progress_;
  inputs::Diagnostics diagnostics_;
  std::map<uint32_t, inputs::GivenFile> files_;
  ReadSources sources_;
  std::set<std::string> headings_;
  std::vector<ShownLayout> layouts_;
  signed_files::RowDigest digest_;
  bool reads_kept_files_ = false;
};

}  // namespace tieout::ingest
