#include <random>

#include "replay/catalog/changes.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

Decimal number(std::string_view text) { return Decimal::parse(text).value(); }
Day day(std::string_view text) { return Day::parse(text).value(); }

TEST(Decimal, HalvesRoundAwayFromZero) {
  for (const auto& [exact, cents] : std::map<std::string, std::string>{{"0.005", "0.01"},
                                                                       {"-0.005", "-0.01"},
                                                                       {"0.004999999", "0.00"},
                                                                       {"-0.004", "0.00"},
                                                                       {"2.675", "2.68"},
                                                                       {"1.015", "1.02"}}) {
    EXPECT_EQ(Money::round(Fraction(number(exact))).to_string(), cents) << exact;
  }
}

TEST(Decimal, ADivisionStaysExactUntilItIsRounded) {
  const Fraction third = Fraction(number("0.005")) / Fraction(number("3"));
  EXPECT_EQ(Money::round(third + third + third).to_string(), "0.01");
  EXPECT_EQ(third.shown().to_string(), "0.001667");
}

TEST(Decimal, HoldsThirtySixDigitsAndRefusesMore) {
  const Decimal large = number("999999999999999999");
  EXPECT_EQ((large * large).to_string(), "999999999999999998000000000000000001");
  EXPECT_THROW(large * large * number("10"), Overflow);
  EXPECT_THROW(Money::round(Fraction(large)), Overflow);
}

TEST(Decimal, IsWrittenAsItsDigitsSayAtEverySizeAndScale) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 20'000; ++round) {
    const uint64_t units = random() % static_cast<uint64_t>(power_of_ten(static_cast<int>(random() % 13))) *
                           (round % 3 == 0 ? 100 : 1);
    const size_t scale = random() % 11;
    const size_t shown = random() % 4;
    std::string digits = fmt::format("{:0{}}", units, scale + 1);
    std::string fraction = digits.substr(digits.size() - scale);
    fraction.resize(std::max(fraction.find_last_not_of('0') + 1, shown), '0');
    const bool negative = round % 2 == 1 && units != 0;
    const std::string expected =
        fmt::format("{}{}{}{}", negative ? "-" : "", digits.substr(0, digits.size() - scale),
                    fraction.empty() ? "" : ".", fraction);
    ASSERT_EQ(Decimal(negative ? -Int128{units} : Int128{units}, static_cast<int>(scale))
                  .to_string(static_cast<int>(shown)),
              expected);
  }
}

TEST(Decimal, AQuotientIsWithinHalfAUnitOfItsRounding) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 5000; ++round) {
    const Int128 top = static_cast<int64_t>(random()) >> (random() % 60);
    const Int128 bottom = 1 + (random() >> (4 + random() % 60));
    const Decimal cents = (Fraction(Decimal(top, 3)) / Fraction(Decimal(bottom))).rounded(2);
    const Int128 error = cents.units() * power_of_ten(3 - cents.scale()) * bottom - top;
    const Int128 outward = top < 0 ? -error : error;
    ASSERT_TRUE(-5 * bottom < outward && outward <= 5 * bottom) << "round " << round;
  }
}

TEST(Day, KnowsLeapYearsWeekdaysAndMonthEnds) {
  EXPECT_EQ(day("2000-03-01") - day("2000-02-28"), 2);
  EXPECT_EQ(day("2100-03-01") - day("2100-02-28"), 1);
  EXPECT_EQ(day("2010-11-07").weekday(), 7);
  EXPECT_EQ(day("2011-01-31").plus_months(1), day("2011-02-28"));
  EXPECT_EQ(day("2010-11-07").quarter_start(), day("2010-10-01"));
  EXPECT_FALSE(Day::parse("2011-02-29"));
}

TEST(Calendar, ClocksChangeOnTheDaysOfEachErasLaw) {
  const Calendar calendar = host_calendar();
  for (const auto& [date, hours] : std::map<std::string, int>{{"2006-04-02", 23},
                                                              {"2006-10-29", 25},
                                                              {"2006-11-05", 24},
                                                              {"2007-03-11", 23},
                                                              {"2010-11-07", 25},
                                                              {"2099-11-01", 25}}) {
    const Period period = Period::parse(date, calendar);
    EXPECT_EQ(period.end - period.start, hours) << date;
  }
}

TEST(Calendar, RefusesAnHourThatNeverWasOrWasTwice) {
  const Calendar calendar = host_calendar();
  EXPECT_THAT([&] { parse_hour("2010-03-14T02:00", calendar); },
              testing::ThrowsMessage<Refusal>(HasSubstr("does not exist")));
  EXPECT_THAT([&] { parse_hour("2010-11-07T01:00", calendar); },
              testing::ThrowsMessage<Refusal>(HasSubstr("2010-11-07T01:00-05:00")));
  EXPECT_EQ(parse_hour("2010-11-07T01:00-05:00", calendar) - parse_hour("2010-11-07T01:00-04:00", calendar),
            1);
  EXPECT_EQ(calendar.format(parse_hour("2010-11-07T06:00Z", calendar)), "2010-11-07T01:00-05:00");
}

}  // namespace
}  // namespace tieout::test
