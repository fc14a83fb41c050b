// The recorder tests one handler, with no server and no mux. supertest sends
// real requests through the whole mux. For that, it takes the Express app of a
// `Server`.
import { expect, test } from "@jest/globals";
import { Server } from "express-servemux";
import { newRequest, ResponseRecorder } from "express-servemux/httptest";
import request = require("supertest"); // this form needs no esModuleInterop
import { newMux, priceHandler } from "./main";

function findPrice(item: string): number | undefined {
  return item === "cake" ? 400 : undefined;
}

test("the handler writes the price", async () => {
  const w = new ResponseRecorder();
  const r = newRequest("GET", "/").withPathValue("item", "cake");

  await priceHandler(findPrice).serveHTTP(w, r);

  expect(w.code).toBe(200);
  expect(w.text()).toBe("400 cents\n");
});

test("the mux routes to it", async () => {
  const { app } = new Server({ handler: newMux(findPrice) });

  await request(app).get("/prices/cake").expect(200, "400 cents\n");
  await request(app).get("/prices/gold").expect(404);
  await request(app).post("/prices/cake").expect(405);
});
