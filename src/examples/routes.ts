import { type Handler, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":3000";

// A handler does not know its path, so the table can stand in one place.
export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/home", home);
  mux.handleFunc("/about", about);
  mux.handleFunc("/login", login);
  mux.handleFunc("/logout", logout);
  return mux;
}

function home(w: ResponseWriter, r: Request): void {
  w.write("home route");
}

function about(w: ResponseWriter, r: Request): void {
  w.write("about route");
}

function login(w: ResponseWriter, r: Request): void {
  w.write("login route");
}

function logout(w: ResponseWriter, r: Request): void {
  w.write("logout route");
}
