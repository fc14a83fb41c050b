package main

import (
	"fmt"
	"log"
	"net/http"
)

type helloHandler struct{}

func (helloHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintln(w, "Hello World!")
}

func main() {
	server := http.Server{Addr: "127.0.0.1:8080", Handler: helloHandler{}}
	log.Fatal(server.ListenAndServe())
}
