#include "replay/ferc/eqr_layout.h"

#include <algorithm>

#include "replay/inputs/text/diagnostics.h"

namespace tieout::ferc {
namespace {

using Form = EqrColumn::Form;

constexpr bool kRequired = true;
constexpr bool kOptional = false;

constexpr std::string_view kYesNo = "Y|N";
constexpr std::string_view kTerms = "LT|ST|N/A";
constexpr std::string_view kIncrements = "5|15|H|D|W|M|Y|N/A";
constexpr std::string_view kPeakings = "FP|OP|P|N/A";
constexpr std::string_view kRateUnits =
    "$/MWH|$/KWH|$/MW|$/KW|$/MW-DAY|$/KW-DAY|$/MW-WK|$/KW-WK|$/MW-MO|$/KW-MO|$/MW-YR|$/KW-YR|$/KV|$/KVA|$/"
    "KVR|$/RKVA|"
    "$/MVAR-YR|CENTS|CENTS/KWH|CENTS/KVR|FLAT RATE";
constexpr std::string_view kSoldProducts =
    "ENERGY|CAPACITY|ENERGY IMBALANCE|GENERATOR IMBALANCE|TOLLING ENERGY|EXCHANGE|UPLIFT|BLACK START SERVICE|"
    "SPINNING RESERVE|SUPPLEMENTAL RESERVE|REGULATION & FREQUENCY RESPONSE|PRIMARY FREQUENCY RESPONSE|"
    "REACTIVE SUPPLY & VOLTAGE CONTROL|SCHEDULE SYSTEM CONTROL & DISPATCH|REAL POWER TRANSMISSION LOSS|"
    "NEGOTIATED-RATE TRANSMISSION|REQUIREMENTS SERVICE|GRANDFATHERED BUNDLED|CUSTOMER CHARGE|FUEL "
    "CHARGE|OTHER";

std::string conform_text(const EqrColumn& column, std::string& value) {
  if (std::ranges::any_of(value, [](unsigned char byte) { return byte < ' ' || byte > '~'; })) {
    for (const char* space : {"\r\n", "\n", "\t", "\u00A0"}) value = replace_all(value, space, " ");
    if (!is_plain_line(value)) return "holds a control character. Type it again";
  }
  if (inputs::is_error_value(value)) return "is a formula with no value. Mend it in the spreadsheet";
  return column.size > 0 && value.size() > column.size && text_width(value) > column.size
             ? fmt::format("is longer than {}. Shorten it", count_of(column.size, "character"))
             : "";
}

std::string conform_choice(const EqrColumn& column, std::string& value) {
  // FERC's own listings add the meaning after a dash.
  const std::string_view code = std::string_view(value).substr(0, value.find(" - "));
  const auto choices = split(column.choices, '|');
  if (std::ranges::count(choices, code) == 0) {
    const std::string wanted = upper_case(code);
    const auto found = std::ranges::find(
        choices,
        column.choices == kYesNo && (wanted == "YES" || wanted == "NO") ? wanted.substr(0, 1) : wanted,
        upper_case);
    if (found == choices.end())
      return "is not in FERC's list. Write one of " + replace_all(column.choices, "|", ", ");
    value = *found;
  } else {
    value.resize(code.size());
  }
  return "";
}

std::string conform_time(const EqrColumn& column, std::string& value) {
  const bool is_date = column.form == Form::date;
  // A workbook's date comes as ISO text.
  const std::string iso = replace_all(value, " ", "T");
  const auto stamp =
      value.find('-') == 4 ? Stamp::parse_iso(Day::parse(iso) ? iso + "T00:00" : iso) : std::nullopt;
  if (stamp && !stamp->offset && stamp->clock.second % (is_date ? kSecondsPerDay : 60) == 0)
    value = is_date ? eqr_date(stamp->clock.day) : eqr_minute(stamp->clock);
  if (value.size() == (is_date ? 8U : 12U) && parse_eqr_time(value)) return "";
  if (value.find("E+") != std::string::npos)
    return "has lost its last digits in a spreadsheet. Go back to the file before that, and format the "
           "column as text";
  return is_date ? "is not a date as FERC writes one. Write YYYYMMDD"
                 : "is not a time as FERC writes one. Write YYYYMMDDHHMM";
}

std::string conform_number(const EqrColumn& column, std::string& value, inputs::DecimalMark mark) {
  std::optional<Decimal> number = mark == inputs::DecimalMark::point ? Decimal::parse(value) : std::nullopt;
  if (!number) {
    number = inputs::try_number(value, mark);
    if (!number) return "is not a number. Write it as -1234.5";
    value = number->to_string();
  }
  if (number->abs() >= Decimal(power_of_ten(12))) return "is too large. Check it";
  return static_cast<size_t>(number->trimmed().scale()) > column.size
             ? fmt::format("has more than {} decimals. Round it", column.size)
             : "";
}

bool has_number_after(std::string_view value, std::string_view prefix) {
  return value.starts_with(prefix) && parse_count(value.substr(prefix.size()));
}

std::string conform_code(const EqrColumn& column, std::string& value) {
  value = upper_case(value);
  switch (column.form) {
    case Form::serial:
      return has_number_after(value, column.choices)
                 ? ""
                 : fmt::format("is no ID. Write {} and a number", column.choices);
    case Form::filer:
      return has_number_after(value, "FS") || value == "FA1"
                 ? ""
                 : "is no filer's ID. Write FS and a number for a seller, or FA1 for an agent";
    case Form::company:
      return value.size() == 7 && (has_number_after(value, "C") || has_number_after(value, "D"))
                 ? ""
                 : "is no company identifier. Write C and six digits";
    default:
      return value.size() == 6 && parse_count(value) && contains({"03", "06", "09", "12"}, value.substr(4))
                 ? ""
                 : "is no quarter. Write its year and last month, as 202409";
  }
}

}  // namespace

size_t EqrTable::index_of(std::string_view column) const {
  const auto found = std::ranges::find(columns, column, &EqrColumn::name);
  if (found == columns.end()) throw std::logic_error("no such column of the quarterly report");
  return static_cast<size_t>(found - columns.begin());
}

Strings EqrTable::headings() const {
  Strings names;
  for (const EqrColumn& column : columns) names.emplace_back(column.name);
  return names;
}

const EqrTable& ident_table() {
  static const EqrTable table{
      "ident",
      {{"filer_unique_id", 1, kRequired, Form::filer},
       {"company_name", 2, kRequired, Form::text, 100},
       {"company_identifier", 3, kRequired, Form::company},
       {"contact_name", 4, kRequired, Form::text, 50},
       {"contact_title", 5, kRequired, Form::text, 50},
       {"contact_address", 6, kRequired, Form::text},
       {"contact_city", 7, kRequired, Form::text, 30},
       {"contact_state", 8, kRequired, Form::state, 2},
       {"contact_zip", 9, kRequired, Form::text, 10},
       {"contact_country_name", 10, kRequired, Form::choice, 0, "US|CA|MX|UK"},
       {"contact_phone", 11, kRequired, Form::text, 20},
       {"contact_email", 12, kRequired, Form::text, 200},
       {"transactions_reported_to_index_price_publishers", 13, kRequired, Form::choice, 0, kYesNo},
       {"filing_quarter", 14, kRequired, Form::quarter}}};
  return table;
}

const EqrTable& contracts_table() {
  static const std::string products =
      std::string(kSoldProducts) +
      "|EMERGENCY ENERGY|NETWORK|DIRECT ASSIGNMENT FACILITIES CHARGE|INTERCONNECTION AGREEMENT|MEMBERSHIP "
      "AGREEMENT|"
      "MUST RUN AGREEMENT|NETWORK OPERATING AGREEMENT|POINT-TO-POINT AGREEMENT|REASSIGNMENT AGREEMENT|"
      "SYSTEM OPERATING AGREEMENTS|TRANSMISSION OWNERS AGREEMENT";
  static const EqrTable table{
      "contracts",
      {{"contract_unique_id", 15, kRequired, Form::serial, 0, "C"},
       {"seller_company_name", 16, kRequired, Form::text, 100},
       {"seller_history_name", 0, kOptional, Form::text},
       {"customer_company_name", 17, kRequired, Form::text, 70},
       {"contract_affiliate", 18, kRequired, Form::choice, 0, kYesNo},
       {"ferc_tariff_reference", 19, kRequired, Form::text, 60},
       {"contract_service_agreement_id", 20, kRequired, Form::text, 30},
       {"contract_execution_date", 21, kRequired, Form::date},
       {"commencement_date_of_contract_term", 22, kRequired, Form::date},
       {"contract_termination_date", 23, kOptional, Form::date},
       {"actual_termination_date", 24, kOptional, Form::date},
       {"extension_provision_description", 25, kRequired, Form::text},
       {"class_name", 26, kRequired, Form::choice, 0, "F|NF|UP|N/A"},
       {"term_name", 27, kRequired, Form::choice, 0, kTerms},
       {"increment_name", 28, kRequired, Form::choice, 0, kIncrements},
       {"increment_peaking_name", 29, kRequired, Form::choice, 0, kPeakings},
       {"product_type_name", 30, kRequired, Form::choice, 0,
        "MB|CB|T|NPU|Other|CR|CR-AD|CR-AP|CR-AS|CR-CD|CR-CP|CR-CS|CR-ED|CR-EP|CR-ES|CR-MD|CR-MP|CR-MS|CR-PD|"
        "CR-PP|CR-PS"},
       {"product_name", 31, kRequired, Form::choice, 0, products},
       {"quantity", 32, kOptional, Form::number, 4},
       {"units", 33, kOptional, Form::choice, 0,
        "MWH|KWH|MW|KW|MW-DAY|KW-DAY|MW-WK|KW-WK|MW-MO|KW-MO|MW-YR|KW-YR|KV|KVA|KVR|RKVA|MVAR-YR|FLAT RATE"},
       {"rate", 34, kOptional, Form::number, 4},
       {"rate_minimum", 35, kOptional, Form::number, 4},
       {"rate_maximum", 36, kOptional, Form::number, 4},
       {"rate_description", 37, kOptional, Form::text, 300},
       {"rate_units", 38, kOptional, Form::choice, 0, kRateUnits},
       {"point_of_receipt_balancing_authority", 39, kOptional, Form::text},
       {"point_of_receipt_specific_location", 40, kOptional, Form::text, 50},
       {"point_of_delivery_balancing_authority", 41, kOptional, Form::text},
       {"point_of_delivery_specific_location", 42, kOptional, Form::text, 50},
       {"begin_date", 43, kOptional, Form::minute},
       {"end_date", 44, kOptional, Form::minute}}};
  return table;
}

const EqrTable& transactions_table() {
  static const std::string products = std::string(kSoldProducts) + "|BOOKED OUT POWER";
  static const EqrTable table{
      "transactions",
      {{"transaction_unique_id", 45, kRequired, Form::serial, 0, "T"},
       {"seller_company_name", 46, kRequired, Form::text, 100},
       {"customer_company_name", 47, kRequired, Form::text, 70},
       {"ferc_tariff_reference", 48, kRequired, Form::text, 60},
       {"contract_service_agreement", 49, kRequired, Form::text, 30},
       {"transaction_unique_identifier", 50, kRequired, Form::text, 24},
       {"transaction_begin_date", 51, kRequired, Form::minute},
       {"transaction_end_date", 52, kRequired, Form::minute},
       {"trade_date", 53, kRequired, Form::date},
       {"exchange_brokerage_service", 54, kOptional, Form::choice, 0, "BROKER|ICE|NODAL|NYMEX"},
       {"type_of_rate", 55, kRequired, Form::choice, 0, "RTO/ISO|Fixed|Formula|Electric Index"},
       {"time_zone", 56, kRequired, Form::choice, 0, "ES|ED|EP|AS|AD|AP|CS|CD|CP|MS|MD|MP|PS|PD|PP"},
       {"point_of_delivery_balancing_authority", 57, kRequired, Form::text},
       {"point_of_delivery_specific_location", 58, kRequired, Form::text, 50},
       {"class_name", 59, kRequired, Form::choice, 0, "F|NF|UP|BA|N/A"},
       {"term_name", 60, kRequired, Form::choice, 0, kTerms},
       {"increment_name", 61, kRequired, Form::choice, 0, kIncrements},
       {"increment_peaking_name", 62, kRequired, Form::choice, 0, kPeakings},
       {"product_name", 63, kRequired, Form::choice, 0, products},
       {"transaction_quantity", 64, kRequired, Form::number, 4},
       {"price", 65, kRequired, Form::number, 6},
       {"rate_units", 66, kRequired, Form::choice, 0, kRateUnits},
       {"standardized_quantity", 67, kOptional, Form::number, 4},
       {"standardized_price", 68, kOptional, Form::number, 6},
       {"total_transmission_charge", 69, kRequired, Form::number, 2},
       {"total_transaction_charge", 70, kRequired, Form::number, 2}}};
  return table;
}

const EqrTable& index_publishers_table() {
  static const EqrTable table{"indexPub",
                              {{"filer_unique_id", 71, kRequired, Form::filer},
                               {"Seller_Company_Name", 72, kRequired, Form::text, 100},
                               {"Index_Price_Publishers_To_Which_Sales_Transactions_Have_Been_Reported", 73,
                                kRequired, Form::choice, 0, "AM|B|EIG|IP|P|Pdx|SNL"},
                               {"Transactions_Reported", 74, kRequired, Form::text, 100}}};
  return table;
}

std::string conform(const EqrColumn& column, std::string& value, inputs::DecimalMark mark) {
  if (value.empty()) return column.is_required ? "it is empty. Fill it in" : "";
  if (value[0] == inputs::kNumberCell) {
    value.erase(0, 1);
    mark = inputs::DecimalMark::point;
  }
  // A column of dates with an empty cell is saved by some programs as decimals.
  if ((column.form == Form::date || column.form == Form::minute || column.form == Form::quarter) &&
      value.ends_with(".0"))
    value.resize(value.size() - 2);
  std::string fault;
  switch (column.form) {
    case Form::text: fault = conform_text(column, value); break;
    case Form::state: fault = conform_text(column, value = upper_case(value)); break;
    case Form::choice: fault = conform_choice(column, value); break;
    case Form::date:
    case Form::minute: fault = conform_time(column, value); break;
    case Form::number: fault = conform_number(column, value, mark); break;
    default: fault = conform_code(column, value); break;
  }
  return fault.empty() ? "" : inputs::in_quotes(value) + " " + fault;
}

std::string eqr_date(Day day) {
  const CivilDate date = day.civil();
  return fmt::format("{:04}{:02}{:02}", date.year, date.month, date.day);
}

std::string eqr_minute(ClockTime clock) {
  return fmt::format("{}{:02}{:02}", eqr_date(clock.day), clock.second / kSecondsPerHour,
                     clock.second / 60 % 60);
}

std::optional<ClockTime> parse_eqr_time(std::string_view text) {
  if ((text.size() != 8 && text.size() != 12) || !std::ranges::all_of(text, is_digit)) return std::nullopt;
  const auto part = [&](size_t at, size_t digits) {
    return at < text.size() ? static_cast<int>(parse_count(text.substr(at, digits)).value_or(0)) : 0;
  };
  const auto day = Day::of(part(0, 4), part(4, 2), part(6, 2));
  const int second = part(8, 2) * kSecondsPerHour + part(10, 2) * 60;
  if (!day || part(10, 2) > 59 || second > kSecondsPerDay) return std::nullopt;
  return ClockTime{*day + second / kSecondsPerDay, second % kSecondsPerDay};
}

}  // namespace tieout::ferc
