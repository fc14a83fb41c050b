// Every scenario, in every placement, with every answer, must come out as on plain Express.
import serverless from "serverless-http";
import { type Client, decode, newClient, type Received, withCookies } from "../../support/client";
import { SCENARIOS } from "./scenarios";
import * as ways from "./ways";

/** Less what varies by itself, and the page of an error, which is Express's own. */
function comparable({ status, headers, body, isReused }: Received) {
  const kept = { ...headers };
  const varying = ["date", "keep-alive", "x-ratelimit-reset", "retry-after"];
  const isErrorPage = status >= 400 && status !== 429;
  const page = ["content-type", "content-length", "content-security-policy"];
  for (const name of [...varying, ...(isErrorPage ? page : [])]) delete kept[name];
  kept["set-cookie"] &&= String(kept["set-cookie"]).replace(/sid=[^;]*/, "sid");
  return { status, headers: kept, body: isErrorPage ? "" : body, isReused };
}

/** What each client got, when all of them run the scenario at once. */
async function run(
  scenario: ways.Scenario,
  prefix: string,
  answers: string[],
  connect: () => Client,
) {
  const got = answers.map(async (answer) => {
    const client = connect();
    const received: unknown[] = [];
    await scenario.requests(async (line, sent) => {
      const headers = { ...sent?.headers, "X-Answer": answer };
      const response = await client(line.replace(" ", ` ${prefix}`), { ...sent, headers });
      received.push(comparable(response));
      return response;
    });
    return [answer, received];
  });
  return Object.fromEntries(await Promise.all(got));
}

/** Express logs errors too, so only the layer's other messages count against it. */
const complaints = (logs: string[]) => logs.filter((line) => !line.includes(": handler failed: "));

describe.each(SCENARIOS)("$name", (scenario) => {
  test.each(ways.PLACEMENTS.slice(0, scenario.isDrawn ? 1 : undefined))(
    "$name",
    async (placement) => {
      const outcomes = [ways.JUDGE, ...ways.WAYS].map(async (way) => {
        const { port, seen, logs } = await ways.start(way, scenario, placement);
        const answers = Object.keys(ways.ANSWERS);
        const got = await run(scenario, ways.prefixOf(placement), answers, () => newClient(port));
        return { way, got, seen, logs: complaints(logs) };
      });
      const [judge, ...others] = await Promise.all(outcomes);
      expect(Object.keys(judge.seen)).toHaveLength(6);
      for (const outcome of others) expect(outcome).toEqual({ ...judge, way: outcome.way });
    },
  );

  test("under serverless-http, a host with no socket", async () => {
    const builds = [ways.plainApp, ways.serverApp, ...Object.values(ways.APPS)];
    const outcomes = builds.map(async (build) => {
      const [seen, logs] = [{}, []];
      const app = build(scenario, ways.PLACEMENTS[0], seen, (line: never) => logs.push(line));
      const got = await run(scenario, "", Object.keys(ways.ANSWERS), () => lambdaClient(app));
      return { got, seen, logs: complaints(logs) };
    });
    const [judge, ...others] = await Promise.all(outcomes);
    for (const outcome of others) expect(outcome).toEqual(judge);
  });
});

function lambdaClient(app): Client {
  const handler = serverless(app, { binary: true });
  return withCookies(async (line, { headers = {}, body = "" } = {}) => {
    const [httpMethod, target] = line.split(" ");
    const { pathname: path, searchParams } = new URL(target, "http://a.example");
    delete headers["Transfer-Encoding"];
    const event = {
      httpMethod,
      path,
      queryStringParameters: Object.fromEntries(searchParams),
      headers: { ...headers, Host: "a.example" },
      body: Buffer.from(body).toString("base64"),
      isBase64Encoded: true,
      requestContext: { identity: { sourceIp: "192.0.2.7" } },
    };
    const answer: any = await handler(event, {});
    const got = { ...answer.headers, ...answer.multiValueHeaders };
    return {
      status: answer.statusCode,
      headers: got,
      body: decode(Buffer.from(answer.body, "base64"), got),
    };
  });
}
