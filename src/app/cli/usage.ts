/** A mistake that the user can mend. It is printed as one line, without a stack. */
export class UsageError extends Error {}

export const USAGE = `Usage:
  express-servemux [options]                    serve every example, on :3000
  express-servemux EXAMPLE [options]            serve one example, on its own address
  express-servemux explain REQUEST PATTERN...   say where a request goes, and why;
                                                with no PATTERN, read them, or a whole
                                                program, from stdin
  express-servemux init FOLDER                  start a service of your own there

From a checkout, write "npm start --" for "express-servemux".

Options:
  --addr HOST:PORT   where to listen, such as :8080 or 127.0.0.1:0; or unix:PATH
  --quiet            do not log requests
  --list             list the examples
  --help             show this text

Environment:
  HOST, PORT         replace that part of the address; --addr overrides both
  ACCESS_LOG=off     the same as --quiet

Examples:
  express-servemux explain "GET /blog" / /blog/
  express-servemux explain "curl localhost:8080/blog" < main.go`;
