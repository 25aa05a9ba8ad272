#pragma once
// One function for each file of pages, and what those files lend each other.

#include "cli/explorer/parts.h"
#include "replay/engine/selector.h"

namespace tieout::explorer {

PageKinds difference_pages();
PageKind disputes_page();
PageKind findings_page();
PageKinds input_pages();
PageKinds invoice_pages();
PageKind line_page();
PageKind log_page();
PageKind overview_page();
PageKinds rule_pages();
PageKinds statement_pages();
PageKind totals_page();

Question verify_question();
/// One section of `status`, under that section's name.
Question status_question(const View& view, const std::string& section);

/// The statements with their standing, and the questions that this needs.
Html statements_section(View& view);
Questions statements_questions(const View& view);
/// These need the status_question() of "invoice" and of "table".
Html invoices_section(View& view);
Html tables_section(View& view);

/// The lines of a selector, whose charge may be several with + between them.
Address totals_of(const View& view, const Selector& selector);

}  // namespace tieout::explorer
