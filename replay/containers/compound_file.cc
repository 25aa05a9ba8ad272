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

/// The file as libolecf reads it. libbfio's own memory range reads past the end of a damaged one.
class BoundedBytes {
 public:
  explicit BoundedBytes(ByteView bytes) : bytes_(bytes), allowance_(kMostPasses * bytes.size()) {}

  /// The handle must not outlive this.
  bool open(libbfio_handle_t*& handle) {
    const auto yes = [](intptr_t*, libbfio_error_t**) { return 1; };
    return libbfio_handle_initialize(
               &handle, reinterpret_cast<intptr_t*>(this), nullptr, nullptr,
               [](intptr_t*, int, libbfio_error_t**) { return 1; },
               [](intptr_t*, libbfio_error_t**) { return 0; }, read, nullptr, seek, yes, yes, size,
               LIBBFIO_FLAG_IO_HANDLE_NON_MANAGED, nullptr) == 1;
  }

 private:
  /// A chain of sectors that runs in a circle would be read for ever.
  static constexpr size_t kMostPasses = 8;

  static BoundedBytes& of(intptr_t* handle) { return *reinterpret_cast<BoundedBytes*>(handle); }

  static ssize_t read(intptr_t* handle, uint8_t* buffer, size_t count, libbfio_error_t** /*error*/) {
    BoundedBytes& self = of(handle);
    const ByteView piece = self.bytes_.substr(self.offset_, count);
    if (piece.size() > self.allowance_) return -1;
    self.allowance_ -= piece.size();
    self.offset_ += piece.copy(reinterpret_cast<char*>(buffer), piece.size());
    return static_cast<ssize_t>(piece.size());
  }

  static off64_t seek(intptr_t* handle, off64_t offset, int whence, libbfio_error_t** /*error*/) {
    BoundedBytes& self = of(handle);
    const auto end = static_cast<off64_t>(self.bytes_.size());
    const off64_t from = whence == SEEK_END   ? end
                         : whence == SEEK_CUR ? static_cast<off64_t>(self.offset_)
                                              : 0;
    if (offset < -from || offset > end - from) return -1;
    self.offset_ = static_cast<size_t>(from + offset);
    return from + offset;
  }

  static int size(intptr_t* handle, size64_t* result, libbfio_error_t** /*error*/) {
    *result = of(handle).bytes_.size();
    return 1;
  }

  ByteView bytes_;
  size_t allowance_;
  size_t offset_ = 0;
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
  BoundedBytes source(bytes);
  Owned<libbfio_handle_t, libbfio_handle_free> handle;
  Owned<libolecf_file_t, libolecf_file_free> file;
  Owned<libolecf_item_t, libolecf_item_free> root;
  Owned<libolecf_item_t, libolecf_item_free> item;
  check(source.open(handle.object) && libolecf_file_initialize(&file.object, nullptr) == 1 &&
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
