// The explainer reads a pasted program rightly, or names a line and gives no verdict.
import fc from "fast-check";
import { examples } from "../../../src/app/catalog";
import { lessonOf } from "../../../src/app/lessons/lesson";
import { textOf } from "../../judges/go/random/parts";
import { read } from "../../support/docs";
import { buildReport } from "../../support/explainer";

function tableOf(program: string) {
  const { table, faults, refusal } = buildReport(program, "/");
  expect([faults, refusal]).toEqual([[], undefined]);
  return table.map(({ pattern }) => pattern);
}

test.each(examples.map(lessonOf).filter(({ patterns }) => patterns.length > 0))(
  "every program of $name gives its table",
  ({ typescript, go, steps, patterns }) => {
    for (const { file } of [typescript, go, ...steps])
      expect(tableOf(read(file))).toEqual(patterns);
  },
);

const USERS = 'app.get("/users", list);\napp.post("/users", create);';

test.each([
  [USERS, "POST /users", "POST /users"],
  [USERS, "DELETE /users", "wrong method"],
  ['r.Get("/users/{id}", show)\nr.Post("/users/new", create)', "/users/new", "GET /users/{id}"],
  ['app.get("/", home);', "GET /nope", "not found"],
  ['app.get("/users/:id", show);', "GET /users/7", "GET /users/{id}"],
])("%j with %s", (program, request, verdict) => {
  const [{ pattern, outcome, remarks }] = buildReport(program, request).hops;
  expect(pattern || outcome).toBe(verdict);
  const source = program.startsWith("app") ? "Express. Express takes the first match" : "chi.";
  expect(remarks).toEqual([expect.stringContaining(`translated from ${source}`)]);
});

test.each([
  ['r.HandleFunc("/a", x).Methods("GET")\nr.HandleFunc("/a", y).Methods("POST")', "GET /a,POST /a"],
  ['r.Methods("get", http.MethodPut).Path("/a/").HandlerFunc(h)', "GET /a/{$},PUT /a/{$}"],
  ['r := mux.NewRouter()\nr.HandleFunc("/", h)\nhttp.Handle("/", r)', "/,/{$}"],
  ['func f(r *mux.Router) { r.Handle("/{a-b}/{c:.*}", h) }', "/{a_b}/{c...}"],
  ['r.PathPrefix("/s/").Handler(http.StripPrefix("/s/", files))', "/s/"],
  ['r := chi.NewRouter()\nr.Handle("/s/*", h)\nr.With(a).Put("/b:c", h)', "/s/,PUT /b:c"],
  ['r.Group(func(r chi.Router) {\nr.Method("PUT", "/a", h)\n})', "PUT /a"],
  ['g := router.Group("/", auth)\ng.Any("/:a/*b", h)', "/{a}/{b...}"],
  ['router.HandlerFunc(http.MethodGet, "/m/:id", app.show)', "GET /m/{id}"],
  ['app.route("/b")\n.get(auth, h)\n.post(h);', "GET /b,POST /b"],
  ['app.get<{ id: string }>("/:id/:id", { schema }, h);', "GET /{id}/{id2}"],
  ['app.all("/{*rest}", h); app.options("*", cors());', "/{rest...},OPTIONS /"],
  [
    'const app = express(), b = Router();\nb.get("/b", h);\napp.get("/a", h); app.use(b);',
    "GET /b,GET /a",
  ],
  ['mux.Handle("/api/", http.StripPrefix("/api", api))', "/api/"],
  ["handleFunc(“/a”, h); handle('/it\\'s\\u00e9', h)", "/a,/it'sé"],
  ['```go\nmux.HandleFunc("/a", func(w, r) {\n"/b",\n/c/*\nGET /d # e\n```', "/a,/b,/c/*,GET /d"],
  ['My routes:\n/a/\n/*\n/b/*/c\nmux.Handle("/d", h)', "/a/,/*,/b/*/c,/d"],
])("%j is read as %s", (program, table) => {
  expect(tableOf(program).join()).toBe(table);
});

test("the text of handle is taken as it is, with advice", () => {
  const { table, hops, notes } = buildReport('mux.handleFunc("get /u/:id", h);', "/u/7");
  expect([table[0].pattern, hops[0].outcome]).toEqual(["get /u/:id", "not found"]);
  expect(notes).toEqual([expect.stringContaining('Did you mean "GET /u/{id}"?')]);
});

/** Code that looks like a route, or that could hide one, and is none. */
const OTHER_CODE = {
  go: [
    'import (\n\t"net/http"\n\t"github.com/go-chi/chi/v5"\n)',
    '// mux.HandleFunc("/old", h) isn\'t used',
    '/*\nmux.HandleFunc("/old", h)\n/old\n*/',
    'dir := `C:\\`; page := `\n/old\nr.Get("/old", h) ${`',
    "quote := '\"'",
    'paths := []string{\n"/old",\n}',
    "digits := []byte{\nb/10 + '0',\n}",
    'http.Post("/old", kind, body); rdb.Get(ctx, key); h.Handle(ctx, record)',
    'os.WriteFile("/old", data, mode); w.Header().Set("Location", "/old")',
    "func (s *server) Handle(pattern string, h http.Handler) {}",
  ],
  ts: [
    'import express from "express";',
    '// app.get("/old", h) isn\'t used',
    '/**\n * app.get("/old", h)\n */',
    'const page = `${a ? `"` : { b: "}" }.b}\n/old\napp.get("/old", h) \\` `;',
    "const marks = /[\"'`/]\\/*/g, half = a / 2 / b;",
    "check(\n/old/,\n'//',\n);",
    'await api.post("/old", body); axios.get("/old", config); cache.get(key, done);',
    'app.get("env"); app.use(cors(), express.static(__dirname + "/old")); app.handle(req, res);',
    'request(server).get("/old").expect(200); fs.readFile("/old", (err, data) => {});',
    "class Mux { handle(path: string, h: Handler): void {} }",
  ],
};

test.each([...OTHER_CODE.go, ...OTHER_CODE.ts, "package main\nfunc main() {\n}"])(
  "%j has no route, and gets one message",
  (program) => {
    expect(buildReport(program, "/").faults).toEqual([expect.stringContaining("Found no route")]);
  },
);

test.each([
  ["mux.HandleFunc(r.pattern, r.handler)", "not one plain string"],
  ['mux.HandleFunc("GET "+path, h)', "not one plain string"],
  ["app.get(`${base}/a`, h);", "not one plain string"],
  ['app.get(["/a", "/b"], h);', "not one plain string"],
  ["app.get(/a/, h);", "not one plain string"],
  ['app.get("/:from-:to", h);', "no wildcard for a part of a segment"],
  ['app.get("/a/*/b", h);', "no wildcard for several segments"],
  ['app.get("/a/:b?", h);', "no optional segment"],
  ['app.get("/a{/:b}", h);', "no optional segment"],
  ['r.Get("/{id:[0-9]+}", h)', "no regular expression"],
  ['r.PathPrefix("/s").Handler(h)', "no prefix that ends within a segment"],
  ['r.HandleFunc("/a", h).Queries("b", "c")', '"Queries"'],
  ['r.HandleFunc("/a", h).Methods(verb)', "not a literal"],
  ['r.GET("users", h)', 'does not begin with "/"'],
  ['express().get("/a")', "a handler"],
  ['app.get("/a", h).post(h);', "a handler"],
  ['app.get("/a, h);', "string is never closed"],
  ['/* app.get("/a", h);', "comment is never closed"],
  ["/{x", "malformed pattern"],
  ["GET users", "malformed pattern"],
])("%s is named, and there is no verdict", (line, reason) => {
  const { faults, hops } = buildReport(`/ok\n${line}\nlisten();`, "/ok");
  expect([hops, faults]).toEqual([[], [expect.stringMatching(/^Line 2: /)]]);
  expect(faults[0]).toContain(reason);
});

test.each([
  ['users.get("/", a);\napp.get("/", b);\napp.use("/users", users);', [1, 1, 2]],
  ['r.Get("/", a)\nr.Route("/b", func(r chi.Router) {\nr.Get("/", b)\n})', [1, 3, 3]],
  ['a := r.Group("/a")\na.GET("/", h)\nr.Group("/b").GET("/", h)\nr.GET("/", h)', [2, 3, 4]],
  [
    'api.Handle("/", a)\nmux.Handle("/", b)\nmux.Handle("/v1/", http.StripPrefix("/v1", api))',
    [2, 3, 1],
  ],
  ['a := http.NewServeMux()\na.Handle("/", h)\na = http.NewServeMux()\na.Handle("/", h)', [2, 4]],
])("in %j no conflict is reported, and the table has the lines %j", (program, lines) => {
  const { faults, table } = buildReport(program, "/");
  expect([faults, table.map(({ line }) => line)]).toEqual([[], lines]);
});

test("a real conflict is reported, also beside a mount", () => {
  const { faults } = buildReport('app.use("/u", u);\napp.get("/:a", h);\napp.get("/:b", h);', "/");
  expect(faults).toEqual([
    expect.stringMatching(/^Line 3: pattern "GET \/\{b\}" \(line 3\) conflicts .*\(line 2\)/),
  ]);
});

test("the limits count patterns, and not code", () => {
  const routes = (count: number) =>
    Array.from(
      { length: count },
      (_, i) => `app.get("/${i}", () => {\n${"f();".repeat(300)}\n});\n`,
    ).join("");
  expect(tableOf(routes(200))).toHaveLength(200);
  expect(buildReport(routes(201), "/").refusal).toContain("at most 200");
  expect(buildReport(`app.get("${"/a".repeat(501)}", h)`, "/").refusal).toContain(
    "1000 characters",
  );
  expect(buildReport("f();".padEnd(2 ** 20 + 1), "/").refusal).toContain("1 MiB");
});

test.each(['"\n', "r.Get(p, h)\n", 'r.use("/a", b)\n', "r.use(", "`${", "([{"])(
  "a long paste of %j gets a short report",
  (piece) => {
    const report = buildReport(`f();\n${piece.repeat(20_000)}`, "/");
    expect(report.faults.length + report.unread.length).toBeGreaterThan(0);
    expect(JSON.stringify(report).length).toBeLessThan(5000);
  },
);

describe("a random table is read back, with its lines", () => {
  const route = fc.record({
    method: fc.constantFrom("", "GET", "POST", "DELETE"),
    segments: fc.array(fc.constantFrom("a", "é", "b.txt", "{}"), { maxLength: 3 }),
    end: fc.constantFrom("", "/", "/{$}", "/{rest...}"),
    gap: fc.constantFrom("", " ", "\n  ", " /* ) */ ", " // it's \"\n  "),
    others: fc.array(fc.nat(9), { maxLength: 2 }),
  });
  const EXPRESS_ENDS = { "": "", "/": "/*", "/{$}": "/", "/{rest...}": "/*rest" };

  const WRITERS: Record<string, [keyof typeof OTHER_CODE, (route) => string[]]> = {
    Go: ["go", ({ pattern }) => ["mux.HandleFunc", `"${pattern}"`, "func(w W, r *R) {\n}"]],
    TypeScript: ["ts", ({ pattern }) => ["mux.handle", `'${pattern}'`, "new Home()"]],
    Express: [
      "ts",
      ({ method, path, end }) => [
        `app.${method.toLowerCase() || "all"}`,
        `\`${path.replace(/\{(\w+)\}/g, ":$1")}${EXPRESS_ENDS[end]}\``,
        'auth, (req, res) => {\n  res.redirect("/old");\n}',
      ],
    ],
  };

  test.each(Object.keys(WRITERS))("from %s", (name) => {
    const [language, write] = WRITERS[name];
    const lineEnd = fc.constantFrom("\n", "\r\n");
    const check = fc.property(fc.array(route, { minLength: 1 }), lineEnd, (routes, lineEnd) => {
      let program = language === "go" ? "package main\n" : "";
      const table = routes.map(({ method, segments, end, gap, others }, i) => {
        const path = [`/r${i}`, ...segments.map((one, at) => one.replace("{}", `{x${at}}`))].join(
          "/",
        );
        const pattern = `${method} ${path}${end}`.trim();
        for (const other of others) program += `${OTHER_CODE[language][other]}\n`;
        const line = program.split("\n").length;
        const [callee, literal, handler] = write({ method, path, end, pattern });
        program += `${callee}(${gap}${literal},${gap}${handler}${gap && ","}${gap})\n`;
        return { line, pattern };
      });
      expect(buildReport(program.replaceAll("\n", lineEnd), "/")).toMatchObject({
        table,
        faults: [],
      });
    });
    fc.assert(check, { seed: 2026, numRuns: 500 });
  });
});

test("any code gets a verdict or a fault", () => {
  const names = [
    "app",
    ".get",
    ".use",
    ".route",
    ".Handle",
    ".Methods",
    ".Path",
    ".Subrouter",
    "h",
  ];
  const code = textOf(...names, ...'(((),,.[]{}<>`"/*\n :='.split(""), '"/a"', '"GET"', "${");
  fc.assert(
    fc.property(fc.array(code, { maxLength: 5 }), (parts) => {
      const { hops, faults } = buildReport(`f();${parts.join("")}`, "/a");
      expect(hops.length > 0).not.toBe(faults.length > 0);
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test("each row of the table in the docs is read as it says", () => {
  const section = read("docs/routing.md").split("## The explainer")[1];
  const rows = [...section.matchAll(/^\| `(.*?)` +\| (?:`(.*)`|(Refused|Not read))/gm)];
  expect(rows).toHaveLength(14);
  for (const [, pasted, pattern, otherwise] of rows) {
    const { faults, unread } = buildReport(pasted, "/");
    const named = otherwise === "Refused" ? faults : unread.map(({ sentence }) => sentence);
    if (pattern) expect(tableOf(pasted)).toEqual([pattern]);
    else expect(named).toEqual([expect.stringMatching(/^Line 1\b/)]);
  }
});

test.each([
  "// mux := http.NewServeMux()",
  "/*\npackage main\nfunc main() {}\n*/",
  'const inGo = "mux := http.NewServeMux()";',
  "const inGo = `\nfunc main() {}\n`;",
])("%j does not make a program Go", (other) => {
  const program = `const add = (m: ServeMux) => { m.handleFunc("/tea", h); };
    const mux = new ServeMux();\nadd(mux);\nlistenAndServe(":80", mux);`;
  expect(buildReport(`${other}\n${program}`, "/tea")).toMatchObject({
    hops: [{ pattern: "/tea", remarks: [] }],
    unread: [],
  });
});

test.each(["package main // mine", "/*\nx := 1"])("after %j, a program is Go", (start) => {
  expect(tableOf(`${start}\nhttp.Handle(\`/a\\\`, h)`).at(-1)).toBe("/a\\");
});
