// Runs every example as the program that it is, on its own address, in Go and in TypeScript.
import { writeFileSync } from "node:fs";
import { examples } from "../../src/app/catalog";
import { type Lesson, lessonOf } from "../../src/app/lessons/lesson";
import expected from "../cases/examples.json";
import { goVersion } from "../judges/go/go-subject";
import { read } from "../support/docs";
import { ROOT, start, succeed } from "../support/process";
import { ask, connect, head, send } from "../support/raw";
import { temporaryFolder, until } from "../support/serve";

jest.setTimeout(180_000);
beforeAll(() => void goVersion());

/** Go sends none of these. The rest of helmet's begin with Cross-Origin- or X-. */
const OURS =
  /^(date|etag|connection|content-security|cross-origin|origin-agent|referrer|strict|x-(?!middleware))/;

function isListening(port: number) {
  const { socket, closed } = connect(port);
  return Promise.race([
    closed.then(() => false),
    new Promise((resolve) => socket.on("connect", () => resolve(socket.end()))),
  ]);
}

/** What a program answers, and what it prints meanwhile. */
async function observe(
  { name, main, typescript }: Lesson,
  command: string,
  args: string[],
  cwd = ROOT,
) {
  const port = Number(main.addr.split(":")[1]);
  if (await isListening(port)) throw new Error(`${name} needs port ${port}, which is in use`);
  const run = start(command, args, { cwd });
  await until(() => isListening(port), 60_000);
  const lines = [
    "GET /",
    "HEAD /x",
    "PUT /a/b",
    ...(expected[name]?.checks ?? []).map((check) => check.request),
  ];
  const plain = lines.map((line) => {
    const [method, path] = line.split(" ");
    return { method, path, headers: [], body: undefined };
  });
  const answers: unknown[] = [];
  for (const { method, path, headers, body = "" } of [...typescript.requests, ...plain]) {
    const own = headers.filter(([field]) => field !== "Host"); // `head` adds one
    const fields = [...own.map((pair) => pair.join(": ")), `Content-Length: ${body.length}`];
    const got = await send(port, head(`${method} ${path}`, "Connection: close", ...fields) + body);
    const kept = Object.entries(got.headers).filter(([field]) => !OURS.test(field));
    answers.push([method, path, got.status, kept, got.body.toString()]);
  }
  await ask(port, "OPTIONS *"); // the last line of a log comes after its answer
  run.child.kill("SIGTERM");
  await run.exited;
  return { answers, printed: run.stdout };
}

test("the twins are formatted", async () => {
  expect(await succeed("gofmt", ["-l", "src/examples", "tests/judges/go/reference"])).toBe("");
});

test.each(examples.filter(({ hasTests }) => hasTests))(
  "the Go tests of $name pass",
  async ({ name }) => {
    const cwd = `${ROOT}/src/examples/${name}`;
    const printed = await succeed("go", ["test", "-v", "-count=1", "main.go", "main_test.go"], {
      cwd,
    });
    const written = read(`src/examples/${name}/main_test.go`).match(
      /^func Test\w+\(\w+ \*testing\.T\)/gm,
    )!;
    expect(printed.match(/^--- PASS/gm)).toHaveLength(written.length);
  },
);

test.each([
  ["1.21", "404"],
  ["1.22", "200"],
])("with go %s in go.mod, a pattern with a method gives a %s", async (version, status) => {
  const cwd = temporaryFolder();
  writeFileSync(`${cwd}/go.mod`, `module tea\ngo ${version}\n`);
  writeFileSync(
    `${cwd}/main.go`,
    `package main
    import ("fmt"; "net/http"; "net/http/httptest")
    func main() {
      http.HandleFunc("GET /tea", func(http.ResponseWriter, *http.Request) {})
      w := httptest.NewRecorder()
      http.DefaultServeMux.ServeHTTP(w, httptest.NewRequest("GET", "/tea", nil))
      fmt.Print(w.Code)
    }`,
  );
  expect(await succeed("go", ["run", "."], { cwd })).toBe(status);
});

test.each(examples.map(lessonOf))("$name answers as its twin does", async (lesson) => {
  const cwd = `${ROOT}/src/examples/${lesson.name}`;
  const twin = `${temporaryFolder()}/twin`;
  await succeed("go", ["vet", "main.go"], { cwd });
  await succeed("go", ["build", "-o", twin, "main.go"], { cwd });
  const judge = await observe(lesson, twin, [], cwd);
  for (const { file } of [lesson.typescript, ...lesson.steps]) {
    const ours = await observe(lesson, "npm", ["run", "--silent", "example", file]);
    expect({ file, ...ours }).toEqual({ file, ...judge });
  }
});
