// The one table of what each kind of router's calls mean, and the shapes that such calls have.
import type { Argument } from "../calls/calls";
import { CHI_FORMS, COLON_FORMS, type Form, GORILLA_FORMS } from "./wildcards";

/**
 * | Meaning | Example                                                                   |
 * | ------- | ------------------------------------------------------------------------- |
 * | verb    | `get("/a", h)`                                                            |
 * | handle  | `Handle("/a", h)`, or with the method first: `Method("GET", "/a", h)`     |
 * | path    | `route("/a")`, whose path is shared by the verbs that follow              |
 * | builder | `Path("/a").Methods("GET").Handler(h)`, in any order                      |
 * | group   | `Group("/v1")`, which gives a router for that prefix                      |
 * | block   | `Route("/v1", f)` or `Group(f)`, which passes such a router to a function |
 * | mount   | `use("/v1", other)`                                                       |
 * | same    | `With(auth)`, which changes no path                                       |
 * | setting | `set("views", dir)`, which adds no route                                  |
 * | serve   | `listen(3000)`                                                            |
 */
export type Meaning =
  | "verb"
  | "handle"
  | "path"
  | "builder"
  | "group"
  | "block"
  | "mount"
  | "same"
  | "setting"
  | "serve";

/** How a router writes its wildcards, and the marks that it does not take as plain text. */
export interface Dialect {
  forms: Form[];
  special: RegExp;
}

export interface Kind {
  name: string;
  /** The functions that make one, and the names of its types. */
  madeBy?: RegExp;
  /** A call that shows this kind, with its first argument, if the paste has neither of those. */
  shownBy?: RegExp;
  /** A call that is not here is a line that was not read. */
  calls: Partial<Record<Meaning, RegExp>>;
  /** Undefined for a ServeMux, whose patterns are taken as they are. */
  dialect?: Dialect;
  /** Whether it supplies the first slash of a path that has none. */
  addsSlash?: boolean;
  /** Whether the route "/" of a group also takes the prefix with no slash after it. */
  takesBarePrefix?: boolean;
  /** Whether a handler that it mounts sees the path without the prefix. */
  stripsMount?: boolean;
  /** How its own choice can differ from a mux's. */
  differs?: string;
}

const VERBS = "Get|Head|Post|Put|Patch|Delete|Del|Options|Connect|Trace|All|Any";
const verb = new RegExp(`^(${VERBS})$`, "i");
const COLONS: Dialect = { forms: COLON_FORMS, special: /[:*?+()[\]{}\\]/ };

const LIKE_GIN = {
  calls: {
    verb,
    handle: /^(Handler?(Func)?|Add)$/,
    group: /^Group$/,
    block: /^Route$/,
    mount: /^Mount$/,
    serve: /^(Run|Start|Listen)(TLS)?$/,
  },
  dialect: COLONS,
};
const LIKE_EXPRESS = {
  calls: { verb, handle: /^on$/, path: /^route$/, mount: /^use$/, serve: /^listen$/ },
  dialect: COLONS,
  takesBarePrefix: true,
};

export const SERVE_MUX: Kind = {
  name: "ServeMux",
  madeBy: /(^|[. ])(New)?ServeMux$/,
  shownBy: /^handle(Func)?\(/,
  calls: { handle: /^handle(func)?$/i },
};

/** A kind whose calls say more stands before one whose calls say less. */
const GO_KINDS: Kind[] = [
  {
    name: "gorilla",
    madeBy: /^(mux|gorilla\w*)\.(New)?Router$/,
    shownBy: /^(Methods|Path|PathPrefix|Subrouter|Host|Schemes|Queries|Headers)\(/,
    calls: {
      builder: /^(Handler?(Func)?|Path|PathPrefix|Methods|Subrouter|NewRoute|Name)$/,
      same: /^(StrictSlash|UseEncodedPath)$/,
    },
    dialect: { forms: GORILLA_FORMS, special: /[{}]/ },
  },
  {
    ...LIKE_GIN,
    name: "gin",
    madeBy: /^gin\.(New|Default|Engine|RouterGroup|IRouter|IRoutes)$/,
    addsSlash: true,
  },
  { ...LIKE_GIN, name: "echo", madeBy: /^echo\.(New|Echo|Group)$/ },
  { ...LIKE_GIN, name: "httprouter", madeBy: /^httprouter\.(New|Router)$/ },
  {
    ...LIKE_GIN,
    name: "Fiber",
    madeBy: /^fiber\.(New|App|Router)$/,
    addsSlash: true,
    takesBarePrefix: true,
  },
  {
    ...LIKE_GIN,
    name: "another router",
    // A verb in capitals, a wildcard with a colon, a group with a prefix, or a method that comes first.
    shownBy: new RegExp(
      `^([A-Z]+\\(|Any\\(|(${VERBS})\\(.*/[:*]\\w|Group\\("|(Handle\\w*|Add)\\(("[A-Z]+"|http\\.Method))`,
    ),
  },
  {
    name: "chi",
    madeBy: /^chi\.(New)?(Router|Mux)$/,
    shownBy: new RegExp(`^(${VERBS}|Route|Group|Mount|With|Method|MethodFunc)\\(`),
    calls: {
      verb,
      handle: /^(Handle|Method)(Func)?$/,
      block: /^(Route|Group)$/,
      mount: /^Mount$/,
      same: /^With$/,
    },
    dialect: { forms: CHI_FORMS, special: /[*{}]/ },
    takesBarePrefix: true,
  },
  SERVE_MUX,
];

const KINDS: Kind[] = [
  ...GO_KINDS,
  {
    ...LIKE_EXPRESS,
    name: "Express",
    madeBy: /^((new )?express(\.(Router|Express|Application))?|Router|Express|Application)$/,
    shownBy: /^[a-z]+\(/,
    calls: {
      verb,
      path: /^route$/,
      mount: /^use$/,
      setting: /^(set|enable|disable|engine)$/,
      serve: /^listen$/,
    },
    stripsMount: true,
    differs: "Express takes the first match, and ignores case and a final slash.",
  },
  { ...LIKE_EXPRESS, name: "Fastify", madeBy: /^([fF]astify|FastifyInstance)$/ },
  { ...LIKE_EXPRESS, name: "Elysia", madeBy: /^(new )?Elysia$/ },
  {
    ...LIKE_EXPRESS,
    name: "Hono",
    madeBy: /^(new )?Hono$/,
    calls: { verb, handle: /^on$/, group: /^basePath$/, mount: /^route$/ },
  },
  {
    ...LIKE_EXPRESS,
    name: "another router",
    madeBy: /^new (Koa)?Router$/,
    calls: { ...LIKE_EXPRESS.calls, same: /^routes$/ },
  },
];

/** What a call gives that was not read. No call on it has a meaning. */
export const UNREAD_KIND: Kind = { name: "", calls: {} };

/** What each call of gorilla's builder gives to the route. */
export const BUILDER = {
  path: /^(Handle|HandleFunc|Path|PathPrefix)$/,
  prefix: /^PathPrefix$/,
  methods: /^Methods$/,
  handler: /^Handler?(Func)?$/,
  group: /^Subrouter$/,
  /** Conditions that no pattern has. */
  other: /^(Host|Schemes|Queries|Headers(Regexp)?|MatcherFunc)$/,
};
/** The option with which Koa's and Elysia's routers are made for a prefix. */
export const PREFIX_OPTION = "prefix";
/** Packages that have a `get` or a `post` too, which may take a path. */
export const CLIENT_PACKAGE = /^(axios|got|ky|https?|request|super(agent|test)|nock|cy|\$|Map)$/;

/** The middleware that comes with Express, as in `express.static("public")`. */
export const OWN_MIDDLEWARE = /^express\.[a-z]+\(/;
/** In an argument of `use`, or in the name of its file, these suggest a router. */
export const NAMES_A_ROUTER = /rout|mux\b|toExpress|require\(["']\./i;

export function kindMadeBy(name: string, isGo: boolean): Kind | undefined {
  return (isGo ? GO_KINDS : KINDS).find(({ madeBy }) => madeBy?.test(name));
}

/** `calls` are written as `Get("/a"`. A router with only `Handle` on it is taken for a ServeMux. */
export function kindShownBy(calls: string[]): Kind {
  return KINDS.find(({ shownBy }) => calls.some((call) => shownBy?.test(call))) ?? SERVE_MUX;
}

/** Of two kinds that the calls on one router show, the one that counts. */
export function strongerOf(one: Kind, other: Kind = one): Kind {
  return KINDS.indexOf(one) < KINDS.indexOf(other) ? one : other;
}

export function meaningOf({ calls }: Kind, name: string): Meaning | undefined {
  if (calls.builder && BUILDER.other.test(name)) return "builder";
  return (Object.keys(calls) as Meaning[]).find((meaning) => calls[meaning]?.test(name));
}

/** Whether a call is a route or a prefix by its very shape, whatever it is called on. */
export function showsRouter(name: string, args: Argument[]): boolean {
  const [first, second] = args;
  if (BUILDER.group.test(name)) return true;
  if (!first || IN_A_DEFINITION.test(first.code)) return false;
  if (/^(use|route|Route|Group|Mount|Path|PathPrefix)$/.test(name)) {
    return isPath(first) || (name === "Group" && /^func ?\(\w+ /.test(first.code));
  }
  if (!second || !hasHandler(args)) return false;
  if (/^handlefunc$/i.test(name)) return true;
  if (/^(handler?(func)?|method(func)?|add|on)$/i.test(name) && methodIn(first)) {
    return args.length > 2 && mentionsPath(second);
  }
  if (/^handle$/i.test(name)) {
    return /^["'`“‘]/.test(first.code) ? /[/ ]/.test(first.code) : mentionsPath(first);
  }
  return verb.test(name) && (mentionsPath(first) || name === name.toUpperCase());
}

/**
 * Whether a call may be a route, although nothing shows that it is on a router. With
 * `allowsVariable`, its path may be a variable. A verb's must then be named as one, unlike a cache's key.
 */
export function canBeRoute(name: string, args: Argument[], allowsVariable: boolean): boolean {
  const [first] = args;
  if (showsRouter(name, args)) return true;
  if (!first || first.literal !== undefined || !hasHandler(args) || !allowsVariable) return false;
  if (isVerb(name)) return /^[\w.]*(path|pattern|route)\w*$/i.test(first.code);
  return /^handle$/i.test(name) && !/^(ctx|req|w)$/.test(first.code);
}

/** The verbs of `route("/a")` may follow in a later statement. */
export const KEEPS_PATH = "route";

/** Its first argument is a listener. Packages for static files have a `Serve` that takes a path. */
const SERVE = /^Serve(TLS)?$/;
/** `3000`, `":80"`, or code with a word such as `port` or `cfg.Addr`. */
const ADDRESS = /^\d|^["'`][\w.]*:|^(?!["']).*(\bport|Port|PORT|[aA]ddr)/;

/** Whether a call may start a server. `isOwn` says that the paste has a function of that name. */
export function canServe(name: string, [first]: Argument[], isOwn: boolean): boolean {
  if (/^listenAndServe(TLS)?$/i.test(name)) return true;
  if (isOwn) return false;
  if (SERVE.test(name)) return first !== undefined && first.literal === undefined;
  if (name === "listen") return first?.literal === undefined || ADDRESS.test(first.code);
  return LIKE_GIN.calls.serve.test(name) && ADDRESS.test(first?.code ?? "");
}

/**
 * In Go, a serving call returns only when its server stops. Other objects have a `Serve` or a
 * `Start` too, so those count only in a call that was read, or `Serve` in a paste that has a server.
 */
export function neverReturns(name: string, isRead: boolean, hasServer: boolean): boolean {
  if (/^ListenAndServe(TLS)?$/.test(name)) return true;
  return SERVE.test(name) ? isRead || hasServer : isRead && LIKE_GIN.calls.serve.test(name);
}

/** In `handle(path: string, …)`, a parameter stands where the path would. */
const IN_A_DEFINITION = /^(?!new |await |func )\w+(\??:|\s+(?!as )[\w*])/;

export function isVerb(name: string): boolean {
  return verb.test(name);
}

export function isPath({ literal = "" }: Argument): boolean {
  return literal.startsWith("/") || literal === "*";
}

function mentionsPath(argument: Argument): boolean {
  if (argument.literal !== undefined) return isPath(argument);
  return /^\/|["'`}]\//.test(argument.code);
}

/** Anything can be a handler, but for a plain value. */
export function canBeHandler({ code }: Argument): boolean {
  return !/^(["'`{\d]|(nil|null|undefined|true|false)$)/.test(code);
}

export function hasHandler(args: Argument[]): boolean {
  return args.slice(1).slice(-1).some(canBeHandler);
}

/** `"GET"` or `http.MethodGet`. */
export function methodIn({ literal, code }: Argument): string | undefined {
  const found =
    literal === undefined ? /^\w+\.Method(\w+)$/.exec(code) : /^([A-Z-]+)$/.exec(literal);
  return found?.[1]?.toUpperCase();
}
