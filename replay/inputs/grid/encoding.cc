#include "replay/inputs/grid/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <bit>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout::inputs {
namespace {

using namespace std::literals;

class Transcoder {
 public:
  explicit Transcoder(const char* encoding) : state_(iconv_open("UTF-8", encoding)) {
    if (std::bit_cast<intptr_t>(state_) == -1)
      refuse("this machine cannot read {} text. Save the file as UTF-8.", encoding);
  }
  Transcoder(const Transcoder&) = delete;
  Transcoder& operator=(const Transcoder&) = delete;
  ~Transcoder() { iconv_close(state_); }

  /// Leaves in `input` what cannot be converted, or not yet.
  std::string convert(Bytes& input) {
    std::string output(3 * input.size(), '\0');
    char* from = input.data();
    char* to = output.data();
    size_t left = input.size();
    size_t room = output.size();
    iconv(state_, &from, &left, &to, &room);
    input.erase(0, input.size() - left);
    output.resize(output.size() - room);
    return output;
  }

 private:
  iconv_t state_;
};

const char* wide_encoding(ByteView start) {
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (start.size() < 4 || (start[0] == 0) == (start[1] == 0) || (start[0] == 0) != (start[2] == 0) ||
      (start[1] == 0) != (start[3] == 0)) {
    return nullptr;
  }
  return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

std::optional<Content> utf16_or_32_as_utf8(const Content& content, const std::string& name) {
  Bytes buffer;
  const ByteView start = content.read(0, 512, buffer);
  const char* const encoding = wide_encoding(start);
  if (encoding == nullptr) return std::nullopt;
  Transcoder transcoder(encoding);
  Content text;
  Bytes pending;
  uint64_t row = 1;
  const auto broken = [&] {
    refuse("{}, row {}: its {} text is broken or cut short. Save it again as UTF-8.", name, row, encoding);
  };
  content.copy_to([&](ByteView piece) {
    const std::string converted = transcoder.convert(pending += piece);
    row += static_cast<uint64_t>(std::ranges::count(converted, '\n'));
    text.append(converted);
    if (pending.size() > 3) broken();
  });
  if (!pending.empty()) broken();
  return text;
}

std::optional<std::string> from_windows_1252(std::string_view text) {
  Bytes input(text);
  std::string output = Transcoder("WINDOWS-1252").convert(input);
  return input.empty() ? std::optional(std::move(output)) : std::nullopt;
}

std::string read_text(const Path& path, size_t limit) {
  Bytes text = read_file(path, limit);
  if (const auto wide = utf16_or_32_as_utf8(Content::of(text), path.string())) {
    Bytes buffer;
    text = wide->read(0, wide->size(), buffer);
  }
  if (text.find('\0') != Bytes::npos)
    refuse("{}: it is not plain text. Save it as text, in UTF-8.", path.string());
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (!is_utf8(text)) text = from_windows_1252(text).value_or(text);
  return replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n");
}

}  // namespace tieout::inputs
