import { BodyError } from "./body-error";

export interface Field {
  /** Undefined if it cannot be read. */
  readonly name: string | undefined;
  /** Its text or its file. Throws a BodyError if it cannot be read. */
  read(): string | File;
  /** What was sent, for a field that may be bad. */
  bytes?(): Buffer;
}

type Value = string | File | BodyError;

/** The fields of a form. Each is decoded once, when it is asked for, so a bad one spoils no other. */
export class Form {
  readonly #fields: Field[];
  readonly #values = new Map<Field, Value>();
  #byName: Map<string | undefined, Field[]> | undefined;
  #params: URLSearchParams | undefined;
  #formData: FormData | undefined;

  constructor(fields: Field[]) {
    this.#fields = fields;
  }

  /** The first text named `name`. Throws if that is bad, or if a part with no name might be it. */
  value(name: string): string | undefined {
    const isText = (field: Field): boolean => !(this.#valueOf(field) instanceof File);
    const field = this.#named(name).find(isText) ?? this.#named(undefined)[0];
    return field && (this.#read(field) as string);
  }

  /** The first file named `name`, or else the bytes of a field that cannot be read. */
  file(name: string): File | undefined {
    const isFile = (field: Field): boolean => typeof this.#valueOf(field) !== "string";
    const field = this.#named(name).find(isFile);
    if (field) return this.#salvage(field) as File;
    for (const nameless of this.#named(undefined)) this.#read(nameless);
    return undefined;
  }

  /** Throws the fault of the first bad field. */
  assertReadable(): void {
    for (const field of this.#fields) this.#read(field);
  }

  /** The text fields, for the caller to copy. Throws the fault of the first bad one. */
  get params(): URLSearchParams {
    if (this.#params) return this.#params;
    const params = new URLSearchParams();
    for (const field of this.#fields) {
      const value = this.#read(field);
      if (typeof value === "string") params.append(field.name ?? "", value);
    }
    return (this.#params = params);
  }

  /** Every field. A bad one is there as a file. */
  get formData(): FormData {
    if (this.#formData) return this.#formData;
    const form = (this.#formData = new FormData());
    for (const field of this.#fields) form.append(field.name ?? "", this.#salvage(field));
    return form;
  }

  #named(name: string | undefined): Field[] {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const field of this.#fields) {
        const earlier = this.#byName.get(field.name);
        if (earlier) earlier.push(field);
        else this.#byName.set(field.name, [field]);
      }
    }
    return this.#byName.get(name) ?? [];
  }

  #valueOf(field: Field): Value {
    let value = this.#values.get(field);
    try {
      value ??= field.read();
    } catch (fault) {
      if (!(fault instanceof BodyError)) throw fault;
      value = fault;
    }
    this.#values.set(field, value);
    return value;
  }

  #read(field: Field): string | File {
    const value = this.#valueOf(field);
    if (value instanceof BodyError) throw value;
    return value;
  }

  #salvage(field: Field): string | File {
    const value = this.#valueOf(field);
    return value instanceof BodyError ? toFile(field.bytes?.() ?? Buffer.alloc(0), "", "") : value;
  }
}

export function toFile(bytes: Buffer, name: string, type: string): File {
  const { buffer, byteOffset, length } = bytes;
  return new File([new Uint8Array(buffer as ArrayBuffer, byteOffset, length)], name, { type });
}

/** A new copy of the text fields of `forms`, in order. */
export function joinForms(...forms: (Form | undefined)[]): URLSearchParams {
  // The platform copies a whole list many times faster than it appends to one.
  const [first, ...rest] = forms.flatMap((form) => (form?.params.size ? [form.params] : []));
  const joined = new URLSearchParams(first);
  for (const params of rest) params.forEach((value, name) => joined.append(name, value));
  return joined;
}
