#pragma once
// From paths to the texts that hold tables: through folders, zips and workbooks.

#include "ledger/format/records.h"
#include "replay/inputs/grid/document.h"
#include "replay/inputs/text/diagnostics.h"
#include "replay/inputs/text/options.h"

namespace tieout::inputs {

/// A file as the user gave it. Its bytes are what a ledger keeps.
struct GivenFile {
  std::string name;   ///< as recorded: its path below the folder that was given, or just its name
  std::string shown;  ///< for messages
  Content content;
  bool in_folder = false;
  std::string attestation = {};
};

inline constexpr std::string_view kSignatureSuffix = ".sig";

/// The files at `paths`, folders in byte order, each with its NAME.sig if there is one. They are closed.
std::vector<GivenFile> gather_files(const std::vector<Path>& paths, Diagnostics& diagnostics);

struct SourceVisitor {
  /// Gives a zip's member or a sheet its number, or 0 to pass over it.
  std::function<uint32_t(const Source&)> admit;
  /// False if the document may be something else, and is.
  std::function<bool(const Document&)> read;
  bool reads_statement = false;
};

/// Visits each document in a file whose own number is `number`. What cannot be opened becomes a problem.
void unpack(const GivenFile& file, uint32_t number, const Options& options, const SourceVisitor& visitor,
            Diagnostics& diagnostics);

}  // namespace tieout::inputs
