// Requests and routes as people copy them: from a README, a chat, a terminal or an API client.
import { asBareLine } from "../../../src/app/explainer/text/bare-lines";
import { buildReport } from "../../support/explainer";

function requestIn(typed: string) {
  const { hops, faults } = buildReport("/", typed);
  expect(faults).toEqual([]);
  return hops[0].request.replace("http://localhost", "");
}

describe("a request", () => {
  test.each([
    ["curl -v -L -k -sS --compressed localhost/a", "GET /a"],
    ["curl -o out.json -w '%{http_code}' -b a=1 localhost/a", "GET /a"],
    ["curl --verbose --output /b --write-out /c --cookie /d --no-silent localhost/a", "GET /a"],
    ["curl -fsSLo /b -m5 -# localhost/a", "GET /a"],
    ["curl -F file=@missing.png localhost/a", "POST /a"],
    ["curl --data-binary @missing localhost/a", "POST /a"],
    ["curl -d @book.json localhost/a", "POST /a"],
    ["curl -G -d a=1 --data-urlencode 'q=b c' -d @missing localhost/a", "GET /a?a=1&q=b+c"],
    ["curl --request PUT --url localhost/a", "PUT /a"],
    ["curl -T dir/b.txt localhost/a/", "PUT /a/b.txt"],
    ["curl a:b@localhost/b/../a", "GET /a"],
    ["curl 'localhost/é?a[]=1'", "GET /é?a[]=1"],
    ['curl -H "Authorization: Bearer $TOKEN" -u $USER -H "$MORE" localhost/a', "GET /a"],
    ["curl -d $(cat a b) -b `cat a b` -u <name> localhost/a", "POST /a"],
    ["curl localhost/a --data-raw $'it\\'s so'", "POST /a"],
    ["curl -s localhost/a | jq .", "GET /a"],
    ["curl -s localhost/a|jq -X", "GET /a"],
    ["curl > out.json -X PUT localhost/a 2>&1 && echo done", "PUT /a"],
    ["echo '{}' | curl -d @- localhost/a;", "POST /a"],
    ["`curl -X PUT localhost/a`", "PUT /a"],
    ["```sh curl -X PUT localhost/a ```", "PUT /a"],
    ["```bash\n$ curl -X PUT \\\n  localhost/a -d '{\n}'\n```", "PUT /a"],
    ["me@box:~/src$ curl localhost/a", "GET /a"],
    ["TOKEN=1 curl localhost/a", "GET /a"],
    ["/usr/bin/curl localhost/a", "GET /a"],
    ["<http://localhost/a>", "GET /a"],
    ["PS C:\\src> curl.exe -X PUT `  localhost/a", "PUT /a"],
    ['curl ^"localhost/a^" ^  -X PUT', "PUT /a"],
    ["curl\u00a0-H “A: b c” localhost/a\u200b", "GET /a"],
    ['POST /books {"title": "a"}', "POST /books"],
    ["POST /books?a=1 title=a", "POST /books?a=1"],
    ["- GET\u00a0/a", "GET /a"],
    ["post/1", "GET /post/1"],
    ["/search?q=how to get there", "GET /search?q=how to get there"],
    ['fetch("/a")', "GET /a"],
    ['await fetch("/a", { headers: { method: "x" }, "method": "post" });', "POST /a"],
    ['axios.put("/a", body)', "PUT /a"],
    ['request(app).delete("/a").expect(204)', "DELETE /a"],
    ['mux.HandleFunc("POST /a", h)', "POST /a"],
  ])("%j is %s", (typed, request) => expect(requestIn(typed)).toBe(request));

  test.each([
    ["curl --wrong localhost/a", '"--wrong"; leave it out, or type the method and the path'],
    ["curl -s-X PUT localhost/a", "a space between the options in -s-X"],
    ["curl -K settings localhost/a", "the line alone does not say"],
    ["curl -H @headers localhost/a", "the line alone does not say"],
    ["curl -X $METHOD localhost/a", 'only a shell knows the method "$METHOD"'],
    ['curl "${BASE}/a"', "only a shell knows the URL"],
    ['curl -H "Host: $HOST" localhost/a', "only a shell knows the header"],
    ["curl localhost/books/<id>", "put a value"],
    ["curl localhost/books<a", "a shell acts on <"],
    ["curl localhost/books/{id}", "put a value"],
    ["curl localhost/books/{a,b}", 'write "{" as %7B'],
    ["curl localhost/a?b=1&c=2 -X PUT", "a shell acts on &"],
    ["curl –X PUT localhost/a", '"–X" and "PUT"'],
    ["curl localhost/a && curl localhost/b", "more than one curl"],
    ["curl -I -d a localhost/a", "only one of"],
    ["GET /a\nHost: b", "not a method, a space and a path"],
    ['fetch("/a", options)', "does not spell out its method"],
    ['fetch("/a", { method })', "does not spell out its method"],
  ])("%j is refused, with the cause", (typed, cause) => {
    expect(buildReport("/", typed)).toMatchObject({
      hops: [],
      faults: [expect.stringContaining(cause)],
    });
  });

  test("a body that is left out, and a blank that is not, are named", () => {
    expect(buildReport("/", 'POST /books {"title": "a"}').notes).toEqual([
      expect.stringContaining('{"title": "a"}" was taken for the body'),
    ]);
    expect(buildReport("/", "GET /books 200").notes).toEqual([expect.stringContaining("blank")]);
  });

  test("a lesson's prefix is dropped from a URL as from a curl line", () => {
    const url = "http://localhost:3000/examples/patterns/books/7";
    const [fromURL, fromCurl] = [url, `curl ${url}`].map((one) => buildReport("/books/{id}", one));
    expect(fromURL).toMatchObject({ hops: [{ pattern: "/books/{id}" }], notes: fromCurl.notes });
    expect(fromURL.notes).toEqual([expect.stringContaining("was dropped")]);
  });
});

describe("routes", () => {
  const tableOf = (text: string) => {
    const { table, faults } = buildReport(text, "/users");
    expect(faults).toEqual([]);
    return table.map(({ line, pattern }) => `${line}: ${pattern}`);
  };

  test.each([
    ...["- GET /users", "* GET /users", "+ GET /users", "  • GET /users", "- [x] GET /users"],
    ...["1. GET /users", "12) GET /users", "    2\tGET /users", "> - `GET /users`"],
    ...["**GET** /users", "**GET /users**", "`GET` `/users`", "GET `/users`", "GET: /users"],
    ...["### GET /users", "```GET /users```", "GET /users HTTP/1.1"],
    ...["- `GET /users` – lists them", "- **GET /users**: lists them (paged)"],
    ...["GET /users - lists them", "GET /users: lists them", "GET /users\tlists them"],
    ...["-GET /users", "1.GET /users", "GET /users,", "GET | /users | all", "│ GET │ /users │"],
    "[GIN-debug] GET /users   --> main.list (3 handlers)",
    ...["| GET | `/users` | Get all |", "| `GET /users` | Lists them |", "| /users | GET |"],
    ...[
      "GET\u00a0/users",
      "GET\u202f/users\u200b",
      "\u200eGET /us\u00aders",
      "\x1b[1mGET\x1b[0m /users",
    ],
    '- `mux.HandleFunc("GET /users", list)`',
    'mux.HandleFunc("GET\u00a0/users",\u00a0list)',
  ])("%j is the route as it looks", (line) => {
    expect(tableOf(`/\n${line}`)).toEqual(["1: /", "2: GET /users"]);
  });

  test("a bullet before a path is no method", () => {
    expect(tableOf("- /users\n* /books\n1. /teas")).toEqual(["1: /users", "2: /books", "3: /teas"]);
  });

  describe.each(["GET /users", 'app.get("/users", list);'])("around %s", (route) => {
    test.each([
      ["Routes\n======", ""],
      ["My API (v1)\n-----------", "---"],
      ["Here's my code:\n", "It doesn't work (I think). Why?"],
      ["hi, here's what I've got\n", "Thanks for your help!"],
      ["**Users**\nroutes:", "***"],
      ['My `main()` is in the file "a.js":\n~~~ js', "~~~"],
      ["Method\tPath\n+-----+-----+", "```sh\ngo run . 'a\n```\n```json\n{\n}\n```"],
      ["| Method | Path |\n| :--- | --- |", ""],
    ])("%j and %j are left out", (before, after) => {
      const text = `${before}\n${route}\n${after}`;
      expect([tableOf(text), buildReport(text, "/").unread]).toEqual([["3: GET /users"], []]);
    });
  });

  test("two fenced blocks give the routes of both", () => {
    const text =
      '```js title="a.js"\napp.get("/a", h);\n```\nAnd that\'s the other:\n  ````js {1}\napp.get("/b", h);```';
    expect(tableOf(text)).toEqual(["2: GET /a", "6: GET /b"]);
  });

  test("prose that names a path is listed as not read", () => {
    expect(buildReport("/a\nYou can also POST to /b.", "/b").unread).toEqual([
      { sentence: expect.stringContaining("Line 2"), text: "You can also POST to /b." },
    ]);
  });

  test("a character that cannot be seen is named, once", () => {
    expect(buildReport("GET\u00a0/a\nGET\u00a0/b\n/c\u200b", "/").notes).toEqual([
      expect.stringMatching(/^Line 1 was read as "GET \/a".*U\+00A0/),
      expect.stringMatching(/^Line 3 .*U\+200B/),
    ]);
  });

  test.each([
    ...[
      "/می\u200cخواهم",
      "/👩\u200d💻",
      "GET /my file",
      "GET /a - b",
      "GET /a  b",
      "/a:",
      "/a/**/b/**",
      "/1.",
    ],
    ...["PURGE /cache", "a.example/", "GET a.example/x", "/-", "/a|b|"],
  ])("the pattern %j keeps its meaning", (pattern) => {
    expect(tableOf(asBareLine(pattern))).toEqual([`1: ${pattern}`]);
  });

  test.each(["GET, POST /users", "| GET, POST | /users |", "GET users"])("%j is named", (line) => {
    expect(buildReport(`/\n${line}`, "/").faults).toEqual([expect.stringMatching(/^Line 2: /)]);
  });

  test.each(["", "\t"])("a field of a Server is no prose, if it is indented by %j", (indent) => {
    const program = `m := http.NewServeMux()\nm.Handle("/a", h)\nhttp.Server{\n${indent}Handler: m,\n}`;
    expect(buildReport(program, "/a")).toMatchObject({ hops: [{ pattern: "/a" }], unread: [] });
  });

  test("code that looks like a list or like prose stays code", () => {
    const program = `/**\n * GET /old\n * It's the old one */\nconst a = b\n  + "/old"\n  - 1;
      const page = \`\nHello there, it's me\nSo long\`;\napp.get("/users", list);\n# GET /old`;
    expect(tableOf(program)).toEqual(["10: GET /users"]);
  });
});

describe("a request from a browser or an API client", () => {
  const LONG = "x".repeat(20_000);

  test.each([
    `curl 'http://localhost/a' -X POST -b 'id=${LONG}' --compressed`,
    `curl --location 'localhost/a' --header "Cookie: ${LONG}" --data-raw $'{"a":"${LONG}"}'`,
    `POST /a {"a": "${LONG}"}`,
    `fetch("/a", { method: "POST", body: "${LONG}" })`,
  ])("may have a long cookie or body (%#)", (typed) => {
    expect(buildReport("POST /a", typed).hops).toMatchObject([{ pattern: "POST /a" }]);
  });

  test.each([`/${LONG}`, `curl localhost/?${LONG}`, `${LONG} /a`])(
    "but no long URL or method (%#)",
    (typed) => {
      expect(buildReport("/", typed).refusal).toBe(
        "The method or the URL of a request can be at most 1000 characters long.",
      );
    },
  );

  test.each([
    ["GET {{baseUrl}}/users/1", "{{baseUrl}}"],
    ["{host}/users/1", "{host}"],
    ["GET /users/{{ id }}", "{{ id }}"],
    ["curl localhost:8080/users/{id}", "{id}"],
    ["curl 'localhost:8080/users/<id>'", "<id>"],
    ["curl -g '{{baseUrl}}/users/1'", "{{baseUrl}}"],
  ])("in %s, it asks for a value", (typed, placeholder) => {
    expect(buildReport("/users/{id}", typed)).toMatchObject({
      hops: [],
      faults: [expect.stringContaining(`"${placeholder}" looks like a placeholder; put a value`)],
    });
  });

  test.each([
    ["GET /users/{id}", [expect.stringContaining("put a value")]],
    ["GET /users/1?key={{key}}", []],
    ["curl -g 'localhost/users/{id}'", []],
    ["curl localhost/users/1 -H 'Authorization: {{token}}'", []],
  ])("%s keeps its verdict", (typed, notes) => {
    expect(buildReport("/users/{id}", typed)).toMatchObject({
      hops: [{ outcome: "handler" }],
      notes,
    });
  });
});
