import expected from "../cases/examples.json";
import { ask } from "./raw";

export const TUTORIALS = Object.keys(expected);

/** Checks every answer that cases/examples.json lists for one example. */
export async function expectAnswers(port: number, name: string, prefix = "") {
  for (const check of expected[name].checks) await expectAnswer(port, check, prefix);
}

/** Checks the app: each of the tutorials under its prefix, and the routes at the top level. */
export async function expectAppAnswers(port: number) {
  for (const name of TUTORIALS) await expectAnswers(port, name, `/examples/${name}`);
  for (const name of ["pages", "hello-world", "todo", "routes", "bookstore"]) {
    for (const check of expected[name].checks) {
      if (check.request !== "GET /") await expectAnswer(port, check, "");
    }
  }
}

async function expectAnswer(port: number, check, prefix: string) {
  const request = check.request.replace(" ", " " + prefix);
  const { status, headers, body } = await ask(port, request);
  const wanted = check.location
    ? { headers: { location: [prefix + check.location] } }
    : {
        body: check.body,
        headers: {
          "content-type": [check.type],
          "content-length": [String(Buffer.byteLength(check.body))],
          ...check.headers,
        },
      };
  expect({ request, status, headers, body: body.toString() }).toMatchObject({
    request,
    status: check.status,
    ...wanted,
  });
}
