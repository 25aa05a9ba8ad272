#include "replay/containers/zip.h"

#include <zip.h>

namespace tieout {
namespace {

template <typename... Args>
[[noreturn]] void reject_zip(fmt::format_string<Args...> text, Args&&... args) {
  throw BadZip(fmt::format(text, std::forward<Args>(args)...));
}

}  // namespace

/// Lets libzip read a Content.
struct Zip::Stream {
  const Content& content;
  uint64_t offset = 0;
  zip_error_t error{};
  Bytes buffer = {};

  static zip_int64_t call(void* self, void* data, zip_uint64_t size, zip_source_cmd_t command) {
    auto& stream = *static_cast<Stream*>(self);
    try {
      return stream.serve(data, size, command);
    } catch (const std::exception&) {
      zip_error_set(&stream.error, ZIP_ER_READ, EIO);
      return -1;
    }
  }

  zip_int64_t serve(void* data, zip_uint64_t size, zip_source_cmd_t command) {
    switch (command) {
      case ZIP_SOURCE_SUPPORTS: return ZIP_SOURCE_SUPPORTS_SEEKABLE;
      case ZIP_SOURCE_ERROR: return zip_error_to_data(&error, data, size);
      case ZIP_SOURCE_TELL: return static_cast<zip_int64_t>(offset);
      case ZIP_SOURCE_READ: {
        const size_t count = content.read(offset, size, buffer).copy(static_cast<char*>(data), size);
        offset += count;
        return static_cast<zip_int64_t>(count);
      }
      case ZIP_SOURCE_SEEK: {
        const zip_int64_t target = zip_source_seek_compute_offset(offset, content.size(), data, size, &error);
        if (target >= 0) offset = static_cast<uint64_t>(target);
        return target < 0 ? -1 : 0;
      }
      case ZIP_SOURCE_STAT: {
        auto* stat = static_cast<zip_stat_t*>(data);
        zip_stat_init(stat);
        stat->valid = ZIP_STAT_SIZE;
        stat->size = content.size();
        return sizeof(zip_stat_t);
      }
      default: return 0;
    }
  }
};

bool looks_like_zip(const Content& content) {
  Bytes buffer;
  const ByteView start = content.read(0, 4, buffer);
  return start == "PK\3\4" || start == "PK\5\6";
}

Zip::Zip(const Content& content, std::string name, uint64_t& budget)
    : name_(std::move(name)),
      stream_(std::make_unique<Stream>(Stream{content})),
      archive_(nullptr, zip_discard) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* const source = zip_source_function_create(Stream::call, stream_.get(), &error);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  if (!archive_) {
    zip_source_free(source);
    const std::string reason = zip_error_strerror(&error);
    zip_error_fini(&error);
    reject_zip("{}: it is cut short or damaged ({}). Download or save it again.", name_, reason);
  }
  const auto count = static_cast<uint64_t>(zip_get_num_entries(archive_.get(), 0));
  if (count > kMaxZipMembers) reject_zip("{}: it has more than {} members. Split it.", name_, kMaxZipMembers);
  uint64_t total = 0;
  for (uint64_t i = 0; i < count; ++i) {
    zip_stat_t stat;
    if (zip_stat_index(archive_.get(), i, 0, &stat) != 0)
      reject_zip("{}: its list of members is damaged. Download it again.", name_);
    if (stat.size > budget)
      reject_zip("{}: it unzips to more than the limit of {} GiB. Split it.", name_, kMaxUnzippedBytes >> 30);
    budget -= stat.size;
    total += stat.size;
    if (!std::string_view(stat.name).ends_with('/') &&
        !members_.emplace(stat.name, Member{i, stat.size, stat.comp_method}).second) {
      reject_zip("{}: two of its members are named {}. Unzip it, and load the one that is meant.", name_,
                 stat.name);
    }
  }
  if (total > kRatioAppliesFrom && total / kMaxZipRatio > content.size()) {
    reject_zip(
        "{}: it unzips to more than {} times its size, which is past the limit. Unzip it yourself if it is "
        "sound.",
        name_, kMaxZipRatio);
  }
}

Zip::~Zip() = default;

Strings Zip::members() const {
  Strings names;
  for (const auto& entry : members_) names.push_back(entry.first);
  return names;
}

void Zip::require_common_methods() const {
  static const std::map<int, std::string_view> names{{9, "Deflate64"},  {12, "bzip2"}, {14, "LZMA"},
                                                     {93, "Zstandard"}, {95, "xz"},    {98, "PPMd"}};
  for (const auto& [member, facts] : members_) {
    if (facts.method == ZIP_CM_STORE || facts.method == ZIP_CM_DEFLATE) continue;
    reject_zip(
        "{}: {} is compressed with {}, which not every machine could read again. Unzip it and load the "
        "files, or zip "
        "them with the usual method, Deflate.",
        name_, member,
        names.contains(facts.method) ? std::string(names.at(facts.method))
                                     : fmt::format("method {}", facts.method));
  }
}

void Zip::extract(const std::string& member, const ByteSink& sink) const {
  const auto [index, size, method] = members_.at(member);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive_.get(), index, 0),
                                                               zip_fclose);
  if (!file)
    reject_zip("{}: {} cannot be opened ({}). Unzip it yourself, and load the files.", name_, member,
               zip_strerror(archive_.get()));
  Bytes buffer(size_t{1} << 18, '\0');
  for (uint64_t done = 0;;) {
    const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size());
    done += static_cast<uint64_t>(count);
    if (count < 0 || done > size || (count == 0 && done < size))
      reject_zip("{}: {} is damaged. Download or save it again.", name_, member);
    if (count == 0) return;
    sink(ByteView(buffer).substr(0, static_cast<size_t>(count)));
  }
}

}  // namespace tieout
