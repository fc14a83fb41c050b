// The whole API.
import { type Handler, maxBytesHandler, ServeMux } from "express-servemux";
import { errorsAsJSON } from "./errors";
import { writeJSON } from "./json";
import { createNote, deleteNote, getNote, listNotes } from "./notes";
import type { NoteStore } from "./store";

const MAX_BODY_BYTES = 2 ** 20; // 1 MiB

export function routes(store: NoteStore): Handler {
  const mux = new ServeMux();
  mux.use(errorsAsJSON, (next) => maxBytesHandler(next, MAX_BODY_BYTES));

  mux.handleFunc("GET /health", (w) => writeJSON(w, 200, { status: "ok" }));

  mux.handleFunc("POST /notes", createNote(store));
  mux.handleFunc("GET /notes", listNotes(store));
  mux.handleFunc("GET /notes/{id}", getNote(store));
  mux.handleFunc("DELETE /notes/{id}", deleteNote(store));

  return mux;
}
