// Handlers stand apart from their registration. A handler does not know its
// path, so the whole table can be read in one place.
import * as http from "express-servemux";

export const addr = ":3000";

function home(w: http.ResponseWriter, r: http.Request): void {
  w.write("home route");
}

function about(w: http.ResponseWriter, r: http.Request): void {
  w.write("about route");
}

function login(w: http.ResponseWriter, r: http.Request): void {
  w.write("login route");
}

function logout(w: http.ResponseWriter, r: http.Request): void {
  w.write("logout route");
}

const mux = new http.ServeMux();
mux.handleFunc("/home", home);
mux.handleFunc("/about", about);
mux.handleFunc("/login", login);
mux.handleFunc("/logout", logout);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:3000/home
//   curl localhost:3000/about
//   curl localhost:3000/login
//   curl localhost:3000/logout

// Now try: add mux.handleFunc("/signin", login). One handler then answers on
// two paths.
