import { captureConsole, afterTest } from "../../support/serve";
import { run } from "./case";
import { startOurs } from "./our-subject";
import { LISTED, RANDOM, readCases } from "./recordings";

async function replay(cases, onResponse = false) {
  captureConsole("error");
  const ours = await startOurs({ onResponse });
  afterTest(() => ours.stop());
  expect(cases.length).toBeGreaterThan(0);
  for (const recorded of cases) {
    const got = await run(ours, recorded);
    // expect is slow over so many, so it is asked only about those that might differ.
    if (JSON.stringify(got) !== JSON.stringify(recorded)) expect(got).toEqual(recorded);
  }
}

describe.each(LISTED)("answers as Go did in %s", (file) => {
  test.each(readCases(file))("$name", (recorded) => replay([recorded]));
});

test.each([false, true])("answers random cases as Go did (headers on res: %s)", (onResponse) =>
  replay(readCases(RANDOM), onResponse),
);
