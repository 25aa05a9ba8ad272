#pragma once
// From a document's header to its layout.

#include "replay/first_reader/document.h"

namespace tieout::first_reader {

/// Empty if the document may be something else, and is.
std::optional<Layout> layout_of(const Document& document, Tables tables);

/// For a publisher's file, of which only the table and the feed are known so far.
struct Published {
  Feed feed = Feed::own;
  std::string table;
  std::map<std::string, size_t> fields = {};
};
bool looks_published(const Strings& header);
std::optional<Published> published(const Strings& header, const Document& document);

/// A header's names, as --column and --ignore leave them.
class Names {
 public:
  Names(const Strings& header, const Document& document);

  struct Fit {
    Layout layout;
    size_t missing = 0;
    std::vector<size_t> used;
  };
  Fit fit(const Table& table) const;
  /// Rejects a fit that another column, a unit or a clock puts in doubt.
  void require_sure(const Fit& fit) const;
  Field mapped(std::string_view name) const;
  Strings kept() const;

 private:
  struct Name {
    std::string written, whole, base, remark;
    bool ignored = false;
    bool mapped = false;
  };
  Field find(std::string_view name) const;
  Field take(std::string_view names, Fit& fit) const;
  void fit_hour(Fit& fit) const;
  void fit_time(Fit& fit) const;

  std::vector<Name> names_;
  bool hours_given_;
};

bool names_other_unit(std::string_view remark, const Column& column, Grain grain);

}  // namespace tieout::first_reader
