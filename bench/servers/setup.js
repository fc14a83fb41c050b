export const { routes, middleware, headers, mounted } = JSON.parse(process.env.CASE);

export const prefixes = Array.from({ length: routes }, (_, i) => `/r${i}`);

export const TEXT = "text/plain; charset=utf-8";
export const JSON_TYPE = "application/json; charset=utf-8";
