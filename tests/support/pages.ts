// Reads the app's pages as text.

export function textOf(markup: string): string {
  return markup
    .replace(/<[^>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/&(lt|gt|amp);/g, (_, name) => ({ lt: "<", gt: ">", amp: "&" })[name]);
}

/** What a lesson's page shows: the answer to each of its requests, and why it did not load. */
export function shownOn(page: string) {
  const samplesIn = (box: RegExp) =>
    (page.match(box) ?? []).map((markup) => textOf(/<samp>.*<\/samp>/s.exec(markup)![0]));
  return {
    answers: samplesIn(/<article class="exchange">.*?<\/article>/gs),
    fault: samplesIn(/<div class="fault".*?<\/div>/gs)[0],
  };
}
