// The three rules: a request starts at what is served, a literal prefix is followed, and every
// other line that uses a router is listed.
import express from "express";
import request from "supertest";
import { ServeMux, toExpress } from "../../../src";
import { isFlat } from "../../../src/app/explainer/report/report";
import { blocksIn } from "../../support/docs";
import { buildReport, wholeReport } from "../../support/explainer";

/** The first answer's status, and the winner at each mux on the way. */
function verdictOf(program: string, request: string) {
  const { hops, faults, refusal } = buildReport(program, request);
  expect([faults, refusal]).toEqual([[], undefined]);
  const facts = hops[0].steps.flatMap(({ facts }) => facts.filter(([label]) => label[0] !== "{"));
  return [parseInt(hops[0].status), ...facts.map(([, text]) => text)].join(" ");
}
const remarksOn = (program: string, request: string) =>
  buildReport(program, request).hops[0].remarks.join(" ");
const unreadIn = (program: string, request = "/") =>
  buildReport(program, request).unread.map(({ text }) => text);

const GO = 'mux := http.NewServeMux()\nmux.HandleFunc("GET /menu", menu)\n';
const TS = 'const mux = new ServeMux();\nmux.handleFunc("GET /menu", menu);\n';
const ROUTES = `func routes() http.Handler {\n${GO}return mux\n}\n`;
const ADD = 'func add(m *http.ServeMux) {\nm.HandleFunc("GET /menu", menu)\n}\n';

describe("a request starts at the handler that is served", () => {
  test.each([
    `${GO}http.ListenAndServe(":8080", nil)`,
    `${GO}http.ListenAndServeTLS(":443", cert, key, logging(http.DefaultServeMux))`,
    `${GO}srv := &http.Server{Addr: ":8080"}\nsrv.ListenAndServe()`,
    `${TS}listenAndServe(":3000");`,
    `${TS}await new http.Server({ addr }).listenAndServe();`,
    `${TS}http.listenAndServe(addr);\nmux.use(logging);\nexport default mux;`,
  ])("the default mux is served in %j", (program) => {
    expect(verdictOf(program, "/menu")).toBe("404");
    expect(remarksOn(program, "/menu")).toBe(
      "The server has the default mux (line 3), which has no route here. " +
        'Line 2 would have matched on "mux", which is not served.',
    );
  });

  test.each([
    ['http.HandleFunc("/menu", menu)\nmux := http.NewServeMux()\nhttp.ListenAndServe(a, mux)'],
    ['handleFunc("/menu", menu);\nlistenAndServe(addr, new ServeMux());'],
  ])("a new, empty mux is served in %j", (program) => {
    expect(verdictOf(program, "/menu")).toBe("404");
    expect(remarksOn(program, "/menu")).toMatch(/no route here.* on the default mux, which is not/);
  });

  test.each([
    `${ROUTES}func main() { http.ListenAndServe(":80", nil) }`,
    `${ADD}func main() {\nmux := http.NewServeMux()\nhttp.ListenAndServe(":80", mux)\n}`,
    'mux.HandleFunc("GET /menu", menu)\nhttp.ListenAndServe(":80", nil)',
    'const app = express(), router = Router();\nrouter.get("/menu", h);\napp.listen(80);',
  ])("the route is out of reach in %j", (program) => {
    expect(verdictOf(program, "/menu")).toBe("404");
    expect(remarksOn(program, "/menu")).toMatch(/Line \d would have matched/);
  });

  test("a StripPrefix around the served mux counts", () => {
    const program = `${GO}http.ListenAndServe(":8080", http.StripPrefix("/app", mux))`;
    expect([verdictOf(program, "/app/menu"), verdictOf(program, "/menu")]).toEqual([
      "200 GET /menu",
      "404",
    ]);
  });

  const SERVER = "type server struct {\nrouter *http.ServeMux\n}\n";
  const METHODS = `func (s *server) routes() {\ns.router.HandleFunc("GET /menu", s.menu)\n}
    func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }\n`;

  test.each([
    ...[
      'log.Fatal(http.ListenAndServe(":80", logging(recovery(mux))))',
      "var h http.Handler = mux\nfor _, mux := range all { h = mux(h) }\nhttp.Serve(l, h)",
      "h := cors.Default().Handler(mux)\nif debug {\nh = dump(h)\n}\nhttp.ListenAndServe(a, h)",
      "http.ListenAndServe(a, &Logger{next: mux})",
      "http.ListenAndServe(a, http.HandlerFunc(mux.ServeHTTP))",
      'http.Handle("/", mux)\nhttp.ListenAndServe(a, nil)',
      "http.DefaultServeMux = mux\nhttp.ListenAndServe(a, nil)",
      "install(mux)\nhttp.ListenAndServe(a, nil)",
      "srv := http.Server{\nAddr: a,\nHandler: http.TimeoutHandler(mux, d, s),\n}",
      "srv := &http.Server{Addr: a}\nsrv.Handler = mux\nsrv.ListenAndServe()",
      "srv := &http.Server{Addr: a}\nconfigure(srv, mux)\nsrv.ListenAndServe()",
      'go http.ListenAndServe(":6060", nil)\nhttp.ListenAndServe(":80", mux)',
      'go http.ListenAndServe(":6060", nil)\nlambda.Start(adapter.New(mux).Proxy)',
      "n := negroni.New()\nn.UseHandler(mux)\nhttp.ListenAndServe(a, n)",
      "http.ListenAndServe(a, http.HandlerFunc(func(w W, r *R) { mux.ServeHTTP(w, r) }))",
      "serve(mux)\nfunc serve(h http.Handler) { http.ListenAndServe(a, h) }",
      "serve(mux)\nfunc serve(m *http.ServeMux) { http.ListenAndServe(a, m) }",
      "if a {\nh = mux\n} else {\nh = down\n}\nhttp.ListenAndServe(a, h)",
    ].map((end) => GO + end),
    ...[
      "await new Server({ addr, handler: chain(a, b)(mux) }).listenAndServe();",
      "const handler = logging(mux);\nconst server = new Server({ addr, handler });",
      "const options = { addr, handler: mux };\nnew Server(options);",
      "new Server({ addr, ...options(mux) });",
      "express().use(toExpress(mux)).listen(3000);",
      "const io = new Server({ cors });\nexport default mux;",
    ].map((end) => TS + end),
    `${ROUTES}func main() { http.ListenAndServe(":80", routes()) }`,
    `func main() { http.ListenAndServe(":80", app.routes()) }\n${ROUTES.replace("func", "func (a *A)")}`,
    `${ADD}func main() {\nmux := http.NewServeMux()\nadd(mux)\nhttp.ListenAndServe(a, mux)\n}`,
    `${ADD}func main() {\nadd(http.DefaultServeMux)\nhttp.ListenAndServe(a, nil)\n}`,
    `${ADD}func main() {\nmux := http.NewServeMux()\neach(mux, add)\nhttp.ListenAndServe(a, mux)\n}`,
    `${SERVER}${METHODS}s := &server{router: http.NewServeMux()}\nhttp.ListenAndServe(a, s)`,
    `${SERVER}${METHODS}srv := server{http.NewServeMux()}\nhttp.ListenAndServe(a, srv.router)`,
    `${METHODS.replace("s.router.H", "s.H")}http.ListenAndServe(a, &server{http.NewServeMux()})`,
    'mux := http.DefaultServeMux\nmux.HandleFunc("GET /menu", h)\nhttp.ListenAndServe(a, nil)',
    'var mux http.ServeMux\nmux.HandleFunc("GET /menu", h)\nhttp.ListenAndServe(a, &mux)',
    `var mux *http.ServeMux\nfunc main() { http.ListenAndServe(a, mux) }\nfunc init() {\n${GO.replace(":=", "=")}}`,
    `mux, err := build()\nhttp.ListenAndServe(a, mux)\nfunc build() (*M, error) {\nif x { return nil, e }\n${GO}return mux, nil\n}`,
    'class App {\nmux = new ServeMux();\nadd() { this.mux.handle("GET /menu", h); }\nrun() { listenAndServe(a, this.mux); }\n}',
  ])("the correct program %j keeps its verdict", (program) => {
    expect(verdictOf(program, "/menu")).toMatch(/^200 (\/ )?GET \/menu$/);
    expect(verdictOf(program, "/nope")).toMatch(/^404/);
    expect(remarksOn(program, "/menu")).not.toContain("not served");
  });

  test("of two servers, the port chooses, and the verdict says which was taken", () => {
    const program = `${GO}admin := http.NewServeMux()\nadmin.HandleFunc("/stats", h)
      go http.ListenAndServe(":9090", admin)\nhttp.ListenAndServe(":8080", mux)`;
    const requests = ["localhost:8080/menu", "localhost:9090/menu", "/stats"];
    expect(requests.map((one) => verdictOf(program, one))).toEqual([
      "200 GET /menu",
      "404",
      "200 /stats",
    ]);
    expect(remarksOn(program, "/stats")).toContain('took "admin" (line 5)');
  });

  test("with no serving call it starts at the outermost router, or says which it took", () => {
    const nested = `${GO}top := http.NewServeMux()\ntop.Handle("/a/", http.StripPrefix("/a", mux))`;
    expect([verdictOf(nested, "/a/menu"), remarksOn(nested, "/a/menu")]).toEqual([
      "200 /a/ GET /menu",
      "",
    ]);
    const apart = `func b(m *http.ServeMux) { m.Handle("/", h) }\n${ADD}`;
    expect(verdictOf(apart, "/menu")).toBe("200 GET /menu");
    expect(remarksOn(apart, "/menu")).toContain('took "m" number 2');
  });
});

describe("a literal prefix is followed", () => {
  const nested = (handler: string) => `api := http.NewServeMux()
    api.HandleFunc("GET /teas", list)\napi.HandleFunc("/pots/", pots)
    mux := http.NewServeMux()\nmux.Handle("/v1/", ${handler})\nmux.HandleFunc("/", home)
    http.ListenAndServe(":8080", mux)`;
  const STRIPPED = nested('http.StripPrefix("/v1", api)');

  describe.each([
    STRIPPED,
    nested('auth(http.StripPrefix("/v1", logging(api)))'),
    `func strip(h H) H { return http.StripPrefix("/v1", h) }\n${nested("strip(api)")}\nstrip(x)`,
  ])("in program %#", (program) => {
    test.each([
      ["/v1/teas", "200 /v1/ GET /teas"],
      ["/v1/nope", "404 /v1/"],
      ["POST /v1/teas", "405 /v1/ GET, HEAD"],
      ["/v1/pots?a", "307 /v1/ /v1/pots/?a"],
      ["/teas", "200 /"],
    ])("%s is %s", (request, verdict) => expect(verdictOf(program, request)).toBe(verdict));
  });

  test("each step has the path that it sees, so a forgotten StripPrefix shows", () => {
    const stepsOf = (program: string) =>
      buildReport(program, "/v1/teas").hops[0].steps.map(({ heading }) => heading);
    const outer = 'The router "mux" sees /v1/teas';
    expect([stepsOf(STRIPPED), stepsOf(nested("api"))]).toEqual([
      [outer, "StripPrefix sees /v1/teas", 'The router "api" sees /teas'],
      [outer, 'The router "api" sees /v1/teas'],
    ]);
    expect(verdictOf(nested("api"), "/v1/teas")).toBe("404 /v1/");
  });

  test("the nested mux of the docs is read", () => {
    const [{ code }] = blocksIn("docs/routing.md", "ts");
    expect(verdictOf(code, "/api/books/7")).toBe("200 /api/ GET /books/{id}");
  });

  test.each([
    ["/v1", "/v1/pots", "307 /v1/ /v1/pots/", "/pots/"],
    ["/v1/", "/v1/teas?a", "200 /v1/ GET /teas", "/teas?a"],
    ["/v1/", "/v1/pots", "307 /v1/ /v1/pots/", "/pots/"],
  ])("behind %s, %s is %s, and Go redirects to %s", (prefix, request, verdict, location) => {
    const program = nested(`http.StripPrefix("${prefix}", api)`);
    expect(verdictOf(program, request)).toBe(verdict);
    expect(remarksOn(program, request)).toContain(`Go redirects to ${location} instead`);
    expect(remarksOn(program.replace("Strip", "strip"), request)).toBe("");
  });

  test("a mux may be behind itself, or be given to one of its own handlers", () => {
    const program = `${GO}mux.Handle("/v1/", http.StripPrefix("/v1", mux))\nmux.Handle("/all", list(mux))`;
    expect(verdictOf(program, "/v1/v1/menu")).toBe("200 /v1/ /v1/ GET /menu");
    expect(verdictOf(program, "/all")).toBe("200 /all");
  });

  test.each([
    [
      "gin",
      'r := gin.New()\nv := r.Group("v1")\n{\nt := v.Group("/teas", a)\nt.GET("", h)\nt.GET(":id", h)\n}\nr.Run()',
    ],
    [
      "gin",
      'r := gin.New()\nadd(r.Group("/v1/teas"))\nfunc add(g *gin.RouterGroup) { g.GET("", h); g.GET("/:id", h) }',
    ],
    [
      "echo",
      'e := echo.New()\ng := e.Group("/v1/teas")\ng.GET("", h)\ng.GET("/:id", h)\ne.Start(a)',
    ],
    [
      "chi",
      'r := chi.NewRouter()\nr.Route("/v1", func(r chi.Router) {\nr.Route("/teas", teas)\n})\nfunc teas(r chi.Router) {\nr.Get("/", h)\nr.Get("/{id}", h)\n}',
    ],
    [
      "chi",
      'r := chi.NewRouter()\nr.Mount("/v1/teas", teas())\nfunc teas() H {\nr := chi.NewRouter()\nr.Get("/", h)\nr.Get("/{id}", h)\nreturn r\n}',
    ],
    [
      "gorilla",
      'r := mux.NewRouter().StrictSlash(true)\ns := r.PathPrefix("/v1/teas").Subrouter()\ns.Handle("", h).Methods("GET")\ns.Handle("/{id}", h).Methods("GET")',
    ],
    [
      "Express",
      'const app = express(), teas = express.Router();\nteas.get("/", h).get("/:id", h);\napp.use("/v1/teas", auth, teas);\napp.listen(80);',
    ],
  ])("a group of %s is translated: %j", (name, program) => {
    expect(["/v1/teas", "/v1/teas/7", "/7"].map((one) => verdictOf(program, one))).toEqual([
      "200 GET /v1/teas",
      "200 GET /v1/teas/{id}",
      "404",
    ]);
    const remarks = remarksOn(program, "/v1/teas");
    expect(remarks).toMatch(/^This is the verdict of a ServeMux/);
    expect(new Set(remarks.match(/gin|echo|chi|gorilla|Express/g))).toEqual(new Set([name]));
    expect(unreadIn(program)).toEqual([]);
  });

  test.each([
    ["toExpress(mux", "/api/books/7", "200 /api/ GET /books/{id}"],
    ["fromExpress(users)", "/users/7", "200 /users/ GET /{id}"],
  ])("the docs' program with %s is followed across", (call, request, verdict) => {
    const { code } = blocksIn("docs/express.md", "ts").find(({ code }) => code.includes(call))!;
    expect(verdictOf(code, request)).toBe(verdict);
  });

  test("a mount takes its prefix with no slash, as real Express does", async () => {
    const program = `const mux = new ServeMux();\nmux.handleFunc("GET /{$}", h);
      const app = express();\napp.use("/api", toExpress(mux));`;
    const mux = new ServeMux();
    mux.handleFunc("GET /{$}", () => {});
    const app = express().use("/api", toExpress(mux));
    for (const [method, path, verdict] of [
      ["get", "/api", "200 /api/ GET /{$}"],
      ["get", "/api?a=/b", "200 /api/ GET /{$}"],
      ["get", "/api/", "200 /api/ GET /{$}"],
      ["post", "/api", "405 /api/ GET, HEAD"],
      ["get", "/api/a", "404 /api/"],
    ] as const) {
      expect(verdictOf(program, `${method} ${path}`)).toBe(verdict);
      await request(app)[method](path).expect(parseInt(verdict));
    }
  });

  test("so does chi's, which leaves the path as it is, but a mux still redirects", () => {
    const inner = 'm := http.NewServeMux()\nm.Handle("/api", h)\n';
    expect(verdictOf(`${inner}r := chi.NewRouter()\nr.Mount("/api", m)`, "/api")).toBe(
      "200 /api/ /api",
    );
    expect(verdictOf(`${inner}http.Handle("/api/", m)`, "/api")).toBe("307 /api/");
  });

  test("a function that makes a router gives each caller its own", () => {
    const program = `${ROUTES}a := routes()\nb := routes()\na.Handle("/a", h)\nhttp.ListenAndServe(x, b)`;
    expect([verdictOf(program, "/menu"), verdictOf(program, "/a")]).toEqual([
      "200 GET /menu",
      "404",
    ]);
  });

  test.each([
    [GO, "/menu", true],
    ['r.Route("/a", func(r chi.Router) { r.Get("/b", h) })', "/a/b", true],
    [STRIPPED, "/v1/nope", false],
    [`${GO}http.ListenAndServe(a, nil)`, "/menu", false],
    [`${GO}http.ListenAndServe(a, http.StripPrefix("/app", mux))`, "/app/menu", false],
    ['mux.Handle("/s/", http.StripPrefix("/static", files))', "/s/a", false],
  ])("whether the flat table of %j gives the verdict for %s is %s", (program, request, isSame) => {
    expect(isFlat(wholeReport(program, request))).toBe(isSame);
  });
});

describe("every other line that uses a router is listed", () => {
  const APP = 'const app = express();\napp.get("/menu", menu);\n';

  test.each([
    [GO, "users.Register(mux)"],
    [GO, "x := Deps{Mux: mux}"],
    [GO, 'mux.Mount("/users", users)'],
    [GO, "h := http.StripPrefix(base, files)"],
    [GO, 'addRoute("/users", list)'],
    [APP, 'require("./users")(app);'],
    [APP, 'app.use("/api", api);'],
    [APP, "app.use(API, users);"],
    [APP, "app[method](path, h);"],
    [APP, 'app.route("/users");'],
    ['r := gin.New()\nr.GET("/menu", h)\n', 'r.Static("/s", "./s")'],
    ['r := gin.New()\nr.GET("/menu", h)\n', 'users.Add(r.Group("/users"))'],
    ['r := gin.New()\nr.GET("/menu", h)\n', 'r.Group(base).GET("/users", h)'],
    ['r := chi.NewRouter()\nr.Get("/menu", h)\n', 'r.Route("/users", users.Routes)'],
    ['r := chi.NewRouter()\nr.Get("/menu", h)\n', 'r.Mount("/users", admin())'],
    ['r := mux.NewRouter()\nr.Handle("/menu", h)\n', 's := r.Methods("GET").Subrouter()'],
    ['r := mux.NewRouter()\nr.Handle("/menu", h)\n', "r.NotFoundHandler = h"],
    ['const f = Fastify();\nf.get("/menu", h);\n', 'f.register(users, { prefix: "/users" });'],
  ])("after %j, %s", (start, line) => {
    const program = `${start}  ${line}\n`;
    expect([verdictOf(program, "/menu"), verdictOf(program, "/users")]).toEqual([
      expect.stringMatching(/^200/),
      "404",
    ]);
    expect(buildReport(program, "/users").unread).toEqual([
      { sentence: "Line 3 was not read, and may add routes:", text: line },
    ]);
  });

  test.each([
    `${APP}const users = Router();\nusers.get("/x", h);\napp.use(base, users);`,
    'r := gin.New()\nr.GET("/menu", h)\ng := r.Group(base)\ng.GET("/x", h)',
    'r.Get("/menu", h)\nr.Route(base, func(r chi.Router) {\nr.Get("/x", h)\n})',
    `${GO}api := http.NewServeMux()\napi.Handle("/x", h)\nmux.Handle("/a/", http.StripPrefix(base, api))`,
  ])("a route behind a prefix that is no literal does not win without it: %j", (program) => {
    expect(verdictOf(program, "/x")).toBe("404");
    expect(unreadIn(program).join()).toContain("base");
  });

  test.each(["g := r.Group(base)", "g := newRouter(config)"])("so is the making %s", (line) => {
    expect(unreadIn(`${line}\ng.GET("/x", h)`)).toEqual([line]);
  });

  test("middleware under a prefix does not hide a route", () => {
    const program = 'app.use("/api", cors());\napp.get("/api/teas", list);';
    expect(verdictOf(program, "/api/teas")).toBe("200 GET /api/teas");
  });

  test("a name is a router only where it is in scope, whatever it is", () => {
    const program = `package main
      func show(w http.ResponseWriter, r *http.Request) { json.NewDecoder(r.Body); mux.Vars(r) }
      func main() {
        r, client := chi.NewRouter(), chi.NewRouter()
        client.Get("/a", func(w W, r *R) { api.Post("/b", kind, r.Body) })
        for _, r := range all { log.Print(r) }
        r.Mount("/c", client)
        http.ListenAndServe(":80", r)
      }`;
    const { table, unread } = buildReport(program, "/");
    expect([table.map(({ pattern }) => pattern), unread]).toEqual([["GET /c/a"], []]);
  });

  test("the list is short, and keeps the lines that matter most", () => {
    const program = `${APP}${"app.use(other());\n".repeat(50)}app.use("/api", api);\nadd(app);`;
    const { unread } = buildReport(program, "/api/teas");
    expect(unread.slice(8)).toEqual([
      { sentence: expect.stringContaining("Line 53"), text: 'app.use("/api", api);' },
      { sentence: expect.stringContaining("Line 54"), text: "add(app);" },
      { sentence: "42 more lines were not read.", text: "" },
    ]);
  });
});

test("a router from require is named by its package", () => {
  const program = 'const app = require("fastify")();\napp.get("/a", h);';
  expect(remarksOn(program, "/a")).toContain("translated from Fastify");
});

test("Handle among chi's calls is a route of chi", () => {
  const program = 'r.Handle("/static/*", files)\nr.Get("/a", h)';
  expect(verdictOf(program, "/static/a.css")).toBe("200 /static/");
});

test("a call with a pattern that has a method is a route, but a title or a message is none", () => {
  const program = `register("GET /a", list)\ns.add("POST /a", save)
    test("GET /b", () => {})\nlog.Printf("GET /c", x)\nnote("GET /d/%s", x)\nsay("GET /e is new", x)`;
  expect(buildReport(program, "/").table.map(({ pattern }) => pattern)).toEqual([
    "GET /a",
    "POST /a",
  ]);
});

test("a line that is named is quoted", () => {
  const report = wholeReport('app.get("/:a", one);\n\napp.get("/:b", other);', "/");
  expect(report.quotesFor(report.faults[0])).toEqual([
    { line: 3, text: 'app.get("/:b", other);' },
    { line: 1, text: 'app.get("/:a", one);' },
  ]);
});
