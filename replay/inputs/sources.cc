#include "replay/inputs/sources.h"

#include <algorithm>

#include "ledger/proof/note.h"
#include "replay/inputs/encoding.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/workbook.h"

namespace tieout::inputs {
namespace {

namespace fs = std::filesystem;

std::string base_name(std::string_view path) {
  return std::string(path.substr(path.find_last_of("/\\") + 1));
}
std::string extension_of(std::string_view path) {
  return lower_case(Path(base_name(path)).extension().string());
}

/// Whether a file found in a folder or a zip could hold a table. Old formats count, so that they are refused.
bool is_wanted(const std::string& path, const std::string& shown, Diagnostics& diagnostics) {
  const auto is_litter = [](std::string_view part) {
    return (part.starts_with('.') && part != "." && part != "..") || part.starts_with("~$") ||
           part == "__MACOSX";
  };
  if (std::ranges::any_of(split(path, '/'), is_litter) || path.ends_with(kSignatureSuffix)) return false;
  if (contains({".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".zip", ".xls", ".xlsb", ".ods", ".gz"},
               extension_of(path)))
    return true;
  diagnostics.notice("skipped " + shown,
                     fmt::format("{} was skipped: it is not named as CSV, a workbook or a zip", shown));
  return false;
}

GivenFile open_file(const Path& path, const std::string& name, bool in_folder) {
  GivenFile file{replace_all(printable(name), "\n", " "), path.string(), Content(path), in_folder};
  file.content.close();
  std::error_code ignored;
  if (const Path signature = Path(path).concat(kSignatureSuffix); fs::exists(signature, ignored)) {
    file.attestation = read_file(signature, kMaxNoteBytes);
    if (file.attestation.empty())
      refuse("{} is empty. Remove it, or have the file signed again.", signature.string());
  }
  return file;
}

Strings files_below(const Path& folder) {
  Strings names;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, fs::directory_options::follow_directory_symlink, error),
       end;
       !error && entry != end; entry.increment(error)) {
    std::error_code ignored;
    if (entry->path().filename().string().starts_with('.')) entry.disable_recursion_pending();
    if (entry->is_regular_file(ignored) || !entry->exists(ignored))
      names.push_back(entry->path().lexically_relative(folder).string());
  }
  if (error) refuse("cannot list {}: {}. Check its permissions.", folder.string(), error.message());
  std::ranges::sort(names);
  return names;
}

class Unpacker {
 public:
  Unpacker(const Options& options, const SourceVisitor& visitor, Diagnostics& diagnostics)
      : options_(options), visitor_(visitor), diagnostics_(diagnostics) {}

  /// Depth 0 is the given file.
  void open(const Content& content, const std::string& name, const std::string& shown, uint32_t number,
            bool found, int depth) {
    try {
      if (!looks_like_zip(content)) {
        const std::optional<Content> wide = widened_text(content, shown);
        read({wide ? *wide : content, base_name(name), "", shown, number,
              found && extension_of(name) == ".txt"});
        return;
      }
      if (depth >= kMaxZipDepth)
        refuse("{}: zips lie more than {} deep. Unzip the outer ones.", shown, kMaxZipDepth);
      const Zip zip(content, shown, budget_);
      if (zip.has("content.xml") || zip.has("xl/workbook.bin"))
        refuse("{}: this kind of workbook cannot be read. Save it as .xlsx or CSV.", shown);
      if (Workbook::is_one(zip)) {
        open_workbook(zip, name, number);
      } else {
        open_zip(zip, number, depth);
      }
    } catch (const Refusal& refusal) {
      diagnostics_.problem(refusal.what());
    }
  }

 private:
  bool read(const Document& document) {
    const bool taken = visitor_.read(document);
    if (!taken)
      diagnostics_.notice("skipped " + document.shown,
                          fmt::format("{} was skipped: it has no header that fits a table", document.shown));
    return taken;
  }

  uint32_t admit(const Content& content, const std::string& name, uint32_t within,
                 const std::string& sheet) const {
    return visitor_.admit({0, replace_all(printable(name), "\n", " "), content.sha256(), content.size(),
                           within, printable(sheet), ""});
  }

  void open_zip(const Zip& zip, uint32_t number, int depth) {
    bool any = false;
    for (const std::string& member : zip.members()) {
      const std::string shown = zip.name() + "!" + member;
      if (diagnostics_.full()) return;
      if (!is_wanted(member, shown, diagnostics_)) continue;
      any = true;
      Content content;
      zip.extract(member, [&](ByteView piece) { content.append(piece); });
      if (const uint32_t own = admit(content, member, number, ""))
        open(content, member, shown, own, true, depth + 1);
    }
    if (!any) refuse("{}: it holds no CSV file or workbook. Check that it is the right zip.", zip.name());
  }

  void open_workbook(const Zip& zip, const std::string& name, uint32_t number) {
    const Workbook book(zip, visitor_.reads_statement);
    Strings wanted = options_.all("sheet");
    for (std::string& sheet : wanted) sheet = lower_case(sheet);
    Strings names;
    bool any = false;
    for (const Workbook::Sheet& sheet : book.sheets()) {
      names.push_back(sheet.name);
      const std::string shown = fmt::format("{}, sheet {}", zip.name(), sheet.name);
      if (!wanted.empty() && !contains(wanted, lower_case(sheet.name))) continue;
      if (sheet.hidden && wanted.empty()) {
        diagnostics_.notice("skipped " + shown,
                            fmt::format("{} was skipped: it is hidden. --sheet reads it.", shown));
        continue;
      }
      const Content text = book.as_csv(sheet);
      const uint32_t own = text.size() == 0 ? 0 : admit(text, sheet.name, number, sheet.name);
      if (own != 0)
        any = read({text, base_name(name), sheet.name, shown, own,
                    wanted.empty() && book.sheets().size() > 1}) ||
              any;
    }
    if (!any) {
      refuse("{}: no sheet{} holds a table. Its sheets are {}. Name one with --sheet to see what it lacks.",
             zip.name(), wanted.empty() ? "" : " named " + join(wanted, " or "), join(names));
    }
    for (const std::string& sheet : names) std::erase(wanted, lower_case(sheet));
    if (!wanted.empty())
      diagnostics_.notice("no sheet " + zip.name(),
                          fmt::format("{} has no sheet named {}", zip.name(), join(wanted, " or ")));
  }

  const Options& options_;
  const SourceVisitor& visitor_;
  Diagnostics& diagnostics_;
  uint64_t budget_ = kMaxUnzippedBytes;
};

}  // namespace

std::vector<GivenFile> gather_files(const std::vector<Path>& paths, Diagnostics& diagnostics) {
  std::vector<GivenFile> files;
  for (const Path& path : paths) {
    std::error_code ignored;
    if (!fs::is_directory(path, ignored)) {
      // A shell's * also gives the signatures, which are read with their files.
      const bool signature = path.extension() == kSignatureSuffix &&
                             std::ranges::count(paths, Path(path).replace_extension()) > 0;
      if (!signature) files.push_back(open_file(path, path.filename().string(), false));
      continue;
    }
    const size_t before = files.size();
    for (const std::string& name : files_below(path)) {
      if (is_wanted(name, (path / name).string(), diagnostics))
        files.push_back(open_file(path / name, name, true));
    }
    if (files.size() == before)
      refuse("{} holds no .csv, .xlsx or .zip file. Check the path.", path.string());
  }
  return files;
}

void unpack(const GivenFile& file, uint32_t number, const Options& options, const SourceVisitor& visitor,
            Diagnostics& diagnostics) {
  Unpacker(options, visitor, diagnostics)
      .open(file.content, file.name, file.shown, number, file.in_folder, 0);
}

}  // namespace tieout::inputs
