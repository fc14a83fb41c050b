import { Server } from "express-servemux";
import request from "supertest";
import { logRequests } from "./log";
import { routes } from "./routes";
import { MemoryStore } from "./store";

/** A service of its own for each test. supertest takes the Server's app, which need not listen. */
function newService() {
  const store = new MemoryStore();
  const lines: string[] = [];
  const print = (line: string) => lines.push(line);
  jest.spyOn(console, "error").mockImplementation(print);
  const server = new Server({ handler: logRequests(print)(routes(store)), errorLog: print });
  return { api: request(server.app), store, lines };
}

afterEach(() => jest.restoreAllMocks());

test("it is healthy", async () => {
  await newService().api.get("/health").expect(200, { status: "ok" });
});

test("a note is created, read and deleted", async () => {
  const { api } = newService();

  const created = await api.post("/notes").send({ text: "Buy tea" });

  expect(created.status).toBe(201);
  expect(created.body).toEqual({ id: "1", text: "Buy tea" });
  expect(created.get("Location")).toBe("/notes/1");
  await api.get("/notes/1").expect(200, { id: "1", text: "Buy tea" });
  await api.delete("/notes/1").expect(204);
  await api.get("/notes").expect(200, []);
});

test("notes are listed, all of them or by a word", async () => {
  const { api, store } = newService();
  const tea = await store.add("Buy tea");
  const cake = await store.add("Bake a cake");

  await api.get("/notes").expect(200, [tea, cake]);
  await api.get("/notes?q=TEA").expect(200, [tea]);
  await api.get("/notes?q=gold").expect(200, []);
});

test.each([
  ["bad JSON", '{"text":', 400, "not valid JSON"],
  ["no text", "{}", 400, '"text"'],
  ["a blank text", '{"text":" "}', 400, '"text"'],
  ["a number for a text", '{"text":7}', 400, '"text"'],
  ["null", "null", 400, '"text"'],
  ["over 1 MiB", JSON.stringify({ text: "x".repeat(2 ** 20) }), 413, "1048576 bytes"],
])("a body with %s is refused, and the cause is named", async (_name, body, status, cause) => {
  const { api, store } = newService();

  const response = await api.post("/notes").type("json").send(body).expect(status);

  expect(response.body).toHaveProperty("error", expect.stringContaining(cause));
  expect(await store.search("")).toEqual([]);
});

test("an unknown id is a 404", async () => {
  const { api } = newService();

  await api.get("/notes/7").expect(404, { error: "no note has the id 7" });
  await api.delete("/notes/7").expect(404, { error: "no note has the id 7" });
});

test("an unknown path is a 404, and a wrong method a 405", async () => {
  const { api } = newService();

  await api.get("/nothing").expect(404, { error: "404 page not found" });
  await api
    .put("/notes")
    .expect("Allow", "GET, HEAD, POST")
    .expect(405, { error: "Method Not Allowed" });
});

test("each request is logged, and a failing store is a 500 that gives nothing away", async () => {
  const { api, store, lines } = newService();
  jest.spyOn(store, "get").mockRejectedValue(new Error("the database is down"));

  await api.get("/notes?q=secret").expect(200);
  await api.get("/notes/1").expect(500, { error: "Internal Server Error" });

  expect(lines).toEqual([
    expect.stringMatching(/^GET \/notes 200 [\d.]+ms$/),
    expect.stringMatching(/^GET \/notes\/1: Error: the database is down\n +at /),
    expect.stringMatching(/^GET \/notes\/1 500 /),
  ]);
});

test("an error that is meant for the client keeps its status, in the log too", async () => {
  const { api, store, lines } = newService();
  // This is the shape of an error from the http-errors package.
  const refusal = Object.assign(new Error("log in first"), { status: 401, expose: true });
  jest.spyOn(store, "get").mockRejectedValue(refusal);

  await api.get("/notes/1").expect(401, { error: "log in first" });

  expect(lines).toEqual([expect.stringMatching(/^GET \/notes\/1 401 /)]);
});
