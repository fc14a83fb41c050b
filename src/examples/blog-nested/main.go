package main

import (
	"fmt"
	"log"
	"net/http"
)

func blog(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "blog handler")
}

func create(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "blog create handler")
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("/blog/", blog)
	mux.HandleFunc("/blog/create/", create)
	log.Fatal(http.ListenAndServe(":8888", mux))
}
