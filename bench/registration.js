import { ServeMux } from "../dist/index.js";
import { median, printTable } from "./harness.js";

const TABLES = {
  "`GET /api/r7/{id}`": (i) => `GET /api/r${i}/{id}`,
  "`/api/r7/`": (i) => `/api/r${i}/`,
  "`/api/r7/a` and `/api/{id}/r8`": (i) => (i % 2 ? `/api/r${i}/a` : `/api/{id}/r${i}`),
};

function time(patternOf, count) {
  const start = performance.now();
  const mux = new ServeMux();
  for (let i = 0; i < count; i++) mux.handleFunc(patternOf(i), () => {});
  return performance.now() - start;
}

const rows = Object.entries(TABLES).map(([name, patternOf]) => {
  const [few, many] = [2000, 20_000].map((count) =>
    median(Array.from({ length: 7 }, () => time(patternOf, count))),
  );
  return [name, few.toFixed(0), many.toFixed(0), `${(many / few).toFixed(1)}×`];
});
printTable("Registration", [["Patterns like", "2,000, ms", "20,000, ms", "Ratio"], ...rows]);
