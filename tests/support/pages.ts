// Reads the app's pages as text.

export function textOf(markup: string): string {
  return markup
    .replace(/<[^>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/&(lt|gt|amp);/g, (_, name) => ({ lt: "<", gt: ">", amp: "&" })[name]);
}

/** The text of the first `<samp>` in the part of `markup` that has this class, or "". */
function sampleOf(markup: string, name: string): string {
  return textOf(new RegExp(`class="${name}".*?<samp>(.*?)</samp>`, "s").exec(markup)?.[1] ?? "");
}

/** The compiler's errors, each with the place, the words and the marked line of code. */
function errorsOn(page: string) {
  const figures = page.matchAll(
    /<figcaption><code>(.*?)<\/code>, line (\d+) <samp>(.*?)<\/samp>.*?<mark>(.*?)<\/mark>/gs,
  );
  return [...figures].map(([, file, line, message, marked]) => ({
    file,
    line: Number(line),
    message: textOf(message),
    marked: textOf(marked),
  }));
}

/** What a lesson's page shows: each request's answer and log, why it did not load, and its errors. */
export function shownOn(page: string) {
  const exchanges = page.match(/<article class="exchange".*?<\/article>/gs) ?? [];
  return {
    answers: exchanges.map((markup: string) => sampleOf(markup, "printed")),
    logs: exchanges.map((markup: string) => sampleOf(markup, "logged")),
    fault: sampleOf(page, "fault"),
    errors: errorsOn(page),
  };
}
