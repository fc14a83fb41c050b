// Lists each router that is handed to other code, and each StripPrefix that was not followed.
// An export and a return add no route, so they are not listed.
import type { Chain, Code } from "../calls/calls";
import type { Findings, Router } from "./findings";
import type { ChainResult, RouterFinder } from "./router-finder";

/** What stands before a value that is exported or returned, with a space between its pieces. */
const EXPORT = /\b(export|export default|export =|exports =|exports \. \w+ =)$/;
const RETURN = /(\breturn|\breturn \w+ ,|= >)$/;

/**
 * `uses` are the first places of the chains on a router, and of each StripPrefix. `idle` are those
 * of the values that are returned to nobody.
 */
export function listHandedOn(
  uses: number[],
  found: Findings,
  routers: RouterFinder,
  idle: Set<number>,
): void {
  const { code } = found;
  /** The chain on a router that the current one stands in. */
  let outer: { router: Router; last: number } | undefined;
  for (const first of uses) {
    const chain = code.chainAt(first);
    const [result, line] = [routers.ofChain(chain), code.lineAt(first)];
    const isFollowed = found.followed.has(first);
    if (!result) {
      if (!isFollowed) found.markUnread(line, "routes");
      continue;
    }
    if (outer && outer.last < chain.first) outer = undefined;
    if (!isFollowed && isPassedOn(chain, result, found)) {
      const isExported = follows(EXPORT, chain, code);
      if (!isExported && !follows(RETURN, chain, code)) found.markUnread(line, "routes");
      result.router.isHandedOn ||= !isExported && !idle.has(chain.first);
    }
    const { router } = result.lead;
    if (outer && !isFollowed && outer.router !== router && router.origin !== "parameter") {
      router.isInner = true;
    }
    outer ??= { router, last: chain.last };
  }
}

/** Whether the chain's value is a router that goes somewhere, and is not just being set. */
function isPassedOn(
  { last, links }: Chain,
  { router, isSure, lead }: ChainResult,
  found: Findings,
): boolean {
  const isName = links.length === lead.length;
  if (isName && found.code.isAssignment(last + 1)) return false;
  return isSure && (isName || router !== found.unreadRouter);
}

/** Whether `lead` matches the pieces before the chain, or before an object that it is a field of. */
function follows(lead: RegExp, { first }: Chain, code: Code): boolean {
  const around = code.around(first);
  const isField = code.textAt(around) === "{" && /^[{,:]$/.test(code.textAt(first - 1));
  const place = isField ? around : first;
  return lead.test([4, 3, 2, 1].map((back) => code.textAt(place - back)).join(" "));
}
