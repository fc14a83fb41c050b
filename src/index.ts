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
export {
  error,
  notFound,
  notFoundHandler,
  redirect,
  redirectHandler,
} from "./http/handlers/replies";
export { type Cookie, setCookie } from "./http/formats/cookie";
export { detectContentType } from "./http/formats/sniff";
export { statusText } from "./http/core/status";

// Ready-made handlers
export { stripPrefix } from "./http/handlers/strip-prefix";
export { timeoutHandler } from "./http/handlers/timeout";
export { maxBytesHandler } from "./http/handlers/max-bytes";
export { fileServer } from "./http/handlers/file-server";

// Serving
export { listenAndServe, Server, type ServerOptions } from "./http/server/server";

// Express, both ways
export { toExpress, type ToExpressOptions } from "./http/express/to-express";
export { fromExpress } from "./http/express/from-express";
