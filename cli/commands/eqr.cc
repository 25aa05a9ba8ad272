#include "cli/books/open_figures.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "replay/evidence/eqr_folder.h"

namespace tieout::cli {
namespace {

/// The file of --filed. A folder must be whole, and of this ledger.
Path filed_transactions(const Path& given, const Ledger& ledger) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(given, ignored)) return given;
  const evidence::CheckedFiling filed = evidence::check_filing(given);
  if (filed.kind != evidence::FolderKind::eqr)
    refuse(
        "{} is not the folder of a quarterly report. Give --filed one that `tieout eqr` wrote, or a "
        "transactions file.",
        given.string());
  const Checkpoint& checkpoint = filed.ledger->checkpoint();
  const Commit* commit = ledger.commit_ending_at(checkpoint.tree.size);
  if (commit == nullptr || commit->tree != checkpoint.tree)
    notice(fmt::format("warning: {} is whole, but was not made from this ledger.", given.string()));
  return given / ferc::kTransactionsFile;
}

ferc::EqrTerms eqr_terms_of(const Args& args, const Ledger& ledger) {
  constexpr uint64_t kDefaultLines = 100;
  constexpr uint64_t kMostLines = 50'000;
  const uint64_t lines = args.has("--lines") ? count_of_option(args, "--lines") : kDefaultLines;
  if (lines > kMostLines)
    refuse("a folder's bundles hold at most {}. Give a smaller --lines.", count_of(kMostLines, "line"));
  return {{args.get("--contracts"), args.get("--ident"), args.get("--index-publishers")},
          args.all("--contract"),
          args.has("--filed") ? filed_transactions(args.get("--filed"), ledger) : Path(args.get("--against")),
          args.has("--filed"),
          lines};
}

/// A table has room for only some of a difference's columns, and only the first rows.
class EqrDifferences {
 public:
  EqrDifferences(const Args& args, bool is_filed)
      : format_(format_of(args)),
        limit_(format_ == Format::table ? limit_of(args) : SIZE_MAX),
        listing_(format_, headings(is_filed)) {}

  void add(const Strings& values) {
    if (++count_ <= limit_) listing_.add(shown(values));
  }
  void finish() {
    listing_.finish();
    if (count_ > limit_) say_how_many_more(count_ - limit_, "more row");
  }

 private:
  Strings shown(const Strings& values) const {
    constexpr ptrdiff_t kFirstFigure = 7;
    if (format_ != Format::table) return values;
    Strings row{values[0], values[3], values[5], values[6]};
    row.insert(row.end(), values.begin() + kFirstFigure, values.end());
    return row;
  }
  Headings headings(bool is_filed) const {
    constexpr size_t kAmounts = 3;
    constexpr size_t kFigures = 7;
    Headings names = text_headings(shown(ferc::difference_columns(is_filed)));
    for (size_t i = 1; i <= kFigures; ++i)
      names[names.size() - 1 - i].kind = i <= kAmounts ? Heading::Kind::dollars : Heading::Kind::number;

    return names;
  }

  Format format_;
  size_t limit_;
  Listing listing_;
  uint64_t count_ = 0;
};

void print_sales(const ferc::Eqr& eqr, Format format) {
  Listing listing(format, {"month", "product", "charge", numeric("rows"), numeric("quantity"), "rate_units",
                           in_dollars("total")});
  for (const auto& [key, sum] : eqr.sums) {
    const auto& [month, product, charge, units] = key;
    listing.add({month.month_name(), product, charge, std::to_string(sum.rows), sum.quantity.to_string(),
                 units, sum.total.to_string(2)});
  }
  listing.finish("No sales.");
}

Exit run_eqr(const Args& args) {
  if (args.has("--filed")) refuse_beside(args, "--filed", {"--against"});
  const bool compares = args.has("--filed") || args.has("--against");
  if (!compares && !args.has("--out"))
    refuse(
        "say where to write the report, with --out DIR; or what to compare it with, with --filed or "
        "--against.");
  OpenFigures open(args, eqr_command(), "eqr");
  const ferc::Figures& figures = open.figures();
  const ferc::EqrTerms terms = eqr_terms_of(args, open.ledger());
  const auto key = args.has("--out") ? std::optional(signing_key_of(args)) : std::nullopt;
  std::optional<evidence::ManifestWriter> files;
  if (key) files.emplace(args.get("--out"), open.ledger(), open.reproduction().size, *key);

  EqrDifferences differences(args, terms.is_other_filed);
  ferc::Eqr eqr;
  make_eqr(figures, terms, open.forms(), [&](const Strings& values) { differences.add(values); }, eqr);
  if (open.note_unknown_names(eqr.rows) && eqr.rows == 0)
    refuse("no sale was found under that name. Check --party{}.", args.has("--as-of") ? " and --as-of" : "");
  if (eqr.rows == 0)
    eqr.notices.push_back(
        fmt::format("warning: {} no sales in this period.", figures.party.with_verb("has", "have")));
  std::ranges::move(open.warnings(), std::back_inserter(eqr.notices));
  Strings warnings;
  if (key && files) {
    warnings = write_eqr_folder(eqr, figures, terms, open.reproduction(), *key, *files);
    note_written("the signed folder is in " + args.get("--out"));
  }

  const Format format = format_of(args);
  compares ? differences.finish() : print_sales(eqr, format);
  if (compares) conclude(format, describe(eqr.compared, terms.is_other_filed));
  notices(eqr.notices);
  notices(eqr.checks.summary());
  for (const std::string& text : eqr.other_checks.summary()) notice("in their file, " + text);
  notices(warnings);
  if (key)
    notice(
        fmt::format("wrote {0}, with {1}. It is a draft that has not met FERC's validator. Read {0}/{2}, and "
                    "check the folder with `tieout verify {0}`.",
                    args.get("--out"), count_of(eqr.rows, "transaction"), evidence::kEqrPage));
  return args.has("--against") && eqr.compared.differing > 0 ? Exit::check_failed : Exit::done;
}

}  // namespace

Command eqr_command() {
  return {
      "eqr", "Draft FERC's Electric Quarterly Report, with each row traced to its line",
      "eqr --period 2024-Q3 --party ACME --contracts contracts.csv --ident ident.csv --out q3",
      figures_options() +
          OptionList{
              {"--contracts", "FILE", "Your contracts, in FERC's layout", Option::required},
              {"--ident", "FILE", "Your filer's identification, in FERC's layout"},
              {"--index-publishers", "FILE", "The index price publishers that you report to, if any"},
              {"--contract", "ID", "The contract to use, where several fit", Option::repeated},
              {"--filed", "DIR",
               "The folder or transactions file that was filed: list the rows that have changed since"},
              {"--against", "FILE",
               "A transactions file that someone else made: list how it differs, and exit with 1 if it does"},
              {"--limit", "N", "How many of those rows a table shows; 40 by default"},
              {"--lines", "N", "How many of the largest lines the bundles prove; 100 by default"},
              {"--out", "DIR", "A new folder"}},
      run_eqr};
}

}  // namespace tieout::cli
