import { escapeHTML } from "../../http/formats/escape";

/** Markup that is safe to send. Anything else that goes into a page is escaped on the way. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = string | number | false | undefined | Markup | Content[];

/** A template tag that escapes every value but Markup. Lists are joined; false is left out. */
export function html(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.map((literal, i) => literal + render(values[i])).join(""));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  return content === false || content === undefined ? "" : escapeHTML(String(content));
}
