// The app's endpoints, tested with supertest. To test a route of your own, copy one of these tests.
// Run only this file with: npm test -- endpoints
import { Server } from "express-servemux";
import request from "supertest";
import { createApp } from "../../src/app/app";

// supertest takes an Express app, and every Server has one. The server does not have to listen.
const { app } = new Server({ handler: createApp() });

test("GET /handlepage", async () => {
  await request(app).get("/handlepage").expect(200, "<h1>Welcome to the handle page!</h1>");
});

test("GET /handlefuncpage", async () => {
  await request(app).get("/handlefuncpage").expect(200, "<h1>Welcome to the handlefunc page!</h1>");
});

test("GET /hello", async () => {
  await request(app).get("/hello").expect(200, "Hello\n");
});

test("GET /world", async () => {
  await request(app).get("/world").expect(200, "World\n");
});

test("GET /todo", async () => {
  await request(app).get("/todo").expect(200, "hey\n");
});

test("GET /home", async () => {
  await request(app).get("/home").expect(200, "home route");
});

test("GET /about", async () => {
  await request(app).get("/about").expect(200, "about route");
});

test("GET /login", async () => {
  await request(app).get("/login").expect(200, "login route");
});

test("GET /logout", async () => {
  await request(app).get("/logout").expect(200, "logout route");
});

test("an unknown path is a 404", async () => {
  await request(app).get("/nothing").expect(404, "404 page not found\n");
});

test("helmet adds its security headers", async () => {
  await request(app).get("/hello").expect("X-Frame-Options", "SAMEORIGIN");
});
