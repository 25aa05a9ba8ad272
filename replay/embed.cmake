# Run with -P. Writes OUTPUT, a C++ file whose FUNCTION returns FILES (joined by "|") as EmbeddedFile values.
string(REPLACE "|" ";" FILES "${FILES}")
set(entries "")
foreach(path IN LISTS FILES)
  get_filename_component(name "${path}" NAME)
  file(READ "${path}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND entries "      EmbeddedFile{\"${name}\", \"${escaped}\"sv},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include <array>

#include \"replay/embedded.h\"

std::span<const tieout::EmbeddedFile> tieout::${FUNCTION}() {
  using namespace std::literals;
  static constexpr std::array kFiles{
${entries}  };
  return kFiles;
}
")
