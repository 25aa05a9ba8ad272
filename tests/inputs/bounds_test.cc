// What language 2 adds to tables: bounds, last days, continued intervals, and kW.

#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

class NewColumns : public testing::Test, public Workspace {
 protected:
  NewColumns() { init(); }

  Strings capacity(const std::string& headings, const std::string& values,
                   const std::string& options = "") const {
    write("capacity_obligations.csv",
          "month,lse,locality," + headings + "\n2024-11-01,A,NYC," + values + "\n");
    ok("tieout ingest capacity_obligations.csv --correct again " + options);
    return columns(ok("tieout values capacity_obligations --period 2024-11 --format csv"), {"kw", "price"});
  }
};

TEST_F(NewColumns, ABoundIsCheckedInTheColumnsUnitByEitherReader) {
  const uint64_t size = ledger_size();
  write("virtual_awards.csv",
        "hour,trader,zone,supply_mwh,load_mwh\n2024-11-01T10:00-04:00,A,WEST,0,1\n2024-11-01T11:00-04:00,A,"
        "WEST,1,-0.001\n");
  EXPECT_THAT(
      refused("tieout ingest virtual_awards.csv"),
      HasSubstr(
          "virtual_awards.csv, row 3, column load_mwh: load_mwh must be at least 0, and this is -0.001 MWh"));
  write("virtual_awards.csv", "Hour,Trader,Zone,Supply (kWh),Load (kWh)\n11/13/2024 10:00,A,WEST,(5),1\n");
  EXPECT_THAT(refused("tieout ingest virtual_awards.csv"),
              AllOf(HasSubstr("row 2, column Supply (kWh)"), HasSubstr("-0.005 MWh")));
  EXPECT_THAT(refused("tieout sign virtual_awards.csv"), HasSubstr("at least 0"));
  EXPECT_EQ(ledger_size(), size);
}

TEST_F(NewColumns, LaterBoundsLeaveSignedRowsAlone) {
  write("meters.rule",
        "language 2 rule meters \"\" effective 2010-01-01 table meters per day { mwh: MWh at most 100 }");
  write("meters.csv", "day,mwh\n2010-11-01,100\n");
  ok("tieout rules add meters.rule && tieout ingest meters.csv && sed -i s/100/50/ meters.rule && tieout "
     "rules add meters.rule");
  EXPECT_THAT(ok("tieout tables meters"), HasSubstr("MWh, at most 50"));
  EXPECT_THAT(ok("tieout verify --deep"), HasSubstr("give exactly"));
  write("meters.csv", "day,mwh\n2010-11-02,51\n");
  EXPECT_THAT(refused("tieout ingest meters.csv"), HasSubstr("at most 50"));
  ok("tieout rules withdraw meters --version 2 && tieout ingest meters.csv");
}

TEST_F(NewColumns, KilowattsStayKilowattsAndMegawattsAreConverted) {
  EXPECT_THAT(capacity("kw,price", "1500,4.5"), ElementsAre("1500 4.50"));
  EXPECT_THAT(capacity("kw (kW),Price ($/kW-month)", "1501,4.51"), ElementsAre("1501 4.51"));
  EXPECT_THAT(capacity("kW,Price ($/kW)", "1502 kW,$4.52"), ElementsAre("1502 4.52"));
  EXPECT_THAT(capacity("UCAP (MW),Price ($/MW-mo)", "1.503,4530", "--column 'kw=UCAP (MW)'"),
              ElementsAre("1503 4.53"));
  EXPECT_THAT(capacity("kw,price", "1.504,4.54", "--unit kw=MW"), ElementsAre("1504 4.54"));
  for (const char* headings : {"kw,Price ($/MW-day)", "kw,Price ($/MWh)", "kw (kWh),price"}) {
    write("capacity_obligations.csv",
          "month,lse,locality," + std::string(headings) + "\n2024-12-01,A,NYC,1,1\n");
    EXPECT_THAT(refused("tieout ingest capacity_obligations.csv"), HasSubstr("--unit")) << headings;
  }
  write("da_prices.csv", "hour,location,lbmp ($/kW-month),losses,congestion\n2024-11-01T10:00,WEST,1,0,0\n");
  EXPECT_THAT(refused("tieout ingest da_prices.csv"), HasSubstr("cannot be converted"));
  ok("tieout verify --deep");
}

TEST_F(NewColumns, ARowIsListedThroughItsLastDay) {
  write("tccs.csv", "effective,tcc,holder,poi,pow,mw,through\n2024-05-01,T,A,WEST,N.Y.C.,5,10/31/2024\n");
  ok("tieout ingest tccs.csv");
  EXPECT_THAT(columns(ok("tieout values tccs --period 2024-10-31 --format csv"), {"through"}),
              ElementsAre("2024-10-31"));
  EXPECT_THAT(parse_csv(ok("tieout values tccs --period 2024-11 --format csv")), IsEmpty());
}

TEST_F(NewColumns, AContinuedIntervalIsMarkedAndLoadsAgainAsItIsListed) {
  write("pickups.csv",
        "start,end,maximum_generation,large_event_reserve\n2024-11-01T10:55-04:00,2024-11-01T12:05-04:00,"
        "true,false\n");
  ok("tieout ingest pickups.csv && tieout values pickups --period 2024-11 --format csv >pickups-listed.csv");
  EXPECT_THAT(columns(read("pickups-listed.csv"), {"continued"}), ElementsAre("", "true", "true"));
  EXPECT_THAT(columns(ok("tieout ingest pickups-listed.csv --format csv"), {"unchanged"}), ElementsAre("3"));
}

}  // namespace
}  // namespace tieout::test
