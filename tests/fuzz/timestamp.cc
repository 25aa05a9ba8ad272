// Timestamp replies, and the certificates that they are held against.

#include "ledger/proof/timestamp.h"

#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  TsaRoots roots;
  roots.add(bytes);
  const TimeToken token(bytes, "reply");
  require(TimeToken(token.bytes(), "token").latest() == token.latest(), "the bare token says the same");
  require(token.earliest() <= token.latest() && is_plain_line(token.tsa() + "."), "a token can be shown");
  require(!token.covers("never stamped") && !token.comes_from({}), "a token stands for nothing else");
}
