package main

import (
	"fmt"
	"log"
	"net/http"
)

type helloHandler struct{}

func (helloHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintln(w, "Hello")
}

type worldHandler struct{}

func (worldHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintln(w, "World")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/hello", helloHandler{})
	mux.Handle("/world", worldHandler{})
	log.Fatal(http.ListenAndServe("127.0.0.1:8080", mux))
}
