#pragma once
// HTTP on 127.0.0.1, for whoever has the address that it printed.

#include "cli/explorer/site.h"

struct MHD_Daemon;

namespace tieout::explorer {

class Server {
 public:
  /// Listens at once, on a free port if `port` is 0. Refuses a port that is taken. The site must outlive it.
  Server(Site& site, uint16_t port);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// With the token.
  std::string address() const { return fmt::format("http://{}/?token={}", host_, token_); }

 private:
  struct Exchange;

  Site& site_;
  std::string token_;
  std::string host_;
  std::string cookie_;  ///< its name. Browsers share cookies among a host's ports.
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace tieout::explorer
