#include "replay/inputs/grid/sources.h"

#include <algorithm>

#include "ledger/proof/note.h"
#include "replay/containers/compound_file.h"
#include "replay/containers/gzip.h"
#include "replay/inputs/grid/encoding.h"
#include "replay/inputs/grid/file_kinds.h"
#include "replay/inputs/grid/workbook.h"
#include "replay/inputs/text/limits.h"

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
  const std::map<std::string, std::string> kinds{
      {".json", "JSON"}, {".xml", "XML"}, {".parquet", "Parquet"}, {".pdf", "PDF"}};
  diagnostics.notice("skipped " + shown, fmt::format("{} was skipped: {}", shown,
                                                     kinds.contains(extension_of(path))
                                                         ? kinds.at(extension_of(path)) + " cannot be read"
                                                         : "it is not named as CSV, a workbook or a zip"));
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
      if (depth >= kMaxZipDepth && (looks_like_gzip(content) || looks_like_zip(content)))
        refuse("{}: zips lie more than {} deep. Unzip the outer ones.", shown, kMaxZipDepth);
      if (looks_like_gzip(content)) {
        open(gunzip(content, shown, budget_),
             extension_of(name) == ".gz" ? name.substr(0, name.size() - 3) : name, shown, number, found,
             depth + 1);
      } else if (looks_like_zip(content)) {
        const Zip zip(content, shown, budget_);
        zip.require_common_methods();
        const auto book = open_xlsx(zip, visitor_.reads_statement);
        book ? open_workbook(*book, name, shown, number) : open_zip(zip, number, depth);
      } else if (looks_like_compound_file(content)) {
        open_workbook(*open_xls(content, shown, visitor_.reads_statement), name, shown, number);
      } else {
        const std::optional<Content> wide = utf16_or_32_as_utf8(content, shown);
        const Document document{wide ? *wide : content,
                                base_name(name),
                                "",
                                shown,
                                number,
                                found && extension_of(name) == ".txt"};
        require_table_text(document.text, shown);
        read(document);
      }
    } catch (const Refusal& refusal) {
      diagnostics_.problem(refusal);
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
                           within, printable(sheet)});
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

  void open_workbook(const Workbook& book, const std::string& name, const std::string& book_shown,
                     uint32_t number) {
    Strings wanted = options_.all("sheet");
    for (std::string& sheet : wanted) sheet = lower_case(sheet);
    Strings names;
    bool any = false;
    for (const Workbook::Sheet& sheet : book.sheets()) {
      names.push_back(sheet.name);
      const std::string shown = fmt::format("{}, sheet {}", book_shown, sheet.name);
      if (!wanted.empty() && !contains(wanted, lower_case(sheet.name))) continue;
      if (sheet.hidden && wanted.empty()) {
        diagnostics_.notice("skipped " + shown,
                            fmt::format("{} was skipped: it is hidden. --sheet reads it.", shown));
        continue;
      }
      const Content text = book.as_csv(names.size() - 1);
      const uint32_t own = text.size() == 0 ? 0 : admit(text, sheet.name, number, sheet.name);
      if (own != 0)
        any = read({text, base_name(name), sheet.name, shown, own,
                    wanted.empty() && book.sheets().size() > 1}) ||
              any;
    }
    if (!any) {
      refuse("{}: no sheet{} holds a table. Its sheets are {}. Name one with --sheet to see what it lacks.",
             book_shown, wanted.empty() ? "" : " named " + join(wanted, " or "), join(names));
    }
    for (const std::string& sheet : names) std::erase(wanted, lower_case(sheet));
    if (!wanted.empty())
      diagnostics_.notice("no sheet " + book_shown,
                          fmt::format("{} has no sheet named {}", book_shown, join(wanted, " or ")));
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
  diagnostics.set_path(file.shown);
  Unpacker(options, visitor, diagnostics)
      .open(file.content, file.name, file.shown, number, file.in_folder, 0);
}

}  // namespace tieout::inputs
