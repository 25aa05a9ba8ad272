#include "cli/explorer/server.h"

#include <arpa/inet.h>
#include <microhttpd.h>
#include <openssl/crypto.h>
#include <poll.h>
#include <unistd.h>

#include "ledger/proof/keys.h"

namespace tieout::explorer {
namespace {

constexpr size_t kTokenBytes = 16;
constexpr size_t kMostRequestBytes = size_t{32} << 10;
constexpr unsigned kMostConnections = 128;
constexpr unsigned kIdleSeconds = 30;
constexpr size_t kSentAtOnce = size_t{1} << 18;

/// Returns the socket, and sets `port` to the one that it has.
int listen_on_loopback(uint16_t& port) {
  sockaddr_in place{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
  socklen_t size = sizeof place;
  auto* const general = reinterpret_cast<sockaddr*>(&place);
  const int yes = 1;
  const int socket = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (socket < 0 || ::setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      ::bind(socket, general, size) != 0 || ::listen(socket, SOMAXCONN) != 0 ||
      ::getsockname(socket, general, &size) != 0) {
    const std::string why = std::generic_category().message(errno);
    if (socket >= 0) ::close(socket);
    refuse("cannot listen on port {}: {}. Give another --port, or --port 0 for any that is free.", port, why);
  }
  port = ntohs(place.sin_port);
  return socket;
}

Address::Parameters values_of(MHD_Connection* connection, MHD_ValueKind kind) {
  Address::Parameters values;
  const MHD_KeyValueIteratorN add = [](void* all, MHD_ValueKind, const char* name, size_t name_size,
                                       const char* value, size_t value_size) {
    static_cast<Address::Parameters*>(all)->emplace_back(
        std::string(name, name_size), value == nullptr ? "" : std::string(value, value_size));
    return MHD_YES;
  };
  MHD_get_connection_values_n(connection, kind, add, &values);
  return values;
}

std::string safe_file_name(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return !is_letter(c) && !is_digit(c) && c != '.' && c != '-'; }, '_');
  return name;
}

ssize_t read_body(void* body, uint64_t offset, char* out, size_t most) noexcept {
  try {
    const Spool& spool = *static_cast<const Spool*>(body);
    Bytes buffer;
    return static_cast<ssize_t>(
        spool.read({offset, std::min<size_t>(most, spool.size() - offset)}, buffer).copy(out, most));
  } catch (const std::exception&) {
    return MHD_CONTENT_READER_END_WITH_ERROR;
  }
}

MHD_Result send(MHD_Connection* connection, Response response, Address::Parameters headers) {
  const bool is_page = response.file_name.empty();
  headers.insert(headers.end(),
                 {{"Content-Type", is_page                                ? "text/html; charset=utf-8"
                                   : response.file_name.ends_with(".csv") ? "text/csv"
                                                                          : "application/octet-stream"},
                  {"Content-Security-Policy", documents::explorer_policy()},
                  {"X-Content-Type-Options", "nosniff"},
                  {"Cross-Origin-Resource-Policy", "same-origin"},
                  {"Referrer-Policy", "no-referrer"},
                  {"Cache-Control", "no-store"},
                  {"Allow", "GET, HEAD"}});
  if (!is_page)
    headers.emplace_back("Content-Disposition",
                         fmt::format("attachment; filename=\"{}\"", safe_file_name(response.file_name)));
  auto body = std::make_unique<Spool>(std::move(response.body));
  MHD_Response* const reply = MHD_create_response_from_callback(
      body->size(), kSentAtOnce, read_body, body.get(), [](void* sent) { delete static_cast<Spool*>(sent); });
  if (reply == nullptr) return MHD_NO;
  std::ignore = body.release();
  for (const auto& [name, value] : headers) MHD_add_response_header(reply, name.c_str(), value.c_str());
  const MHD_Result result = MHD_queue_response(connection, static_cast<unsigned>(response.status), reply);
  MHD_destroy_response(reply);
  return result;
}

}  // namespace

/// One request and its response. It is answered before any body is read, and its connection then closes.
struct Server::Exchange {
  const Server& server;
  MHD_Connection* connection;

  bool is_token(std::string_view text) const {
    return text.size() == server.token_.size() &&
           CRYPTO_memcmp(text.data(), server.token_.data(), text.size()) == 0;
  }

  /// Any other would be a web site that has pointed its own name at this machine.
  bool has_own_host() const {
    Strings hosts;
    for (const auto& [name, value] : values_of(connection, MHD_HEADER_KIND)) {
      if (lower_case(name) == "host") hosts.push_back(value);
    }
    return hosts == Strings{server.host_} || (hosts.size() == 1 && hosts[0] + ":80" == server.host_);
  }

  bool is_closed() const {
    pollfd end{MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd, POLLRDHUP,
               0};
    return ::poll(&end, 1, 0) > 0;
  }

  MHD_Result refuse_with(Status status, const std::string& title, const char* remedy) const {
    return send(connection, bare_page(status, title, tag("p", documents::with_commands(remedy))), {});
  }

  MHD_Result answer(const std::string& path, std::string_view method) const {
    constexpr const char* kUsePrinted =
        "Open the whole address that `tieout serve` printed when it last started.";
    if (!has_own_host())
      return refuse_with(Status::forbidden, "This is not the explorer's address", kUsePrinted);
    Address::Parameters parameters = values_of(connection, MHD_GET_ARGUMENT_KIND);
    const bool brings_token = is_token(Address(path, parameters).get("token"));
    const auto is_own_cookie = [&](const auto& cookie) {
      return cookie.first == server.cookie_ && is_token(cookie.second);
    };
    if (!brings_token && std::ranges::none_of(values_of(connection, MHD_COOKIE_KIND), is_own_cookie))
      return refuse_with(Status::forbidden, "This needs the explorer's token", kUsePrinted);
    if (method != "GET" && method != "HEAD")
      return refuse_with(Status::not_allowed, "The explorer only reads", "Nothing can be sent to it.");
    std::erase_if(parameters, [](const auto& parameter) { return parameter.first == "token"; });
    Address::Parameters headers;
    if (brings_token)
      headers.emplace_back("Set-Cookie", fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict",
                                                     server.cookie_, server.token_));
    return send(connection, server.site_.respond(Address(path, parameters), [this] { return is_closed(); }),
                headers);
  }

  static MHD_Result handle(void* server, MHD_Connection* connection, const char* path, const char* method,
                           const char* /*version*/, const char* /*body*/, size_t* /*size*/,
                           void** /*state*/) noexcept {
    try {
      return Exchange{*static_cast<const Server*>(server), connection}.answer(path, method);
    } catch (const std::exception&) {
      return MHD_NO;
    }
  }
};

Server::Server(Site& site, uint16_t port)
    : site_(site), token_(to_hex(random_secret().view().substr(0, kTokenBytes))) {
  const int socket = listen_on_loopback(port);
  host_ = fmt::format("127.0.0.1:{}", port);
  cookie_ = fmt::format("tieout-{}", port);
  daemon_ =
      MHD_start_daemon(static_cast<unsigned>(MHD_USE_POLL_INTERNAL_THREAD) | MHD_USE_THREAD_PER_CONNECTION, 0,
                       nullptr, nullptr, Exchange::handle, this, MHD_OPTION_LISTEN_SOCKET, socket,
                       MHD_OPTION_CONNECTION_MEMORY_LIMIT, kMostRequestBytes, MHD_OPTION_CONNECTION_LIMIT,
                       kMostConnections, MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, MHD_OPTION_END);
  if (daemon_ == nullptr)
    refuse("the server cannot start. Check this machine's limits on threads and open files.");
}

Server::~Server() {
  site_.stop();
  MHD_stop_daemon(daemon_);
}

}  // namespace tieout::explorer
