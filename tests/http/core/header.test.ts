import { inspect } from "node:util";
import { Header } from "../../../src";
import { captureConsole } from "../../support/serve";

test("names ignore case, and iterate in their canonical form", () => {
  const header = new Header();
  header.add("x-tag", "a");
  header.set("__proto__", "b");
  header.add("X-TAG", "é日");
  expect([header.get("X-tag"), header.get("absent"), header.has("constructor")]).toEqual([
    "a",
    "",
    false,
  ]);
  expect(Object.fromEntries(header)).toEqual({ ["__proto__"]: ["b"], "X-Tag": ["a", "é日"] });
});

test("values and clones are copies", () => {
  const header = new Header();
  header.set("A", "1");
  header.values("A").push("2");
  header.clone().del("A");
  expect(header.values("A")).toEqual(["1"]);
});

test("a missing value is an error that names the header", () => {
  expect(() => new Header().set("X-A", undefined as any)).toThrow("X-A needs a string");
});

test("a name that is not a token is dropped, and the log says so", () => {
  const lines = captureConsole("error");
  const header = new Header();
  header.set("A\r\nB", "1");
  expect([...header]).toEqual([]);
  expect(lines).toEqual([expect.stringContaining('"A\\r\\nB"')]);
});

test("printing a Header shows its fields", () => {
  const header = new Header();
  header.add("x-tag", "é");
  expect(JSON.stringify(header)).toBe('{"X-Tag":["é"]}');
  expect(inspect(header)).toBe("Header { 'X-Tag': [ 'é' ] }");
});
