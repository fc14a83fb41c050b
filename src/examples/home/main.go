package main

import (
	"fmt"
	"log"
	"net/http"
)

type homeHandler struct{}

func (homeHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "Home")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/", homeHandler{})
	log.Fatal(http.ListenAndServe(":8888", mux))
}
