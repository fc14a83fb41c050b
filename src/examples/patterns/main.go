package main

import (
	"fmt"
	"log"
	"net/http"
)

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /books/{id}", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "book", r.PathValue("id"))
	})
	mux.HandleFunc("GET /books/latest", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "the latest book")
	})
	mux.HandleFunc("DELETE /books/{id}", func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusNoContent)
	})
	mux.HandleFunc("GET /files/{path...}", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "file", r.PathValue("path"))
	})
	mux.HandleFunc("GET /search", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "books about", r.URL.Query().Get("q"))
	})
	log.Fatal(http.ListenAndServe(":8080", mux))
}
