import type { Handler } from "../core/handler";
import type { Pattern } from "./pattern";

export type Route = Readonly<{ pattern: Pattern; handler: Handler; registeredAt: string }>;

/** One position in a path. */
class Branch {
  literals: Map<string, Branch> | undefined;
  wildcard: Branch | undefined;
  rest: Branch | undefined;
  /** The route whose pattern ends here. */
  route: Route | undefined;
}

/**
 * Routes by host, then method, then one segment after another. A look-up tries the more specific
 * choice first at each step. Since no two routes conflict, its first find is the most specific.
 */
export class RouteTree {
  readonly #hosts = new Map<string, Map<string, Branch>>();
  hasHosts = false;

  add(route: Route): void {
    const { host, method, segments } = route.pattern;
    const methods = getOrAdd(this.#hosts, host, () => new Map<string, Branch>());
    let branch = getOrAdd(methods, method, () => new Branch());
    for (const segment of segments) {
      if (segment.kind === "literal") {
        branch.literals ??= new Map();
        branch = getOrAdd(branch.literals, segment.bytes, () => new Branch());
      } else branch = branch[segment.kind] ??= new Branch();
    }
    branch.route = route;
    this.hasHosts ||= host !== "";
  }

  /** `path` holds a request's unescaped segments; after a trailing slash comes an empty one. */
  find(host: string, method: string, path: readonly string[]): Route | undefined {
    const forHost = host === "" ? undefined : this.#findForHost(host, method, path);
    return forHost ?? this.#findForHost("", method, path);
  }

  /** The methods that have a route for this path. */
  methodsFor(host: string, path: readonly string[]): string[] {
    return [...(this.#hosts.get(host) ?? []), ...(this.#hosts.get("") ?? [])]
      .filter(([, root]) => descend(root, path, 0))
      .map(([method]) => method);
  }

  #findForHost(host: string, method: string, path: readonly string[]): Route | undefined {
    const methods = this.#hosts.get(host);
    if (!methods) return undefined;
    return (
      descend(methods.get(method), path, 0) ??
      (method === "HEAD" ? descend(methods.get("GET"), path, 0) : undefined) ??
      descend(methods.get(""), path, 0)
    );
  }
}

function descend(from: Branch | undefined, path: readonly string[], i: number): Route | undefined {
  const segment = path[i];
  if (!from || segment === undefined) return from?.route;
  return (
    descend(from.literals?.get(segment), path, i + 1) ??
    (segment === "" ? undefined : descend(from.wildcard, path, i + 1)) ??
    from.rest?.route
  );
}

export function getOrAdd<K, V>(map: Map<K, V>, key: K, create: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}
