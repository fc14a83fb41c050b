import { existsSync } from "node:fs";
import path from "node:path";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";
import request from "supertest";
import { createApp } from "../../src/app/app";
import { examples } from "../../src/app/catalog";
import { loadMain } from "../../src/app/lessons/load";
import { favicon } from "../../src/app/pages/layout";
import { evaluate, read } from "../support/docs";
import { editedProject, runDev } from "../support/edited-app";
import { succeed } from "../support/process";
import { afterTest, captureConsole, serve, until } from "../support/serve";

jest.setTimeout(180_000);

const app = createApp();
let browser: Browser;

function findBrowser(): string {
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? onPath.find((file) => existsSync(file));
  if (!found) throw new Error("no Chromium on PATH; install it, or set CHROMIUM_PATH");
  return found;
}

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findBrowser(), args: ["--disable-quic"] });
});
afterAll(() => browser?.close());

/** Opens a page. The test fails on a console or policy error, or a request to another origin. */
async function open(start: string, options: BrowserContextOptions = {}) {
  captureConsole("log");
  captureConsole("error");
  const { url } = await serve(app);
  const httpCredentials = { username: "gopher", password: "secret" };
  const context = await browser.newContext({ baseURL: url, httpCredentials, ...options });
  const page = await context.newPage();
  const problems: string[] = [];
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
  });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
  afterTest(async () => {
    await context.close();
    expect(problems).toEqual([]);
  });
  await page.goto(start);
  return page;
}

test.each([
  ["/", 35],
  ["/learn/patterns", 9],
  ["/explain", 7],
])("every link on %s leads somewhere", async (start, atLeast) => {
  const page = await open(start);
  const links = await page
    .locator("a")
    .evaluateAll((all) => all.map((a) => a.getAttribute("href")!));
  expect(links.length).toBeGreaterThan(atLeast);
  for (const href of links.filter((href) => href.startsWith("#"))) {
    expect([href, await page.locator(href).count()]).toEqual([href, 1]);
  }
  for (const href of links.filter((href) => !href.startsWith("#"))) {
    expect([href, (await page.goto(href))?.status()]).toEqual([href, 200]);
  }
});

test.each([
  ["/blog against /blog/", /307 Temporary Redirect.*Then GET \/blog\/\s+Goes to a handler/s],
  ["The catch-all /", /Goes to a handler.*takes only GET and HEAD, not POST/s],
  ["GET / against /api/", /Line 2: .*conflicts/],
  ["%2F is no slash", /\{name\}\s+"a\/b"/],
  [".. is resolved first", /Location\s+\/admin/],
])("the surprise %s", async (name, result) => {
  const page = await open("/explain");
  await page.getByRole("link", { name, exact: true }).click();
  await page.waitForURL(/patterns=/);
  expect(await page.locator("#result").innerText()).toMatch(result);
});

test("Next leads through every example, and curl prints what each page says", async () => {
  const page = await open("/learn/gophers", { viewport: { width: 340, height: 700 } });
  for (const { name } of examples) {
    await page.waitForURL(`/learn/${name}`);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      340,
    );
    const exchanges = await page.locator(".exchange").all();
    expect(exchanges.length).toBeGreaterThan(0);
    for (const exchange of exchanges) {
      const command = await exchange.locator(".command").innerText();
      const shown = (await exchange.locator("samp").textContent())!;
      const printed = (await succeed("sh", ["-c", command])).replaceAll("\r\n", "\n");
      if (!command.includes(" -i ")) expect(printed).toBe(shown);
      else expect(printed.split("\n")).toEqual(expect.arrayContaining(shown.split("\n")));
    }
    await page.getByRole("link", { name: /^Next/ }).click();
  }
  await page.waitForURL("/explain");
});

test("each page has a request that works on the example alone", async () => {
  const page = await open("/");
  for (const { name } of examples) {
    await page.goto(`/learn/${name}`);
    const { port } = await serve(loadMain(name).default);
    const command = await page.locator(".alone .command").last().innerText();
    const printed = await succeed("sh", ["-c", command.replace(":4000", `:${port}`)]);
    const shown = (await page.locator(".exchange samp").first().textContent())!;
    expect([name, printed]).toEqual([name, expect.stringContaining(shown.split("\n\n").at(-1)!)]);
  }
});

test.each([
  [undefined, /^null$/],
  [{ referrerPolicy: { policy: "same-origin" as const } }, /^http:\/\/127/],
])("under the helmet option %j, a form is posted with the Origin %s", async (helmet, origin) => {
  const { url } = await serve(
    (w, r) => {
      w.header().set("Content-Type", "text/html");
      w.write(
        r.method === "POST" ? `<p>${r.header.get("Origin")}` : "<form method=post><button>Send",
      );
    },
    { helmet },
  );
  const page = await browser.newPage();
  afterTest(() => page.close());
  await page.goto(url);
  await page.getByRole("button").click();
  expect(await page.locator("p").innerText()).toMatch(origin);
});

describe.each([false, true])("with the API page's helmet option: %s", (isMended) => {
  const optionWith = (word: string) => {
    const row = read("docs/api.md")
      .split("\n")
      .find((line) => line.includes(word))!;
    return isMended ? evaluate(/`(\{.*\})`/.exec(row)![1]) : undefined;
  };

  async function visit(markup: string, helmet?) {
    const { url } = await serve((w) => w.write(`<html>${markup}`), { helmet });
    const page = await browser.newPage();
    afterTest(() => page.close());
    await page.goto(url);
    return page;
  }

  test("inline scripts run only then", async () => {
    const markup = `<script>document.title = "a"</script><button onclick="document.title += 'b'">B`;
    const page = await visit(markup, optionWith("scriptSrc"));
    await page.getByRole("button").click();
    expect(await page.title()).toBe(isMended ? "ab" : "");
  });

  test("an image shows on another port only then", async () => {
    const { url } = await serve(favicon, { helmet: optionWith("crossOriginResourcePolicy") });
    const page = await visit(`<img src="${url}/">`, false);
    const width = await page.locator("img").evaluate((img: HTMLImageElement) => img.naturalWidth);
    expect(width > 0).toBe(isMended);
  });
});

test("under npm run dev, the box leads to the compiler's error, which fits a phone", async () => {
  const slip = `w.${"long".repeat(40)}("<img>");`;
  const { port } = await runDev(editedProject([["gophers", /w\.write.*/, slip]]));
  const page = await browser.newPage({ viewport: { width: 340, height: 700 } });
  afterTest(() => page.close());
  await page.goto(`http://127.0.0.1:${port}/learn/gophers`);
  await page.getByRole("link", { name: "See what it says" }).click();
  expect(await page.locator(":target mark").innerText()).toContain(`9 |   ${slip}`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
});

test("a curl line with two blanks in its body is shown and copied as it was typed", async () => {
  const typed = `curl -d '{"a":"x  y"}'`;
  const { port } = await runDev(editedProject([["todo", "curl", typed]]));
  const page = await browser.newPage();
  afterTest(() => page.close());
  await page.goto(`http://127.0.0.1:${port}/learn/todo`);
  const command = page.locator(".exchange .command").first();
  await command.click();
  const line = `${typed} http://127.0.0.1:${port}/examples/todo/todo`;
  expect([await command.innerText(), await page.evaluate("String(getSelection())")]).toEqual([
    line,
    line,
  ]);
});

test("a changed line is marked by more than its colour", async () => {
  const line = (await open("/learn/welcome")).locator("ins").first();
  expect(await line.evaluate((ins) => getComputedStyle(ins, "::before").content)).toBe('"+"');
});

test("the README's curl line prints nine answers, one on each line", async () => {
  const { port } = await serve(app);
  const line = /^curl localhost:3000\/\{.*/m.exec(read("README.md"))![0];
  const printed = await succeed("bash", [
    "-c",
    line.replace("localhost:3000", `127.0.0.1:${port}`),
  ]);
  const answers = /\{(.*)\}/
    .exec(line)![1]
    .split(",")
    .map(async (route) => {
      const { text } = await request(`http://127.0.0.1:${port}`).get(`/${route}`).expect(200);
      return `${text.trimEnd()}\n`;
    });
  expect([printed, answers.length]).toEqual([(await Promise.all(answers)).join(""), 9]);
});

test("a request links to its explanation", async () => {
  const page = await open("/learn/blog-subtree");
  await page.getByRole("link", { name: "Why there?" }).nth(1).click();
  await page.waitForURL(/patterns=/);
  expect(await page.locator("#result").innerText()).toMatch(/^GET \/blog\s+307/);
});

test("Go and TypeScript stand side by side, and are stacked on a phone", async () => {
  const page = await open("/learn/pages");
  const corners = () =>
    page
      .locator(".twins figure")
      .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
  const [left, right] = await corners();
  expect([left.top, left.right < right.left]).toEqual([right.top, true]);
  await page.setViewportSize({ width: 390, height: 800 });
  const [upper, lower] = await corners();
  expect([upper.left, upper.bottom < lower.top]).toEqual([lower.left, true]);
});

test("the explainer works by keyboard alone, and keeps what was typed as text", async () => {
  const page = await open("/explain");
  const typed = '\n"get /a/{x}",\n/</textarea><img>';
  const focused = () => page.evaluate(() => document.activeElement?.id);
  for (let i = 0; i < 20 && (await focused()) !== "patterns"; i++) await page.keyboard.press("Tab");
  await page.keyboard.type(typed);
  await page.keyboard.press("Tab");
  await page.keyboard.type("/a/<img>\n");
  await page.waitForURL(/patterns=/);

  expect(await page.locator("#result").innerText()).toMatch(
    /Winner\s+GET \/a\/\{x\}\s+\{x\}\s+"<img>"/,
  );
  expect(await page.getByLabel("Patterns").inputValue()).toBe(typed);
  expect(await page.locator("img").count()).toBe(0);
});

test("a pasted app becomes a table, and a link puts that into the form", async () => {
  const page = await open("/explain");
  await page.getByLabel("Patterns").fill('app.get("/", home);\napp.get(\n"/<img>/:id",\nshow);');
  await page.getByLabel("Request").fill("curl localhost:3000/nope");
  await page.getByRole("button").click();
  expect(await page.locator("#table").innerText()).toMatch(
    /Line 1\s+GET \/\{\$\}\s+app.get\("\/", home\);\s+Line 2/,
  );
  await page.getByRole("link", { name: "Put this table into the form" }).click();
  await page.waitForURL(/patterns=GET/);
  expect(await page.getByLabel("Patterns").inputValue()).toBe("GET /{$}\nGET /<img>/{id}");
  expect(await page.locator("#result").innerText()).toContain("404 Not Found");
  expect(await page.locator("img").count()).toBe(0);
});

test("a list from a README and a tutorial's curl line get their verdict", async () => {
  const page = await open("/explain");
  await page.getByLabel("Patterns").fill("Routes\n======\n- `GET /books`\n- POST\u00a0/books");
  await page.getByLabel("Request").focus();
  await page.keyboard.insertText(
    'curl -v \\\n  -H "A: $B" \\\n  -d @a.json localhost/books | jq .',
  );
  await page.getByRole("button").click();
  expect(await page.locator("#result").innerText()).toMatch(/Winner\s+POST \/books/);
});

test.each([375, 1280])(
  "a nested verdict fits %i px, with its causes in its card",
  async (width) => {
    const patterns = `api := http.NewServeMux()\napi.HandleFunc("GET /teas", list)
    mux := http.NewServeMux()\nmux.Handle("/v1/", http.StripPrefix("/v1", api))
    users.Register(api, "<img>${"long".repeat(20)}")\nhttp.ListenAndServe(":8080", mux)`;
    const query = new URLSearchParams({ patterns, request: "/v1/nope" }).toString();
    const page = await open(`/explain?${query}`, { viewport: { width, height: 800 } });
    expect(await page.locator("#result article").first().innerText()).toMatch(
      /404 Not Found\s+Line 5 was not read.*<img>.*"mux" sees \/v1\/nope.*"api" sees \/nope/s,
    );
    expect(await page.locator("#result a, img").count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  },
);

test("a doubt stands out above the steps, and quotes its line", async () => {
  const page = await open("/explain");
  const route = 'func setup() { http.HandleFunc("/<img>", h) }';
  await page.getByLabel("Patterns").fill(`${route}\nfunc main() { http.ListenAndServe(a, nil) }`);
  await page.getByLabel("Request").fill("/%3Cimg%3E");
  await page.getByRole("button").click();
  expect(await page.locator("#result .cause .quote").innerText()).toBe(`1 | ${route}`);
  expect(await page.locator("#result article").first().innerText()).toMatch(
    /Goes to a handler\s+This verdict rests on line 1.*Nothing here calls.*Winner/s,
  );
});

test.each([
  ["loads the page again", []],
  ["has kept the page", ["--disable-back-forward-cache"]],
])(
  "after Back, the form and the verdict agree if the browser %s",
  async (_name, ignoreDefaultArgs) => {
    const { url } = await serve(app);
    const own = await chromium.launch({ executablePath: findBrowser(), ignoreDefaultArgs });
    afterTest(() => own.close());
    const page = await own.newPage();
    await page.goto(`${url}/explain?patterns=/first&request=/first`);
    await page.evaluate("window.wasKept = true");
    await page.getByLabel("Patterns").fill("/second");
    await page.getByLabel("Request").fill("/second");
    await page.getByRole("button").click();
    await page.waitForURL(/second/);

    // Playwright's own goBack waits for a load, which a kept page does not have.
    await page.evaluate("history.back()");
    const state = `[document.readyState, location.search, Boolean(window.wasKept),
    patterns.value, request.value, document.querySelector("#result dd").innerText]`;
    const look = () => page.evaluate<unknown[]>(state).catch(() => []);
    await until(async () => /^complete,.*first/.test((await look()).slice(0, 2).join()));
    expect((await look()).slice(2)).toEqual([
      ignoreDefaultArgs.length > 0,
      "/first",
      "/first",
      "/first",
    ]);
  },
);

test("a paste that does not fit the URL stays in the form, which names the limit", async () => {
  const page = await open("/explain");
  const field = page.getByLabel("Patterns");
  const room = 2 ** 16 - "/explain?patterns=%2F%0D%0A%23&request=%2F".length;
  await page.getByLabel("Request").fill("/");
  await field.fill(`/\n#${"a".repeat(room + 1)}`);
  await page.getByRole("button").click();
  expect(await field.evaluate((area: HTMLTextAreaElement) => area.validationMessage)).toContain(
    "64 KiB",
  );
  await field.fill(`/\n#${"a".repeat(room)}`);
  await page.getByRole("button").click();
  expect(await page.locator("#result article").first().innerText()).toContain("Goes to a handler");
});

test.each(["/", `/explain?patterns=/${"long".repeat(40)}/{x}&request=/${"long".repeat(40)}/1`])(
  "fits a phone, in light and in dark (%#)",
  async (start) => {
    const page = await open(start, { viewport: { width: 340, height: 700 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
      340,
    );
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
  },
);
