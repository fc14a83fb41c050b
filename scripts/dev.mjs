// Runs the app, and restarts it when a file in src/ changes. Not node --watch: on Node 20 and 22,
// that loses sight of a file once an editor has saved it by renaming another.
import nodemon from "nodemon";

nodemon({
  exec: "exec node --conditions=express-servemux-source --require ts-node/register",
  script: "src/main.ts",
  args: process.argv.slice(2),
  watch: ["src"],
  ext: "*",
  signal: "SIGTERM",
  stdin: false,
})
  .on("restart", () => console.log("Restarting"))
  .on("crash", () => console.log("It has stopped. A change in src/ will start it again"))
  // Like npm start, it exits 0 after a signal, once the server has stopped.
  .on("quit", () => nodemon.on("exit", () => process.exit(0)));
