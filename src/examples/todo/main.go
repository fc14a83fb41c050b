package main

import (
	"fmt"
	"log"
	"net/http"
)

type todoHandler struct{}

func (todoHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintln(w, "hey")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/todo", todoHandler{})
	log.Fatal(http.ListenAndServe(":8080", mux))
}
