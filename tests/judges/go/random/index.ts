import fc from "fast-check";
import type { Case } from "../case";
import { contentCase, fileServerCase, serveFileCase } from "./files";
import * as request from "./request";
import { routingCase, stripPrefixCase } from "./routing";
import * as writer from "./writer";

const anyCase = fc.oneof(
  { arbitrary: routingCase, weight: 8 },
  { arbitrary: writer.writerCase, weight: 8 },
  { arbitrary: writer.sniffCase, weight: 5 },
  { arbitrary: writer.redirectCase, weight: 3 },
  { arbitrary: contentCase, weight: 5 },
  { arbitrary: fileServerCase, weight: 2 },
  ...[serveFileCase, stripPrefixCase, writer.timeoutCase, writer.interimCase, writer.trailerCase]
    .concat(Object.values(request))
    .map((arbitrary) => ({ arbitrary, weight: 1 })),
);

/** Cases from `seed` that hold at least `answers` requests between them. */
export function randomCases(seed: number, answers: number): Case[] {
  const cases = fc.sample(anyCase, { seed, numRuns: Math.ceil(answers / 3) + 100, unbiased: true });
  let count = 0;
  return cases.filter(({ requests }) => (count += requests.length) - requests.length < answers);
}
