#pragma once
// From an address to a page or a download. It knows nothing of sockets.

#include "cli/explorer/view.h"
#include "ledger/base/spool.h"

namespace tieout::explorer {

enum class Status : uint16_t {
  ok = 200,
  still_working = 202,
  bad_request = 400,
  forbidden = 403,
  not_found = 404,
  not_allowed = 405,
  failed = 500,
};

struct Response {
  Status status = Status::ok;
  Spool body;
  std::string file_name;  ///< of a download; empty for a page
};

/// A page that shows nothing of the ledger.
Response bare_page(Status status, const std::string& title, const Html& text);

/// Safe on several threads.
class Site {
 public:
  /// `args` are those of `serve`, and must outlive it. Throws as TrustedLedger does.
  explicit Site(const cli::Args& args) : args_(args), editions_(args) { editions_.current(); }

  using Abandoned = std::function<bool()>;

  /// A download is stopped once its asker has gone.
  Response respond(const Address& address, const Abandoned& has_gone);
  /// Ends the commands that pages are waiting for.
  void stop() { jobs_.stop(); }

 private:
  Response respond(View& view, const Abandoned& has_gone);
  Response download(const View& view, const Abandoned& has_gone);

  const cli::Args& args_;
  Editions editions_;
  Jobs jobs_;
};

}  // namespace tieout::explorer
