#pragma once
// Owning OpenSSL's objects. Include it only in .cc files.

#include <openssl/bio.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace tieout::openssl {

template <auto Free>
struct Freeing {
  template <typename T>
  void operator()(T* object) const {
    Free(object);
  }
};
template <typename T, auto Free>
using Owned = std::unique_ptr<T, Freeing<Free>>;
using OwnedBio = Owned<BIO, BIO_free>;

inline void must(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL failed");
}

inline OwnedBio bio_over(std::string_view text) {
  return OwnedBio(BIO_new_mem_buf(text.empty() ? "" : text.data(), static_cast<int>(text.size())));
}

/// What `write` sends to a BIO. It returns whether it succeeded.
template <typename Write>
std::string written(Write write) {
  const OwnedBio bio(BIO_new(BIO_s_mem()));
  must(bio && write(bio.get()));
  std::string text(BIO_ctrl_pending(bio.get()), '\0');
  must(text.empty() || BIO_read(bio.get(), text.data(), static_cast<int>(text.size())) > 0);
  return text;
}

}  // namespace tieout::openssl
