package main

import (
	"fmt"
	"log"
	"net/http"
)

type welcomeHandler struct{}

func (welcomeHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "Welcome!")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/home", welcomeHandler{})
	log.Fatal(http.ListenAndServe(":8080", mux))
}
