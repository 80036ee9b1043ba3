/** One thing that was checked. It passed if it has no `failure`. */
export interface TestCase {
  readonly name: string;
  readonly line: number;
  readonly failure?: string;
}

/** The checks of one workbook. */
export interface TestSuite {
  readonly file: string;
  readonly seconds: number;
  readonly cases: readonly TestCase[];
}

/** Text for an attribute or element. XML cannot hold control characters at all, so they become U+FFFD. */
function escaped(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]|[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function counts(cases: readonly TestCase[]): string {
  return `tests="${cases.length}" failures="${cases.filter(({ failure }) => failure !== undefined).length}"`;
}

function caseXml(file: string, { name, line, failure }: TestCase): string {
  const opening = `    <testcase classname="${escaped(file)}" name="${escaped(name)}" file="${escaped(file)}" line="${line}"`;
  if (failure === undefined) return `${opening}/>`;
  const message = escaped(failure.split("\n")[0]);
  return `${opening}>\n      <failure message="${message}">${escaped(failure)}</failure>\n    </testcase>`;
}

/** A report in the JUnit XML that CI services read. */
export function junitXml(suites: readonly TestSuite[]): string {
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="fluxbook check" ${counts(suites.flatMap(({ cases }) => cases))}>`,
    ...suites.flatMap(({ file, seconds, cases }) => [
      `  <testsuite name="${escaped(file)}" ${counts(cases)} time="${seconds.toFixed(3)}">`,
      ...cases.map((each) => caseXml(file, each)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
}
