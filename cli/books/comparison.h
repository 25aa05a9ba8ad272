#pragma once

#include "cli/books/open_books.h"

namespace tieout::cli {

/// What to compare, from one invoice's ID or two, narrowed by --period, --rule, --party and --subject.
struct Comparison {
  billing::Scope scope;
  uint64_t from = 0;
  uint64_t to = 0;
};
/// With no `second`, the later point is `size`.
Comparison comparison_of(const Args& args, const Calendar& calendar, const billing::Issue& first,
                         const billing::Issue* second, uint64_t size);

/// The lines of --period and the filters; with --invoice, only those that it billed.
Query query_or_invoice(const Args& args, const OpenBooks& open);

}  // namespace tieout::cli
