// Random well-typed expressions, which use every operation of docs/language.md.
//
// A place says where an expression stands: { rule, block, grain, varies, elsewhere, rows, items, depth }.
// `varies` says that it may vary within the hour, and `rows` and `items` are the variables of aggregates around it.
// A maker gives an expression, or nothing if it does not suit the type or the place.

import { COLUMNS, dayText, randomNumber, TEXTS } from "./random_inputs.mjs";

export const NUMBER_TYPES = ["", "", "MW", "MWh", "$/MWh", "$"];
const LENGTHS = { interval: 0, hour: 0, day: 1, month: 2, quarter: 3, effective: 3 };
const isNumber = (type) => NUMBER_TYPES.includes(type);
const isOrdered = (type) => type !== "flag";

export class Expressions {
  /** `values` and `charges` grow as rules are made, and hold what an expression may name. */
  constructor(random, { tables, days }) {
    Object.assign(this, { random, tables, days, values: [], charges: [], rules: [] });
  }

  constant(type) {
    const { random, days } = this;
    if (type === "flag") return String(random.percent(50));
    if (type === "text") return JSON.stringify(random.pick([...TEXTS, TEXTS[0], TEXTS[0]]));
    if (type === "date") return dayText(days.first + random.below(days.last - days.first + 1));
    return `${randomNumber(random, 4)} ${type}`.trim();
  }

  expression(type, place) {
    const { random } = this;
    const inner = { ...place, depth: place.depth - 1 };
    for (;;) {
      const makers = place.depth <= 0 || random.percent(15) ? LEAVES : BRANCHES;
      const made = random.pick(makers).call(this, type, inner, place.rule.language > 1);
      // Over no rows some aggregates are none, which would leave too few lines to compare.
      const isBare = /^(min|max|peak)\(.* for /.test(made) && type !== "hour" && random.percent(80);
      if (made) return isBare ? `(${made} otherwise ${this.constant(type)})` : made;
    }
  }

  steady(type, place) {
    return this.expression(type, { ...place, varies: false });
  }

  keyText(place) {
    const known = [
      ...place.block.keys,
      ...place.rows.flatMap(({ name, table }) => table.keys.map((key) => `${name}.${key}`)),
    ];
    if (known.length > 0 && this.random.percent(60)) return this.random.pick(known);
    return this.random.percent(70)
      ? '"A"'
      : this.steady("text", { ...place, depth: Math.min(place.depth, 1) });
  }

  keyed(name, keys, place) {
    const isOwn = keys.every((key) => place.block.keys.includes(key));
    if (keys.length === 0 || (isOwn && this.random.percent(80))) return name;
    return `${name}[${keys.map(() => this.keyText(place)).join(", ")}]`;
  }

  /** A table that can be read here. Those of the block itself are likelier, so that most lines have their rows. */
  table(place) {
    const fits = ({ grain }) =>
      LENGTHS[grain] >= LENGTHS[place.grain] && (grain !== "interval" || place.varies);
    const own = place.block.tables.filter(fits);
    return this.random.pick(own.length > 0 && this.random.percent(50) ? own : this.tables.filter(fits));
  }

  name({ rule, name }, place) {
    return rule === place.rule.name && (place.rule.language === 1 || this.random.percent(95))
      ? name
      : `${rule}.${name}`;
  }

  /** The function of an aggregate that gives the type. */
  aggregate(type, isLanguage2) {
    if (type === "flag") return this.random.pick(["any", "all"]);
    const own = isNumber(type)
      ? ["sum", "sum", "sum"]
      : type === "text" && isLanguage2
        ? ["joined", "joined"]
        : [];
    return this.random.pick([...own, "min", "max"]);
  }

  filter(place) {
    return this.random.percent(40) ? ` where ${this.expression("flag", place)}` : "";
  }

  /** The start of `previous` needs its unit, which a bare 0 lacks. */
  carried(name, type, place) {
    const start = this.steady(type, { ...place, depth: 0 });
    const carried = `previous(${name}, ${isNumber(type) ? `${start} + 1 ${type}` : start})`;
    return place.rule.language > 1 && this.random.percent(40) ? `sparse(${carried})` : carried;
  }

  /** `for each hour` or `for each day`, and the place under it. */
  overTime(place, isLanguage2) {
    const grain = place.grain === "month" && this.random.percent(50) ? "day" : "hour";
    if (place.grain === "hour" || (grain === "day" && !isLanguage2)) return null;
    return {
      grain,
      under: { ...place, grain, varies: false, elsewhere: true, depth: Math.min(place.depth, 2) },
    };
  }
}

function constant(type) {
  return type !== "hour" && this.random.percent(40) && `(${this.constant(type)})`;
}

function parameter(type, place, isLanguage2) {
  const owners = isLanguage2 ? [...this.rules, place.rule] : [place.rule];
  const found = this.random.pick(
    owners.flatMap(({ parameters }) => parameters.filter((one) => one.type === type)),
  );
  return found && this.random.percent(60) && this.name(found, place);
}

function clock(type, place) {
  if (type === "hour" && place.grain !== "hour") {
    return `${place.rule.language > 1 ? "peak(clock_hour" : "max(hour"} for each hour)`;
  }
  if (type === "") return place.grain === "hour" && this.random.percent(30) && "clock_hour";
  return type === "text" ? this.random.pick(place.block.keys) : { date: "day", hour: "hour" }[type];
}

function column(type, place) {
  const { random } = this;
  const wanted = random.pick(COLUMNS.filter((one) => one.type === type));
  const row =
    random.percent(75) &&
    random.pick(place.rows.filter(({ table }) => place.varies || table.grain !== "interval"));
  const table = this.table(place);
  if (!wanted || !table) return null;
  const cell = `${row ? row.name : this.keyed(table.name, table.keys, place)}.${wanted.name}`;
  return random.percent(wanted.optional ? 95 : 85) ? `(${cell} otherwise ${this.constant(type)})` : cell;
}

function item(type, place) {
  return this.random.pick(place.items.filter((one) => one.type === type))?.name;
}

function value(type, place) {
  const fits = ({ block, varies }) =>
    LENGTHS[block.grain] >= LENGTHS[place.grain] && (place.varies || !varies);
  const found = this.random.pick(this.values.filter((one) => (one.type === type || one.table) && fits(one)));
  if (!found) return null;
  const named = this.keyed(this.name(found, place), found.block.keys, place);
  const wanted = COLUMNS.find((one) => one.type === type);
  return found.table ? wanted && `(${named}.${wanted.name} otherwise ${this.constant(type)})` : named;
}

function arithmetic(type, place) {
  if (!isNumber(type)) return null;
  const of = (unit) => this.expression(unit, place);
  const products = { $: ["MWh", "*", "$/MWh"], "$/MWh": ["$", "/", "MWh"], "": ["MW", "/", "MW"] };
  const [left, operator, right] = this.random.pick([
    [type, "+", type],
    [type, "-", type],
    [type, "*", ""],
    [type, "/", ""],
    products[type] ?? [type, "+", type],
  ]);
  return `(${of(left)} ${operator} ${of(right)})`;
}

function converted(type, place, isLanguage2) {
  const from = { MWh: "MW", $: "", MW: "" }[type];
  if (from === undefined) return null;
  const factor = { MWh: "1 h", $: "1 $", MW: isLanguage2 ? "1 kW / 1000 kW/MW" : "1 MW" }[type];
  return `(${this.expression(from, place)} * ${factor})`;
}

function numeric(type, place) {
  if (!isNumber(type)) return null;
  const operand = this.expression(type, place);
  return this.random.pick([`abs(${operand})`, `(-${operand})`, `round(${operand}, ${this.random.below(4)})`]);
}

function extreme(type, place) {
  const operands = () => this.random.several(2, 3, () => this.expression(type, place)).join(", ");
  return isOrdered(type) && `${this.random.pick(["min", "max"])}(${operands()})`;
}

function choice(type, place) {
  const [condition, first] = [this.expression("flag", place), this.expression(type, place)];
  const chosen = `(if ${condition} then ${first} else ${this.random.percent(25) ? "none" : this.expression(type, place)})`;
  return chosen.endsWith("none)") && this.random.percent(85)
    ? `(${chosen} otherwise ${this.expression(type, place)})`
    : chosen;
}

function condition(type, place) {
  if (type !== "flag") return null;
  const { random } = this;
  const of = (operandType) => this.expression(operandType, place);
  const compared = random.pick([
    ...NUMBER_TYPES,
    "text",
    "text",
    "date",
    ...(place.grain === "hour" ? ["hour"] : []),
  ]);
  const table = this.table(place);
  return random.pick([
    () => `(${of(compared)} ${random.pick(["==", "!=", "<", "<=", ">", ">="])} ${of(compared)})`,
    () => `(${of(compared)} ${random.pick(["==", "!=", "<", "<=", ">", ">="])} ${of(compared)})`,
    () => `(${of("flag")} ${random.pick(["and", "or", "and", "or", "=="])} ${of("flag")})`,
    () => `(not ${of("flag")})`,
    () => `(${of("text")} in ${random.pick([`${place.rule.name}_texts`, '["A", "é"]', "[]"])})`,
    () => `exists(${of(compared)})`,
    () => table && `exists(${this.keyed(table.name, table.keys, place)})`,
  ])();
}

function dateOrText(type, place, isLanguage2) {
  const { random } = this;
  const date = () => this.expression("date", place);
  const count = () =>
    random.percent(90) ? random.pick([-1, -1, 0, 1]) : `min(max(${this.expression("", place)}, -2), 2)`;
  if (type === "") return `${random.pick(["year", "month", "day_of_month", "weekday"])}(${date()})`;
  if (type === "text") return isLanguage2 && `upper(${this.expression("text", place)})`;
  if (type !== "date") return null;
  const moved = random.pick(["add_days", "add_days", "add_months"]);
  return random.percent(70)
    ? `${moved}(${date()}, ${count()})`
    : `${random.pick(["month_start", "quarter_start"])}(${date()})`;
}

function overHour(type, place) {
  if (place.grain !== "hour") return null;
  const names =
    type === "flag" ? ["ever", "always"] : ["highest", "lowest", ...(isNumber(type) ? ["average"] : [])];
  const name = type === "MWh" ? "integral" : this.random.pick(names);
  return `${name}(${this.expression(name === "integral" ? "MW" : type, { ...place, varies: true })})`;
}

function overRows(type, place, isLanguage2) {
  const { random } = this;
  const table = this.table(place);
  if (!table || place.rows.length > 1) return null;
  const name = `row${place.rows.length}`;
  const columns = random.shuffled([...table.keys, ...(table.grain === "interval" ? [] : ["t", "ot"])]);
  const narrowing =
    isLanguage2 && random.percent(40)
      ? columns.slice(0, 1 + random.below(2)).map((one) => `${one}: ${this.keyText(place)}`)
      : table.keys.slice(0, random.below(table.keys.length + 1)).map(() => this.keyText(place));
  const under = { ...place, rows: [...place.rows, { name, table }] };
  const source = table.name + (narrowing.length > 0 ? `[${narrowing.join(", ")}]` : "");
  return `${this.aggregate(type, isLanguage2)}(${this.expression(type, under)} for ${name} in ${source}${this.filter(under)})`;
}

function overList(type, place, isLanguage2) {
  if (place.items.length > 0) return null;
  const rule = place.rule.name;
  const [source, items] = this.random.pick([
    [`${rule}_texts`, [{ name: "one", type: "text" }]],
    [`[${this.random.several(1, 3, () => this.constant("")).join(", ")}]`, [{ name: "one", type: "" }]],
    ...(isLanguage2
      ? [
          [
            `${rule}_rows`,
            [
              { name: "one.t", type: "text" },
              { name: "one.mw", type: "MW" },
            ],
          ],
        ]
      : []),
  ]);
  const [name, under] = [this.aggregate(type, isLanguage2), { ...place, items }];
  return `${name}(${this.expression(type, under)} for one in ${source}${["min", "max"].includes(name) || !isLanguage2 ? "" : this.filter(under)})`;
}

function overTime(type, place, isLanguage2) {
  const { grain, under } = this.overTime(place, isLanguage2) ?? {};
  if (!grain) return null;
  const isPeak = isLanguage2 && type === (grain === "hour" ? "hour" : "date") && this.random.percent(80);
  const [name, term] = isPeak
    ? ["peak", this.expression("", under)]
    : [this.aggregate(type, isLanguage2), this.expression(type, under)];
  const total = `${name}(${term} for each ${grain}${this.filter(under)})`;
  return isLanguage2 && this.random.percent(place.grain === "month" && !this.days.isMonth ? 80 : 25)
    ? `sparse(${total})`
    : total;
}

function overSubjects(type, place, isLanguage2) {
  const { random } = this;
  const fits = ({ block, varies }) =>
    LENGTHS[block.grain] <= LENGTHS[place.grain] && (!varies || (place.varies && place.grain === "hour"));
  const isBilled = type === "$" && random.percent(70);
  const found = random.pick(
    (isBilled ? this.charges : this.values.filter((one) => one.type === type)).filter(fits),
  );
  if (!isLanguage2 || !isNumber(type) || !found) return null;
  const { keys } = found.block;
  const labels = random
    .shuffled([...keys, ...(isBilled ? ["payer", "payee"] : [])])
    .slice(0, 1 + random.below(2));
  const isOwn = place.block.keys.every((key) => keys.includes(key));
  if (!isOwn && labels.length === 0) return null;
  const narrowing =
    labels.length === 0 || (isOwn && random.percent(50))
      ? ""
      : `[${labels.map((label) => `${label}: ${this.keyText({ ...place, depth: 0 })}`).join(", ")}]`;
  const total = `${isBilled ? "billed" : "total"}(${this.name(found, place)}${narrowing})`;
  return random.percent(25) ? `sparse(${total})` : total;
}

function share(type, place, isLanguage2) {
  if (
    !isLanguage2 ||
    type !== "$" ||
    place.block.keys.length === 0 ||
    place.elsewhere ||
    place.rows.length > 0
  )
    return null;
  const cost = this.random.percent(25)
    ? this.steady("$", place)
    : this.steady("$", { ...place, depth: 0, block: { keys: [], tables: [] } });
  const group = this.random.percent(40) ? `, ${this.steady("text", place)}` : "";
  return `share(${cost}, ${this.random.percent(25) ? 1 : this.steady(this.random.pick(["", "MW"]), place)}${group})`;
}

function onAnotherTime(type, place, isLanguage2) {
  const grain = isLanguage2 && this.random.percent(40) ? "hour" : "day";
  const time = this.steady(grain === "hour" ? "hour" : "date", place);
  return `((${this.steady(type, { ...place, grain, elsewhere: true })}) on (${time}))`;
}

function previous(type, place) {
  const { block } = place;
  const mayVary =
    place.varies && block.tables.some(({ grain }) => grain === "interval") && place.rule.knowsIntervals;
  const found = this.random.pick(
    this.values.filter((one) => one.block === block && one.type === type && (mayVary || !one.varies)),
  );
  if (!found || place.elsewhere) return null;
  if (found.varies || block.tables.length === 0 || this.random.percent(50))
    return `(previous(${found.name}) otherwise ${this.expression(type, place)})`;
  return this.carried(found.name, type, place);
}

const LEAVES = [constant, parameter, clock, column, column, column, item, item, value, value, value];
const BRANCHES = [
  ...[
    arithmetic,
    arithmetic,
    converted,
    numeric,
    extreme,
    choice,
    condition,
    condition,
    condition,
    dateOrText,
  ],
  ...[
    overHour,
    overHour,
    overRows,
    overRows,
    overList,
    overTime,
    overTime,
    overTime,
    overSubjects,
    overSubjects,
  ],
  ...[share, share, onAnotherTime, previous, previous],
];
