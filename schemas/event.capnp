@0xd3a9f1c27be45a61;
# The events of a Tieout ledger. docs/formats.md says how they are chained, sealed and exported.
#
# Events are hashed as canonical Cap'n Proto bytes. Never renumber a field or change a default.
# A hash is 32 bytes of SHA-256. A key is the algorithm byte 0x01 and 32 bytes of Ed25519.
# A position counts events from 0. A day counts from 1970-01-01, an hour from that day's 00:00 UTC.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("tieout::schema");

struct Event {
  format @0 :UInt16;  # 1; or 2, if it has a kind or a field that is marked so here

  union {
    input :group {
      # One table's values for one key and one hour or day.
      row @1 :UInt32;         # line of the source file on which the first row stands; 0 in a retraction
      time @2 :Int32;         # an hour or a day, as the table's grain says
      source @3 :UInt32;      # Source.number within this commit; 0 in a retraction
      definition @4 :UInt64;  # position of the TableDefinition that `cells` follows, or of a Statement
      cells @5 :Data;
    }
    part @6 :Part;
    manifest @7 :Manifest;
    seal @8 :Seal;
    reason @9 :Reason;
    source @10 :Source;
    genesis @11 :Genesis;
    grant @12 :Grant;
    rotation @13 :Rotation;
    revocation @14 :Revocation;
    calendar @15 :Calendar;
    table @16 :TableDefinition;
    rule @17 :RuleVersion;
    withdrawal @18 :Withdrawal;
    requirement @19 :Requirement;
    approval @20 :Approval;
    billingRun @21 :BillingRun;
    invoice @22 :Invoice;
    dispute @23 :Dispute;
    resolution @24 :Resolution;
    ending @25 :Ending;  # format 2
    statement @26 :Statement;  # format 2
    repeats @27 :Repeats;  # format 2
    timestamp @28 :Timestamp;  # format 2
  }
}

struct Part {
  # A piece of an event too long for one leaf. The event's position is that of its first part.
  index @0 :UInt32;
  count @1 :UInt32;
  bytes @2 :Data;
}

struct Manifest {
  # A block list: the blocks of a section, in order and with nothing between them.
  blocks @0 :List(Block);

  struct Block {
    from @0 :Int32;  # earliest and latest time of the events
    to @1 :Int32;
    count @2 :UInt32;  # leaves
    closing @3 :Data;  # hash of the last leaf
  }
}

struct Seal {
  # The last event of a commit.
  signer @0 :Data;
  time @1 :Int64;  # POSIX seconds by the signer's clock
  first @2 :UInt64;  # position of the commit's first event
  previousSeal @3 :Data;  # leaf hash; zeros in the first commit
  previousSignature @4 :Data;  # zeros in the first commit
  frontier @5 :Data;  # roots of the complete subtrees before this leaf, largest first
  sections @6 :List(Section);  # they cover the commit up to the seal

  struct Section {
    stream @0 :Text;  # a table's name, or a name that starts with "@"
    from @1 :Int32;
    to @2 :Int32;
    count @3 :UInt64;  # leaves, the block list's included
    closing @4 :Data;
    manifestCount @5 :UInt32;  # leaves of the block list that ends the section; 0 if it is one block
    manifestOpening @6 :Data;  # hash of the leaf before the block list; zeros if there is none
  }
}

struct Reason {
  command @0 :Text;
  text @1 :Text;
  options @2 :List(Text);  # NAME=VALUE, as they were given to the file readers; or bundled=yes, for rules
  notices @3 :List(Text);
}

struct Source {
  number @0 :UInt32;  # from 1, unique within the commit
  name @1 :Text;
  sha256 @2 :Data;
  size @3 :UInt64;
  within @4 :UInt32;  # number of the zip or workbook that holds it; 0 if its own bytes are kept
  sheet @5 :Text;
  attestation @6 :Text;  # a party's signed note over the kept file, or empty
  # It has format 2 unless release 1.0 reads the same rows from it. The rest only informs, in either format.
  reader @7 :Text;  # the release that read it; empty for 1.0
  layout @8 :List(Text);  # NAME=VALUE: the options that read it so with no inference
  derivations @9 :List(Text);  # how values differ from what stands in it, such as "mwh from kWh"
}

struct Repeats {
  # Rows of a signed file that gave no event, as the ledger already held them or another file gave them.
  inputs @0 :List(Data);  # each as its input event would have been
}

struct Timestamp {
  # An RFC 3161 token over the signed checkpoint of an earlier commit.
  size @0 :UInt64;  # of the ledger after that commit
  token @1 :Data;  # DER, with its signer's certificate
}

struct Genesis {
  origin @0 :Text;
  name @1 :Text;
  key @2 :Data;
}

struct Grant {
  # Adds a named key, or replaces its rights.
  name @0 :Text;
  key @1 :Data;
  rights @2 :List(Text);
}

struct Rotation {
  # The commit's signer passes its name and rights to a new key.
  key @0 :Data;
}

struct Revocation {
  key @0 :Data;
  compromised @1 :Bool;
  since @2 :UInt64;  # if compromised: commits that end after this many events are suspect
}

struct Calendar {
  zone @0 :Text;
  changes @1 :List(Change);  # the first one starts the calendar
  end @2 :Int64;

  struct Change {
    at @0 :Int64;  # POSIX seconds
    offset @1 :Int32;  # seconds east of UTC from then on
  }
}

struct TableDefinition {
  name @0 :Text;
  grain @1 :Grain;
  columns @2 :List(Column);  # keys first

  enum Grain { interval @0; hour @1; day @2; month @3; quarter @4; effective @5; }
  enum Kind { number @0; text @1; flag @2; date @3; }
  enum Role { plain @0; lastDay @1; continuation @2; }

  struct Column {
    name @0 :Text;
    kind @1 :Kind;
    key @2 :Bool;
    optional @3 :Bool;
    dollars @4 :Int8;  # a number's unit, as powers of $, MW and h
    megawatts @5 :Int8;
    hours @6 :Int8;
    choices @7 :List(Text);  # if any, the only texts allowed
    kilowatts @8 :Int8;  # format 2, as are the next two: the unit's powers of kW and month
    months @9 :Int8;
    role @10 :Role;
  }
}

struct RuleVersion {
  # Name, dates and language version are in the text. It has format 2 if that is language 2.
  text @0 :Text;
  number @1 :UInt32;  # from 1, among this rule's versions
}

struct Withdrawal {
  version @0 :UInt64;  # position of a RuleVersion; if unopposed, of any change that needs approval
  unopposed @1 :Bool;  # format 2: its proposer takes back a change that still waits, and waits for nobody
}

struct Ending {
  # No version of the rule is in force after a day.
  rule @0 :Text;
  last @1 :Int32;  # day; that of 9999-12-31 lifts the ending
}

struct Requirement {
  # Later versions, withdrawals, endings and requirements of the rule wait for all of these key holders.
  rule @0 :Text;
  approvers @1 :List(Text);
}

struct Approval {
  subject @0 :UInt64;  # position of a RuleVersion, Withdrawal, Ending or Requirement
}

struct BillingRun {
  # What one `invoice` command covered. Its invoices follow it. It never enters a bundle.
  id @0 :Text;
  start @1 :Int32;  # hours; end is not included
  end @2 :Int32;
  asOf @3 :UInt64;
  issued @4 :Int32;  # day
  rules @5 :List(Text);  # those asked for; empty for all
  party @6 :Text;  # empty for all
  subject @7 :Text;  # empty for all
  supersedes @8 :List(Text);
  secret @9 :Data;  # salts the lines
  subjects @10 :List(Text);  # RULE/SUBJECT for every subject with a line
  settled @11 :List(Text);  # the rules that had anything to settle
  hourHashes @12 :Data;  # 32 bytes for each hour: the leaves of its invoices' tree
  followsCharges @13 :Bool;  # format 2: it took over a charge that another rule had billed
  otherNames @14 :List(Text);  # format 2: the party's names after the first
  signsOpenings @15 :Bool;  # format 2: each hour's tree has the carried values that the hour starts from
}

struct Invoice {
  id @0 :Text;
  asOf @1 :UInt64;
  payer @2 :Text;
  payee @3 :Text;
  issued @4 :Int32;  # days
  totals @5 :List(Total);
  # The tree over the hours of its billing run, which all of the run's invoices share.
  hours @6 :UInt64;
  root @7 :Data;

  struct Total {
    charge @0 :Text;
    lines @1 :UInt64;
    cents @2 :Int64;
    billedBefore @3 :Int64;  # cents, by the invoices that this one supersedes
    due @4 :Int32;  # day
  }
}

struct Statement {
  # A bill that someone else made. Its rows are inputs of the same commit, in the stream statement:ID.
  id @0 :Text;
  issuer @1 :Text;
  party @2 :List(Text);  # the names of the company billed
  start @3 :Int32;  # hours; end is not included
  end @4 :Int32;
  issued @5 :Int32;  # days; 0 if not known
  due @6 :Int32;
  follows @7 :Text;  # the ID of an earlier statement, or empty
  adjusts @8 :Bool;  # its amounts add to that one's, and do not replace them
  negated @9 :Bool;  # its rows are positive where the party is paid
  mapping @10 :List(Text);  # "column OURS=THEIRS", or the same for a charge or a subject
  codes @11 :List(Code);  # by their bytes
  statedTotal @12 :Text;  # dollars, with the rows' sign; empty if it states none
  amends @13 :UInt64;  # position of the Statement that first had this ID; 0 in that one
  withdrawn @14 :Bool;
  firstsAreMonths @15 :Bool;  # each date that stands alone in its files was read as that month

  struct Code {
    # The rows that have one text as their charge.
    code @0 :Text;
    rows @1 :UInt64;
    amount @2 :Text;  # dollars
    hourly @3 :Bool;  # each row is for one hour and one subject
  }
}

struct Dispute {
  invoice @0 :Text;  # may be empty
  lines @1 :List(Text);  # in format 2, selectors too
  cents @2 :Int64;
  reason @3 :Text;
  statement @4 :Text;  # format 2, as are the next two; with no lines, all of its differences are meant
  cause @5 :Text;  # if not empty, only the differences with this cause
  deadline @6 :Int32;  # day; 0 for none
}

struct Resolution {
  dispute @0 :UInt64;  # position of a Dispute
  outcome @1 :Outcome;
  cents @2 :Int64;
  reason @3 :Text;

  enum Outcome { upheld @0; rejected @1; settled @2; withdrawn @3; }
}
