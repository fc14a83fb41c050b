// Handlers and middleware
export { chain, type Handler, HandlerFunc, type Middleware } from "./http/handler";

// Routing
export { defaultServeMux, handle, handleFunc, type RouteInfo, ServeMux } from "./http/mux/mux";
export type { Explanation } from "./http/mux/explain";

// Requests
export { Request } from "./http/request/request";
export { BodyError } from "./http/request/body-error";
export { type Context, ContextKey } from "./http/request/context";
export { Header } from "./http/header";

// Responses
export type { ResponseWriter } from "./http/response/writer";
export {
  error,
  notFound,
  notFoundHandler,
  redirect,
  redirectHandler,
} from "./http/response/replies";
export { type Cookie, setCookie } from "./http/cookie";
export { detectContentType } from "./http/response/sniff";
export { statusText } from "./http/response/status";

// Ready-made handlers
export { stripPrefix } from "./http/handlers/strip-prefix";
export { timeoutHandler } from "./http/handlers/timeout";
export { maxBytesHandler } from "./http/handlers/max-bytes";
export { fileServer } from "./http/express/file-server";

// Serving
export { listenAndServe, Server, type ServerOptions } from "./http/server/server";

// Express, both ways
export { toExpress, type ToExpressOptions } from "./http/express/to-express";
export { fromExpress } from "./http/express/from-express";
