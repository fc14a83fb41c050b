import { fork } from "node:child_process";
import { once } from "node:events";
import type { Report, Share } from "./worker";

/** Judges `chains` from `seed`, in `parts` processes of the given Node. */
export async function judgeChains(
  share: Omit<Share, "part">,
  execPath = process.execPath,
): Promise<Report> {
  const execArgv = ["--require", require.resolve("../../../support/register.js")];
  const reports = await Promise.all(
    Array.from({ length: share.parts }, async (_, part) => {
      const argument = JSON.stringify({ ...share, part });
      const worker = fork(require.resolve("./worker.ts"), [argument], { execPath, execArgv });
      let report: Report | undefined;
      worker.on("message", (sent: Report) => (report = sent));
      const [code] = await once(worker, "close");
      if (!report) throw new Error(`a worker ended with ${code}, and no report`);
      return report;
    }),
  );
  return {
    judged: reports.reduce((sum, { judged }) => sum + judged, 0),
    unsteady: reports.flatMap(({ unsteady }) => unsteady),
    failures: reports.flatMap(({ failures }) => failures),
  };
}
