/** A request body that cannot be read. Uncaught, it is answered with its status and message. */
export class BodyError extends Error {
  override readonly name = "BodyError";
  /** Tells Express's error handlers that the message is meant for the client. */
  readonly expose = true;

  constructor(
    readonly status: 400 | 413 | 415,
    message: string,
  ) {
    super(message);
  }
}

/** Recognizes a BodyError, and the errors of Express middleware, which have the same shape. */
export function isClientError(thrown: unknown): thrown is { status: number; message: string } {
  try {
    const { expose, status = 0, message } = thrown as Partial<BodyError>;
    const is4xx = Number.isInteger(status) && status >= 400 && status < 500;
    return expose === true && is4xx && typeof message === "string";
  } catch {
    return false; // null, undefined, or a getter that throws
  }
}
