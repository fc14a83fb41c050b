import session from "express-session";
import { setTimeout as sleep } from "node:timers/promises";

export const FORM = "application/x-www-form-urlencoded";
export const JSON_TYPE = "application/json";
export const MULTIPART = "multipart/form-data; boundary=B";

export type Wait = () => Promise<unknown>;

/** Sessions in a store that saves one only after `wait`. */
export function slowSession(wait: Wait = () => sleep(150)) {
  const store = new session.MemoryStore();
  const set = store.set.bind(store);
  store.set = (...args) => void wait().then(() => set(...args));
  return session({ store, secret: "s", resave: false, saveUninitialized: false });
}

/** A multipart body with the field `a` and the file `f`. */
export function upload(size: number) {
  const part = (rest: string) => `--B\r\nContent-Disposition: form-data; ${rest}\r\n`;
  const file = part(`name="f"; filename="f.txt"\r\n\r\n${"x".repeat(size)}`);
  return `${part('name="a"\r\n\r\né')}${file}--B--\r\n`;
}
