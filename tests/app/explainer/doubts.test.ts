// The explainer is sure, or it says that it is not. A plain, correct program gets no remark.
import { examples } from "../../../src/app/catalog";
import { asidesOf } from "../../../src/app/explainer/report/report";
import { lessonOf } from "../../../src/app/lessons/lesson";
import { read } from "../../support/docs";
import { wholeReport } from "../../support/explainer";

/** The status, and what stands above and below the steps, less the remark on translation. */
function explain(program: string, request = "/tea") {
  const report = wholeReport(program, request);
  expect([report.faults, report.refusal]).toEqual([[], undefined]);
  const { above, below } = asidesOf(report.hops[0], report);
  const said = (asides: typeof above) =>
    asides
      .map(({ text, excerpt }) => `${text} ${excerpt}`.trim())
      .filter((text) => !text.includes("translated from"));
  return { status: parseInt(report.hops[0].status), above: said(above), below: said(below) };
}

const PLAIN_WIN = { status: 200, above: [], below: [] };
const winsBelow = (doubt: RegExp) => ({ ...PLAIN_WIN, above: [expect.stringMatching(doubt)] });

const ROUTE = 'http.HandleFunc("/tea", tea)';
const SERVE = 'http.ListenAndServe(":80", nil)';
const SETUP = `func setupRoutes() { ${ROUTE} }\n`;
const MUX = 'mux := http.NewServeMux()\nmux.HandleFunc("/tea", tea)\n';
const TS = 'const mux = new ServeMux();\nmux.handleFunc("/tea", tea);\n';
const APP = 'const app = express();\napp.get("/tea", tea);\n';
const main = (...lines: string[]) => `func main() {\n${lines.join("\n")}\n}\n`;

describe("a route in a function that nothing calls", () => {
  test.each([
    [SETUP + main(SERVE), 1, "setupRoutes"],
    [SETUP + main("// setupRoutes()", 'log.Print("setupRoutes")', SERVE), 1, "setupRoutes"],
    [`${SETUP}func setup() { setupRoutes() }\n${main(SERVE)}`, 1, "setup"],
    [`func (s *S) routes() { ${ROUTE}; s.routes() }\n${main(SERVE)}`, 1, "routes"],
    [main(`setup := func() { ${ROUTE} }`, SERVE), 2, "setup"],
    ['const add = () => { app.get("/tea", h); };\napp.listen(80);', 1, "add"],
    [
      'r.get("/tea", h);\nfunction add() { app.use("/", r); }\napp = express();\napp.listen(80);',
      2,
      "add",
    ],
  ])("is named in %j", (program, line, name) => {
    expect(explain(program)).toEqual(
      winsBelow(RegExp(`line ${line},.*"${name}".*Nothing here calls`)),
    );
  });

  test.each([
    SETUP,
    SETUP + main("setupRoutes()", SERVE),
    SETUP + main("once.Do(setupRoutes)", SERVE),
    `func init() { ${ROUTE} }\n${main(SERVE)}`,
    `func unused() { http.HandleFunc("/pot", pot) }\n${main(ROUTE, SERVE)}`,
    `func Run() {\n${ROUTE}\n${SERVE}\n}`,
    `${SETUP}func serve() { ${SERVE} }\nfunc Run() {\nsetupRoutes()\nserve()\n}`,
    `func (s *S) routes() { ${ROUTE} }\n${main("s.routes()", SERVE)}`,
    `${SETUP}func start() { setupRoutes(); srv.ListenAndServe() }\nvar srv = &http.Server{Addr: a}`,
    'class A { constructor() { handleFunc("/tea", h); } }\nnew A();\nlistenAndServe(a);',
    '(async function setup() { handleFunc("/tea", h); })();\nlistenAndServe(a);',
    'onReady({ done: () => { handleFunc("/tea", h); } });\nlistenAndServe(a);',
  ])("is not what %j has", (program) => expect(explain(program)).toEqual(PLAIN_WIN));
});

describe("a route after Go's serving call", () => {
  test.each([
    [main(SERVE, ROUTE), 3, 2],
    [`${SERVE}\n${ROUTE}`, 2, 1],
    [main(`log.Fatal(${SERVE})`, ROUTE), 3, 2],
    [main(`go log.Fatal(${SERVE})`, ROUTE), 3, 2], // go works out the arguments first
    [main(`if err := ${SERVE}; err != nil { return }`, `if on { ${ROUTE} }`), 3, 2],
    [main("srv := &http.Server{Addr: a}", "srv.ListenAndServe()", ROUTE), 4, 3],
    [main("r := gin.New()", "r.Run()", 'r.GET("/tea", tea)'), 4, 3],
    [main("srv := &http.Server{}", "srv.Serve(l)", ROUTE), 4, 3],
    [SETUP + main(SERVE, "setupRoutes()"), 1, 3],
  ])("is named in %j", (program, line, serving) => {
    const doubt = RegExp(`on line ${line},.* call on line ${serving}\\. That call does not return`);
    expect(explain(program)).toEqual(winsBelow(doubt));
  });

  test.each([
    main(`go ${SERVE}`, ROUTE),
    main(`defer ${SERVE}`, ROUTE),
    main(`go func() { log.Fatal(${SERVE}) }()`, ROUTE),
    main("srv := &http.Server{Addr: a}", ROUTE, "srv.ListenAndServe()"),
    main(`if down {\n${SERVE}\nreturn\n}`, ROUTE, SERVE),
    main("switch mode {", `  case 1:\n${SERVE}`, `  case 2:\n${ROUTE}\n${SERVE}`, "}"),
    main("r := gin.New()", 'r.Use(static.Serve("/", files))', 'r.GET("/tea", tea)', "r.Run()"),
    main("setupRoutes()", SERVE) + SETUP,
    `setupRoutes()\n${SERVE}\n${SETUP}`,
    'listenAndServe(":80");\nhandleFunc("/tea", tea);',
    'const app = express();\napp.listen(80);\napp.get("/tea", tea);',
  ])("is not what %j has", (program) => expect(explain(program)).toEqual(PLAIN_WIN));
});

describe("a handler that is given to one of several servers", () => {
  const SERVERS = `${MUX}a := &http.Server{Addr: ":80"}\nb := &http.Server{Addr: ":81"}\n`;
  const START = "\ngo a.ListenAndServe()\nb.ListenAndServe()";

  test.each(["a.Handler = mux", "b.Handler = other\na.Handler = mux"])(
    "is a doubt: %j",
    (lines) => {
      expect(explain(SERVERS + lines + START, "localhost:81/tea")).toEqual(
        winsBelow(/cannot tell which of the servers has it.* line 4/),
      );
    },
  );

  test.each([
    `${SERVERS}a.Handler = mux\nb.Handler = logging(mux)${START}`,
    SERVERS.replaceAll('"}', '", Handler: mux}') + START,
    `${SERVERS.replace('80"}', '80", Handler: mux}')}b.Handler = mux${START}`,
    `${MUX}b := &http.Server{Addr: ":81"}\nb.Handler = mux\nb.ListenAndServe()`,
  ])("is no doubt in %j", (program) => {
    expect(explain(program, "localhost:81/tea")).toEqual(PLAIN_WIN);
  });
});

test("that Go redirects behind a prefix with a slash stands above the steps", () => {
  const program = `${MUX}http.Handle("/api/", http.StripPrefix("/api/", mux))`;
  expect(explain(program, "/api/tea")).toEqual(winsBelow(/Go redirects to \/tea instead/));
});

describe("the last check", () => {
  test("a mux that is given in a branch has its route", () => {
    const program =
      'mux := c.Mux\nif mux == nil {\nmux = http.NewServeMux()\n}\nmux.HandleFunc("/tea", tea)';
    expect(explain(program).status).toBe(200);
  });

  test.each([
    [`${APP}const one = app.route("/pot");`, "one.get(h);"],
    [`${APP}const one = app.route("/pot").get(h);`, "one.post(auth, h);"],
    [APP, '(other as Router).get("/pot", h);'],
    [APP, '[a, b][0].get("/pot", h);'],
    [APP, 'const made = other.get("/pot", h);'],
    [APP, 'await other.get("/pot", (req, res) => {});'],
    [APP, "other.get(route.path, route.handler);"],
    [MUX, "other.Handle(p, h)"],
    [MUX, 'mux.HandleFunc("/on", func(w W, r *R) { other.HandleFunc("/pot", h) })'],
  ])("after %j, it lists %s", (start, line) => {
    const { status, below } = explain(`${start}\n${line}`);
    expect([status, below.at(-1)]).toEqual([
      200,
      expect.stringContaining(`may add routes: ${line}`),
    ]);
  });

  test.each([
    [`${MUX}var server http.Server`, "server.ListenAndServe()"],
    [`${MUX}server := new(http.Server)`, 'log.Fatal(server.ListenAndServeTLS("a", "b"))'],
    [`${MUX}a := http.Server{Handler: mux}\ngo a.Serve(l)\nvar b http.Server`, "b.Serve(l)"],
    [MUX, 'other.Run(":8080")'],
    [TS, "makeServer().listen(3000);"],
  ])("after %j, it lists %s above the steps", (start, line) => {
    const { above } = explain(`${start}\n${line}`);
    expect(above.at(-1)).toContain(
      `was not read, and may start a server with another handler: ${line}`,
    );
  });

  test.each([
    ...[
      'api.get("/a");',
      'await api.post("/a", body); api.put("/a", body).then(done);',
      'const api = axios.create();\napi.post("/a", body); http.get("/a", (res) => {});',
      "cache.get(key, (err, value) => {}); sessions.delete(id); Promise.all(list);",
      'app.get("/pot", (req, res) => { api.post("/a", req.body); });',
      'app.route("/pot").get(h);\nsessions.delete(id);',
      "const server = http.createServer(app);\nserver.listen(port);",
    ].map((end) => APP + end),
    ...[
      "func (m *M) Handle(p string, h H) {}\nfunc (m *M) Add(p string, f F) { m.Handle(p, f) }",
      "rdb.Get(ctx, key); pool.Put(buf); cache.Put(key, value); next.Handle(ctx, record)",
      'cmd.Run(); cron.Start(); t.Run("Port", f); l, err := net.Listen("tcp", addr)',
      "s.srv = &http.Server{Handler: mux}\nif tls { s.srv.ServeTLS(l, a, b) } else { s.srv.Serve(l) }",
    ].map((end) => MUX + end),
  ])("it passes %j", (program) => expect(explain(program)).toEqual(PLAIN_WIN));
});

describe("it warns only where that helps", () => {
  test.each([
    "export default app;",
    "export { app };",
    "export = app;",
    "module.exports = app;",
    "module.exports = { app, server: app };",
    "exports.app = app;",
    "function get() { return app; }",
    "function get() { if (a) return { app }; }",
    "const get = () => app;",
    'app.set("port", 80).disable("etag");\napp.listen(app.get("port"));',
  ])("%j is not listed", (line) => {
    expect([explain(APP + line), explain(APP + line, "/pot").above]).toEqual([PLAIN_WIN, []]);
  });

  test.each([
    [APP, "app.use(cors());"],
    [APP, "app.use(errorHandler);"],
    [APP, 'app.use("/s", express.static("public"));'],
    [APP, 'app.use("/api", (req, res, next) => next());'],
    [`${APP}function auth(req, res, next) {}\n`, 'app.use("/api", auth);'],
    [`import cors from "cors";\n${APP}`, 'app.use("/api", cors());'],
    [`const limit = require("limit"), slow = limit(9);\n${APP}`, 'app.use("/api", slow);'],
    ['r := chi.NewRouter()\nr.Get("/tea", h)\n', "r.Use(middleware.Logger)"],
    [TS.replace('"/', '"GET /'), "mux.use(logging);"],
  ])("after %j, %s is listed only beside a 404 or a 405", (start, line) => {
    const above = [
      expect.stringContaining(`middleware, which may answer the request itself: ${line}`),
    ];
    expect(["/tea", "/pot", "PUT /tea"].map((request) => explain(start + line, request))).toEqual([
      PLAIN_WIN,
      { status: 404, above, below: [] },
      { status: 405, above, below: [] },
    ]);
  });

  test.each([
    [APP, "register(app);"],
    [APP, "export default register(app);"],
    [APP, 'app.use("/api", users(db));'],
    [APP, "app.use(routes);"],
    [APP, 'app.use(require("./users"));'],
    [`import users from "./routes/users";\n${APP}`, "app.use(users);"],
    [`import { toExpress } from "express-servemux";\n${APP}`, 'app.use("/api", toExpress(api));'],
  ])("after %j, %s is listed beside a winner too", (start, line) => {
    expect(explain(start + line).below).toEqual([
      expect.stringContaining(`may add routes: ${line}`),
    ]);
  });

  test.each([
    ['app.use("/", routes);', "but the explainer found no way there"],
    ["app.use(index);", "but the explainer found no way there"],
    ["app.use(cors());", "which is not served"],
  ])("of two pasted files with %s, it says: %s", (line, words) => {
    const program = `const router = express.Router();\nrouter.get("/tea", h);\nmodule.exports = router;
      const routes = require("./a"), app = express();\n${line}\napp.listen(80);`;
    expect(explain(program).above).toContain(`Line 2 would have matched on "router", ${words}.`);
  });

  test.each(examples.map(lessonOf).filter(({ patterns }) => patterns.length > 0))(
    "no program of $name gets a remark beside a winner",
    ({ typescript, go, steps, patterns }) => {
      const request = patterns[0].replace("{$}", "").replace(/\{.*?\}/g, "1");
      for (const { file } of [typescript, go, ...steps]) {
        expect([file, explain(read(file), request)]).toEqual([file, PLAIN_WIN]);
      }
    },
  );
});
