#include "replay/containers/compound_file.h"

#include <libolecf.h>

#include "ledger/base/error.h"

namespace tieout {
namespace {

/// Frees one of libolecf's or libbfio's objects.
template <typename Object, auto Free>
struct Owned {
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (object != nullptr) Free(&object, nullptr);
  }
  Object* object = nullptr;
};

}  // namespace

bool looks_like_compound_file(const Content& content) {
  Bytes buffer;
  return content.read(0, 4, buffer) == "\xD0\xCF\x11\xE0";
}

std::optional<Bytes> compound_stream(const Content& content, std::string_view stream,
                                     const std::string& shown) {
  constexpr uint64_t kMaxBytes = uint64_t{512} << 20;
  if (content.size() > kMaxBytes)
    refuse("{}: it is larger than the limit of {} MiB. Save it as CSV.", shown, kMaxBytes >> 20);
  const auto check = [&](bool is_sound) {
    if (!is_sound)
      refuse(
          "{}: it is cut short or damaged, as an old .xls workbook or one with a password. Open it and save "
          "it again.",
          shown);
  };
  Bytes bytes;
  content.copy_to([&](ByteView piece) { bytes += piece; });
  Owned<libbfio_handle_t, libbfio_handle_free> handle;
  Owned<libolecf_file_t, libolecf_file_free> file;
  Owned<libolecf_item_t, libolecf_item_free> root;
  Owned<libolecf_item_t, libolecf_item_free> item;
  check(libbfio_memory_range_initialize(&handle.object, nullptr) == 1 &&
        libbfio_memory_range_set(handle.object, reinterpret_cast<uint8_t*>(bytes.data()), bytes.size(),
                                 nullptr) == 1 &&
        libolecf_file_initialize(&file.object, nullptr) == 1 &&
        libolecf_file_open_file_io_handle(file.object, handle.object, LIBOLECF_OPEN_READ, nullptr) == 1 &&
        libolecf_file_get_root_item(file.object, &root.object, nullptr) == 1);
  const int found = libolecf_item_get_sub_item_by_utf8_name(root.object, unsigned_data(stream), stream.size(),
                                                            &item.object, nullptr);
  if (found == 0) return std::nullopt;
  uint32_t size = 0;
  check(found == 1 && libolecf_item_get_size(item.object, &size, nullptr) == 1 && size <= bytes.size());
  Bytes data(size, '\0');
  check(libolecf_stream_read_buffer(item.object, reinterpret_cast<uint8_t*>(data.data()), size, nullptr) ==
        ssize_t{size});
  return data;
}

}  // namespace tieout
