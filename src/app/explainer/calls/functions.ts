// Reads the head of a function, in Go or in JavaScript. It knows no router.
import { type Code, MAX_TYPE_PIECES } from "./calls";

export interface Parameter {
  name: string;
  type: string;
}

export interface Head {
  /** "" for a function that has none. */
  name: string;
  parameters: Parameter[];
  /** The `s` of Go's `func (s *Server) routes()`. */
  receiver: Parameter | undefined;
  /** The first and the last place of its body. */
  body: number;
  last: number;
}

const NO_METHOD = /^(if|for|while|switch|catch|with|return|await)$/;

/** The function that begins at `place`, if one does. */
export function headAt(code: Code, place: number): Head | undefined {
  const text = code.textAt(place);
  if (text === "func" || text === "function") return afterKeyword(code, place + 1);
  if (code.isGo) return undefined;
  if (text === "(") return headOf(code, "", place, bodyAfter(code, place, "=>"));
  if (!code.isWord(place) || code.textAt(place - 1) === ".") return undefined;
  if (code.isArrow(place + 1)) {
    const [parameters, body] = [[{ name: text, type: "" }], place + 3];
    return { name: "", parameters, receiver: undefined, body, last: lastOfBody(code, body) };
  }
  const mayBeMethod = code.textAt(place + 1) === "(" && !NO_METHOD.test(text);
  return mayBeMethod ? headOf(code, text, place + 1, bodyAfter(code, place + 1, "{")) : undefined;
}

/** The name of the type at `place`, such as `chi.Router` for `: chi.Router` or `*chi.Router`. */
export function typeAt(code: Code, place: number): { type: string; after: number } | undefined {
  const first = /^[:*]$/.test(code.textAt(place)) ? place + 1 : place;
  if (!code.isWord(first) || code.beginsLine(first)) return undefined;
  const isQualified = code.textAt(first + 1) === ".";
  const type = code.textAt(first) + (isQualified ? `.${code.textAt(first + 2)}` : "");
  return { type, after: first + (isQualified ? 3 : 1) };
}

function afterKeyword(code: Code, from: number): Head | undefined {
  const afterReceiver = code.after(from);
  const hasReceiver =
    code.textAt(from) === "(" &&
    code.textAt(afterReceiver + 1) === "(" &&
    code.isWord(afterReceiver) &&
    code.textAt(afterReceiver) !== "func";
  let place = hasReceiver ? afterReceiver : from;
  const name = code.isWord(place) ? code.textAt(place++) : "";
  place = code.textAt(place) === "[" ? code.after(place) : code.afterTypeArguments(place);
  if (code.textAt(place) !== "(") return undefined;
  const head = headOf(code, name, place, bodyAfter(code, place, "{", true));
  if (head && hasReceiver) [head.receiver] = parametersIn(code, from);
  return head;
}

function headOf(code: Code, name: string, bracket: number, body?: number): Head | undefined {
  if (body === undefined) return undefined;
  const parameters = parametersIn(code, bracket);
  return { name, parameters, receiver: undefined, body, last: lastOfBody(code, body) };
}

/** Steps over the type of the result. Only after a keyword can that come without a colon. */
function bodyAfter(
  code: Code,
  parameters: number,
  mark: "{" | "=>",
  hasKeyword = false,
): number | undefined {
  const first = code.after(parameters);
  const hasType = hasKeyword || code.textAt(first) === ":";
  for (let place = first, steps = 0; steps < MAX_TYPE_PIECES; steps++) {
    const text = code.textAt(place);
    if (mark === "=>" && code.isArrow(place)) return place + 2;
    if (text === mark && !/^(:|interface|struct)$/.test(code.textAt(place - 1))) return place;
    const isOver = /^[;=)\]}]?$/.test(text) || (text === "," && code.isGo);
    if (!hasType || isOver || code.beginsLine(place)) break;
    place = code.after(place);
  }
  return undefined;
}

/** A body is a block, or the one value of an arrow function. */
function lastOfBody(code: Code, body: number): number {
  let next = code.after(body);
  if (code.textAt(body) === "{") return next - 1;
  while (!endsValue(code, next)) next = code.after(next);
  return next - 1;
}

function endsValue(code: Code, place: number): boolean {
  return /^[,;)\]}]?$/.test(code.textAt(place)) || (code.beginsLine(place) && code.isWord(place));
}

function parametersIn(code: Code, bracket: number): Parameter[] {
  const parameters = code.itemsIn(bracket).map(({ first }) => {
    let place = first;
    while (/^(private|protected|public|readonly)$/.test(code.textAt(place))) place++;
    return { name: code.textAt(place), type: typeAt(code, place + 1)?.type ?? "" };
  });
  // In Go's `a, b *ServeMux`, both have the type.
  for (let i = parameters.length - 2; i >= 0 && code.isGo; i--) {
    (parameters[i] as Parameter).type ||= parameters[i + 1]?.type ?? "";
  }
  return parameters;
}
