@0xd3a7c41e9b52f608;
# An evidence bundle. The file is the 16 bytes "tieout bundle\n\0\0", then this message in canonical form.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("tieout::schema");

struct Bundle {
  format @0 :UInt16;

  # The ledger's tree from left to right.
  pieces @1 :Data;  # one byte each: 255 for a leaf, else the level of a complete subtree
  subtrees @2 :Data;  # 32 bytes each
  leaves @3 :List(Data);
  signatures @4 :Data;  # 64 bytes for each leaf that is a seal

  asOf @5 :UInt64;
  lines @6 :List(Line);  # by start, charge and subject

  # Only where the lines are on no invoice.
  maker @7 :Data;
  signature @8 :Data;

  # Format 2, and only with a maker: a statement's rows, each with the lines that it covers.
  statement @9 :UInt64;  # position of a Statement event; 0 for none
  pairings @10 :List(Pairing);

  # Format 2, and only with no maker: carried values that the invoice's issuer signed, in place of their history.
  openings @11 :List(Opening);  # by start, value and key

  struct Opening {
    value @0 :Text;  # RULE.NAME
    key @1 :Data;  # its parts, with a zero byte between them
    start @2 :Int32;  # the first hour of the period that has this value
    text @3 :Text;
    digest @4 :Data;  # of all that it used

    # As in a Line, under the root of the first line's invoice.
    salt @5 :Data;
    index @6 :UInt64;
    proof @7 :Data;
    hourLines @8 :UInt64;
    hourRoot @9 :Data;
    hourIndex @10 :UInt64;
    hourProof @11 :Data;
  }

  struct Pairing {
    rows @0 :List(UInt64);  # positions
    lines @1 :List(UInt32);  # indexes into the bundle's lines
    whole @2 :Bool;  # by its maker's word, the rows cover no other line
  }

  struct Line {
    charge @0 :Text;
    subject @1 :Text;
    start @2 :Int32;  # hours

    # Zero or empty where the line is on no invoice.
    invoice @3 :UInt64;  # position of an Invoice event
    salt @4 :Data;
    index @5 :UInt64;  # among the leaves of its hour
    proof @6 :Data;  # RFC 6962 inclusion proof under hourRoot
    hourLines @7 :UInt64;
    hourRoot @8 :Data;
    hourIndex @9 :UInt64;  # among the hours of the billing run
    hourProof @10 :Data;  # RFC 6962 inclusion proof under the invoice's root
  }
}
