// The handlers for /notes. Each is made from what it depends on, so a test can give it another.
import { type HandlerFunc, type ResponseWriter, Status } from "express-servemux";
import { writeError, writeJSON } from "./json";
import type { NoteStore } from "./store";

export function createNote(store: NoteStore): HandlerFunc {
  return async (w, r) => {
    // JSON can be anything, null included, so nothing is known of it yet.
    const body = (await r.json()) as { text?: unknown } | null;
    const text = body?.text;
    if (typeof text !== "string" || text.trim() === "") {
      return writeError(w, Status.BadRequest, '"text" must be a string that is not empty');
    }
    const note = await store.add(text);
    w.header().set("Location", `/notes/${note.id}`);
    writeJSON(w, Status.Created, note);
  };
}

export function listNotes(store: NoteStore): HandlerFunc {
  return async (w, r) => {
    const word = r.url.query().get("q") ?? "";
    writeJSON(w, Status.OK, await store.search(word));
  };
}

// With <"id">, the compiler checks that the route's pattern has an {id}.
export function getNote(store: NoteStore): HandlerFunc<"id"> {
  return async (w, r) => {
    const id = r.pathValue("id");
    const note = await store.get(id);
    if (!note) return noSuchNote(w, id);
    writeJSON(w, Status.OK, note);
  };
}

export function deleteNote(store: NoteStore): HandlerFunc<"id"> {
  return async (w, r) => {
    const id = r.pathValue("id");
    if (!(await store.delete(id))) return noSuchNote(w, id);
    w.writeHeader(Status.NoContent);
  };
}

function noSuchNote(w: ResponseWriter, id: string): void {
  writeError(w, Status.NotFound, `no note has the id ${id}`);
}
