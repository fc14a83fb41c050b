/** A request body that cannot be read. Uncaught, it is answered with its status and message. */
export class BodyError extends Error {
  override readonly name = "BodyError";
  /** Tells Express's error handlers that the message is meant for the client. */
  readonly expose = true;

  constructor(
    readonly status: 400 | 413 | 415,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
