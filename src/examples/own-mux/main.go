package main

import (
	"fmt"
	"log"
	"net/http"
)

// The adapter: a function type whose one method calls the function.
type handlerFunc func(http.ResponseWriter, *http.Request)

func (f handlerFunc) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	f(w, r)
}

// The mux: a Handler that looks up another, and calls it.
type mux map[string]http.Handler

func (m mux) handle(path string, handler http.Handler) {
	m[path] = handler
}

func (m mux) handleFunc(path string, f handlerFunc) {
	m.handle(path, f)
}

func (m mux) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	handler, found := m[r.URL.Path]
	if !found {
		handler = handlerFunc(http.NotFound)
	}
	handler.ServeHTTP(w, r)
}

func main() {
	m := mux{}
	m.handleFunc("/hello", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "Hello from my own mux!\n")
	})
	log.Fatal(http.ListenAndServe(":8080", m))
}
