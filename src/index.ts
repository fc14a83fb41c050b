// Handlers and middleware
export { chain, type Handler, HandlerFunc, type Middleware } from "./http/core/handler";

// Routing
export { defaultServeMux, handle, handleFunc, type RouteInfo, ServeMux } from "./http/mux/mux";
export type { Explanation } from "./http/mux/explain";

// Requests
export { Request } from "./http/core/request";
export { BodyError } from "./http/formats/body-error";
export { type Context, ContextKey } from "./http/core/context";
export { Header } from "./http/core/header";

// Responses
export type { ResponseWriter } from "./http/core/writer";
export { ForwardingWriter } from "./http/handlers/forwarding-writer";
export { Status, statusText } from "./http/core/status";
export {
  error,
  notFound,
  notFoundHandler,
  redirect,
  redirectHandler,
} from "./http/handlers/replies";
export type { Cookie } from "./http/formats/cookie";
export { setCookie } from "./http/handlers/set-cookie";
export { detectContentType } from "./http/formats/sniff";

// Streams and files
export { copy } from "./http/handlers/copy";
export { serveContent } from "./http/handlers/serve-content";
export { serveFile } from "./http/handlers/serve-file";
export { fileServer } from "./http/handlers/file-server";

// Ready-made handlers
export { stripPrefix } from "./http/handlers/strip-prefix";
export { timeoutHandler } from "./http/handlers/timeout";
export { maxBytesHandler } from "./http/handlers/max-bytes";

// Serving
export { listenAndServe, Server, type ServerOptions } from "./http/server/server";

// Express, both ways
export { toExpress, type ToExpressOptions } from "./http/express/to-express";
export { fromExpress } from "./http/express/from-express";
