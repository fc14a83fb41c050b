// Handlers are written in one place and registered in another. A handler does
// not know its path, so you can read all the routes together.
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
//   curl localhost:3000/signin

// Now try: add the route `mux.handleFunc("/signin", login);`. The last request
// then gets an answer, because one handler serves two paths.
