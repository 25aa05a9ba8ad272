// A seed's made-up world: rules in both languages that use one another, each perhaps in several versions, and
// inputs for them.

import { Random } from "./random.mjs";
import { Expressions, NUMBER_TYPES } from "./random_expressions.mjs";
import {
  csvLines,
  dayText,
  firstHour,
  hourText,
  randomDays,
  randomRows,
  TABLES,
  tableText,
} from "./random_inputs.mjs";

const VALUE_TYPES = [...NUMBER_TYPES, ...NUMBER_TYPES, "flag", "flag", "text", "date"];

function randomBlock(random, rule, tables) {
  const grain = random.pick(["hour", "hour", "day", ...(rule.language > 1 ? ["month"] : [])]);
  const keys = random.pick([[], ["a"], ["a"], ["a"], ["b"], ["a", "b"], ["b", "a"]]);
  if (keys.length === 1 && random.percent(10))
    return { grain, keys, tables: [], sources: [`${rule.name}_texts`] };
  const fitting = random.shuffled(tables.filter((table) => keys.every((key) => table.keys.includes(key))));
  const own = keys.length === 0 && random.percent(40) ? [] : fitting.slice(0, random.pick([1, 1, 2, 3]));
  return { grain, keys, tables: own, sources: own.map(({ name }) => name) };
}

/** The names and types that a rule has, which other rules may count on in each of its versions. */
function randomOutline(random, rule, tables) {
  let count = 0;
  const name = (prefix) => `${rule.name}_${prefix}${count++}`;
  return random.several(3, 5, () => {
    const block = randomBlock(random, rule, tables);
    const values = random.several(2, 3, () => {
      const table =
        random.percent(10) &&
        random.pick(block.tables.filter(({ grain }) => block.grain === "hour" || grain === "effective"));
      const varies = table ? table.grain === "interval" : block.grain === "hour" && random.percent(40);
      return {
        rule: rule.name,
        name: name("v"),
        block,
        table,
        varies,
        type: table ? "row" : random.pick(VALUE_TYPES),
      };
    });
    return {
      block,
      values,
      charges: random.several(2, 3, () => ({ rule: rule.name, name: name("c"), block })),
      finding: name("f"),
    };
  });
}

function valueText(expressions, value, place) {
  const { random } = expressions;
  const { name, type, table, varies } = value;
  if (table) return `${name} = ${expressions.keyed(table.name, table.keys, place)}`;
  const formula = expressions.expression(type, { ...place, varies });
  const intervals = place.block.tables.find(({ grain }) => grain === "interval");
  // Chance alone seldom lines up all that the interval before needs.
  if (varies && intervals && place.rule.knowsIntervals && random.percent(60)) {
    const other = expressions.expression(type, { ...place, varies });
    return (
      `${name}_mw = sum(piece.mw for piece in ${intervals.name})\n` +
      `  ${name} = if (previous(${name}_mw) otherwise 0) > ${name}_mw then ${formula} else ${other}`
    );
  }

  const canCarry =
    !varies && place.block.tables.length > 0 && NUMBER_TYPES.includes(type) && random.percent(20);
  return `${name} = ${canCarry ? `round(${expressions.carried(name, type, place)} / 2, 3) + ` : ""}${formula}`;
}

function chargeText(expressions, { name }, place) {
  const { random } = expressions;
  const party = () =>
    random.percent(75) ? expressions.keyText({ ...place, depth: 0 }) : expressions.steady("text", place);
  const types = { when: "flag", quantity: "MWh", rate: "$/MWh", amount: "$" };
  const given = [
    ...(random.percent(25) ? ["when"] : []),
    ...random.pick([
      ["amount"],
      ["amount"],
      ["amount"],
      ["quantity", "rate"],
      ["quantity", "amount"],
      ["rate", "amount"],
      ["quantity", "rate", "amount"],
    ]),
  ];
  const clauses = given.map((clause) => `${clause}: ${expressions.steady(types[clause], place)}`);
  return `charge ${name} { payer: ${party()}  payee: ${random.percent(80) ? '"POOL"' : party()}  ${clauses.join("  ")} }`;
}

function versionText(expressions, rule, outline, dates, tableTexts) {
  const { random } = expressions;
  const constant = (type) => expressions.constant(type);
  const lines = [
    `language ${rule.language}`,
    `rule ${rule.name} "Made-up charges" ${dates}`,
    ...tableTexts,
    ...rule.parameters.map(({ name, type }) => `parameter ${name} = ${constant(type)}`),
    `parameter ${rule.name}_texts = [${random.several(1, 3, () => constant("text")).join(", ")}]`,
  ];
  const row = () => `(${constant("text")}, ${constant("MW")})`;
  if (rule.language > 1)
    lines.push(`parameter ${rule.name}_rows = rows (t, mw) [${random.several(1, 3, row).join(", ")}]`);
  for (const { block, values, charges, finding } of outline) {
    const { grain, keys, sources } = block;
    const place = () => ({
      rule,
      block,
      grain,
      varies: false,
      elsewhere: false,
      rows: [],
      items: [],
      depth: 1 + random.below(3),
    });
    lines.push(
      `each ${[grain, ...keys].join(", ")}${sources.length > 0 ? ` in ${sources.join(" or ")}` : ""} {`,
    );
    for (const value of values) {
      lines.push(`  ${valueText(expressions, value, place())}`);
      expressions.values.push(value);
    }
    for (const charge of charges) {
      lines.push(`  ${chargeText(expressions, charge, place())}`);
      expressions.charges.push(charge);
    }
    lines.push(`  finding ${finding} when ${expressions.steady("flag", place())} says "Made up."`, "}");
  }
  return `${lines.join("\n")}\n`;
}

/**
 * @returns `texts`, to be recorded in order; `inputs` by table; the `period` to settle; the `rules`' names; and
 *   `values`, the names of those that every version of their rule has.
 */
export function randomWorld(seed) {
  const random = new Random(seed);
  const days = randomDays(random);
  const tableLanguage = random.percent(80) ? 2 : 1;
  const tables = [
    TABLES[1],
    TABLES[3],
    ...random.shuffled(TABLES).slice(0, days.isMonth ? 3 : 6),
    TABLES.at(-2),
  ].filter((table, i, all) => all.indexOf(table) === i);
  const expressions = new Expressions(random, { tables, days });
  const [texts, rules, values] = [[], [], []];
  const count = 1 + random.below(3);
  for (let i = 0; i < count; i++) {
    const language = i === 0 ? tableLanguage : random.percent(75) ? 2 : 1;
    const name = `r${i}`;
    const parameters = ["", "$/MWh", "text", "date", "flag"].map((type, n) => ({
      rule: name,
      name: `${name}_p${n}`,
      type,
    }));
    const rule = { name, language, parameters, knowsIntervals: language === 1 || tableLanguage === 2 };
    const before = { values: [...expressions.values], charges: [...expressions.charges] };
    let outline = randomOutline(random, rule, tables);
    let isSteadfast = true;
    const laterDays = random.several(
      0,
      2,
      () => days.first + random.below(Math.min(days.last - days.first + 1, 5)),
    );
    for (const [n, day] of [days.first - random.pick([0, 3, 35]), ...laterDays].entries()) {
      // No rule uses the last, so its later versions may give old names other keys and types.
      if (n > 0 && i === count - 1 && random.percent(35))
        [outline, isSteadfast] = [randomOutline(random, rule, tables), false];
      const declared =
        i === 0
          ? tables
          : tables.filter(
              ({ grain }) => language > 1 && !["effective", "interval"].includes(grain) && random.percent(10),
            );
      const tableTexts = declared.map((table) =>
        tableText(table, {
          language: tableLanguage,
          isSparse: language > 1 && random.percent(i === 0 ? 15 : 80),
        }),
      );
      const until = n > 0 && random.percent(25) ? ` until ${dayText(day + random.below(2))}` : "";
      const effective = n === 0 ? Math.max(day, rules.at(-1)?.start ?? day) : day;
      rule.start ??= effective;
      Object.assign(expressions, { values: [...before.values], charges: [...before.charges] });
      texts.push(
        versionText(expressions, rule, outline, `effective ${dayText(effective)}${until}`, tableTexts),
      );
    }
    if (isSteadfast)
      values.push(
        ...outline
          .flatMap((part) => part.values)
          .filter(({ table }) => !table)
          .map((value) => value.name),
      );
    rules.push(rule);
    expressions.rules.push(rule);
  }
  const hour = firstHour(days.settled);
  return {
    random,
    days,
    tables,
    tableLanguage,
    texts,
    values,
    rules: rules.map(({ name }) => name),
    inputs: new Map(tables.map((table) => [table.name, randomRows(random, table, days, tableLanguage)])),
    period: `${hourText(hour - random.below(2))}..${hourText(hour + 2)}`,
  };
}

export function scenarioText({ period, inputs, values }) {
  return [
    "scenario Made-up inputs",
    `period ${period}`,
    ...[...inputs]
      .filter(([, { rows }]) => rows.length > 0)
      .flatMap(([name, input]) => [`input ${name}`, ...csvLines(input).map((line) => `  ${line}`)]),
    "expect findings",
    ...values.map((name) => `expect values ${name}`),
    "",
  ].join("\n");
}
