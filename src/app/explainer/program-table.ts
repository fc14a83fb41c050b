// Makes one table of a program's routes. A mux has one table, and a program may have several
// routers. A route that may stand behind a prefix is left out, so that it causes no false conflict.
import { piecesOf } from "./brackets";
import { type Argument, chainsIn } from "./calls";
import { checkCount, quoted, type Reading } from "./reading";
import { FUNCTION, type Receiver, type Statement, statementsOf } from "./routers";
import { type Finding, findingsIn, type Mount, NAME } from "./routes";

type Route = Exclude<Finding, Mount> & { statement: Statement };
type PlacedMount = Mount & { statement: Statement };
type Variables = Map<string, Receiver>;

/** No real program has so many, and to look at more would only take time. */
const MAX_MOUNTS = 2000;

export function readProgramTable(source: string): Reading[] {
  const { pieces, readings } = piecesOf(source);
  const { statements, variables } = statementsOf(chainsIn(pieces, source));
  const routes: Route[] = [];
  const mounts: PlacedMount[] = [];
  let patterns = 0;
  for (const statement of statements) {
    for (const finding of findingsIn(statement)) {
      if ("pattern" in finding) checkCount(++patterns);
      if ("parts" in finding) mounts.push(Object.assign(finding, { statement }));
      else routes.push(Object.assign(finding, { statement }));
    }
  }
  const [surplus] = mounts.splice(MAX_MOUNTS);
  if (surplus) {
    const fault = `The explainer reads at most ${MAX_MOUNTS} calls such as "use" and "Group".`;
    readings.push({ line: surplus.line, fault });
  }
  return [...readings, ...asOneTable(routes, mounts, variables)].sort((a, b) => a.line - b.line);
}

function asOneTable(all: Route[], mounts: PlacedMount[], variables: Variables): Reading[] {
  const hasRoutes = new Set(all.map(({ statement }) => statement.on));
  const isHere = (name: string): boolean => hasRoutes.has(variables.get(name) as Receiver);
  const isSpread = all.some((route) => !isBeside(route, all[0]));

  // In Go, a mount looks like any other route. Its handler is another mux.
  const routes: Route[] = [];
  const hiding: PlacedMount[] = [];
  for (const route of all) {
    const mount = isSpread ? mountIn(route, variables) : undefined;
    if (!mount) routes.push(route);
    else if (!isRoot(mount.prefix) || !namesIn(mount.parts).some(isHere)) hiding.push(mount);
  }
  const joined = new Set<Receiver | undefined>();
  for (const mount of mounts) {
    if (hidesRoutes(mount, isHere)) hiding.push(mount);
    else for (const name of namesIn(mount.parts)) joined.add(variables.get(name));
  }
  if (hiding.length > 0) return [...hiding.map(faultOf), ...outsideOf(hiding, routes)];

  const apart = routes.filter(({ statement: { on } }) => on.isMade && !joined.has(on));
  const second = apart.find(({ statement }) => statement.on !== apart[0]?.statement.on);
  if (!second) return routes;
  const fault = `This route is on another router than line ${apart[0]?.line}. Paste the routes of one router at a time.`;
  return [{ line: second.line, fault }];
}

function mountIn(route: Route, variables: Variables): PlacedMount | undefined {
  const { line, handler, statement } = route;
  if (!handler || !("pattern" in route)) return undefined;
  const isRouter = namesIn([handler]).some(
    (name) => name !== statement.receiver && variables.get(name)?.is === "router",
  );
  const isStripped =
    /stripPrefix/i.test(handler.code) && !/file|static|dir|fs\b/i.test(handler.code);
  const prefix = { code: route.pattern, literal: route.pattern };
  return isRouter || isStripped ? { line, prefix, parts: [handler], statement } : undefined;
}

/** Whether the table lacks some routes of this mount, or their prefix. */
function hidesRoutes({ prefix, parts }: Mount, isHere: (name: string) => boolean): boolean {
  if (prefix && !isRoot(prefix)) return true;
  const values = parts.filter(({ code }) => !FUNCTION.test(code));
  const place = values.findIndex((part) => namesIn([part]).some(isHere));
  // In `app.use(x, router)`, x may be a prefix.
  if (place >= 0) return !prefix && place > 0 && NAME.test(values[0]?.code ?? "");
  const isRouterName = /(rout(er|es?)|mux)\b/i;
  return values.some(
    ({ code }) => isRouterName.test(code) || (prefix?.literal === "/" && NAME.test(code)),
  );
}

function faultOf({ line, prefix, parts }: Mount): Reading {
  const under = prefix ? ` under ${quoted(prefix.literal ?? prefix.code)}` : "";
  const what = parts.length > 0 ? "mounts" : "groups";
  const fault = `It ${what} routes${under} that are not in this table. Write each with its whole path, in place of this line.`;
  return { line, fault };
}

/** The routes that stand beside the outermost mounts, and one fault for all the others. */
function outsideOf(mounts: PlacedMount[], routes: Route[]): Reading[] {
  const behind = new Set(
    mounts.flatMap(({ parts, statement: { owner, receiver, calls } }) => {
      return [...namesIn(parts), calls[0]?.name === "prefix" ? receiver : owner];
    }),
  );
  const [first, ...others] = mounts.filter(({ statement }) => !behind.has(statement.receiver));
  const isClear = others.every(({ statement }) => statement.on === first?.statement.on);
  const mounting = new Set(mounts.map(({ statement }) => statement));
  const isOutside = (route: Route): boolean =>
    isClear && isBeside(route, first) && !mounting.has(route.statement);

  const [left, ...more] = routes.filter((route) => "pattern" in route && !isOutside(route));
  const kept = routes.filter((route) => "fault" in route || isOutside(route));
  if (!left) return kept;
  const which = more.length > 0 ? `This route, and ${more.length} more,` : "This route";
  return [
    ...kept,
    { line: left.line, fault: `${which} may stand behind a prefix, and cannot be in the table.` },
  ];
}

/** Whether two calls are surely on the same router. */
function isBeside({ statement: a }: Route, other: { statement: Statement } | undefined): boolean {
  const b = other?.statement;
  return a.on === b?.on && a.receiver === b.receiver && a.around === b.around;
}

function isRoot(prefix: Argument | undefined): boolean {
  return /^\/?\*?$/.test(prefix?.literal ?? "-");
}

/** The variables that are passed on whole, as `api` is in `stripPrefix("/v1", api)`. */
function namesIn(parts: Argument[]): string[] {
  return parts.flatMap(({ code }) => {
    const outsideFunctions = code.replace(/(\bfunc(tion)?\b|\([^()]*\)\s*=>|=>).*/s, "");
    const outsideStrings = outsideFunctions.replace(/(["'`]).*?\1/g, "");
    return outsideStrings.match(/\b\w+\b(?![(.]|\s*:)|\b\w+(?=\.(serveHTTP|routes)\b)/gi) ?? [];
  });
}
