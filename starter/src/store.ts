// Where the notes are kept. To use a database, write another NoteStore, and make it in main.ts.

export interface Note {
  id: string;
  text: string;
}

/** Asynchronous, as a database is, so that no handler has to change for one. */
export interface NoteStore {
  add(text: string): Promise<Note>;
  get(id: string): Promise<Note | undefined>;
  /** Those that contain `word` in any letter case, oldest first. "" finds them all. */
  search(word: string): Promise<Note[]>;
  /** Resolves to whether there was such a note. */
  delete(id: string): Promise<boolean>;
}

/** Its notes are lost when the process stops, and each replica has its own. */
export class MemoryStore implements NoteStore {
  readonly #notes = new Map<string, Note>();
  #lastId = 0;

  async add(text: string): Promise<Note> {
    const note = { id: String(++this.#lastId), text };
    this.#notes.set(note.id, note);
    return note;
  }

  async get(id: string): Promise<Note | undefined> {
    return this.#notes.get(id);
  }

  async search(word: string): Promise<Note[]> {
    const wanted = word.toLowerCase();
    return [...this.#notes.values()].filter(({ text }) => text.toLowerCase().includes(wanted));
  }

  async delete(id: string): Promise<boolean> {
    return this.#notes.delete(id);
  }
}
