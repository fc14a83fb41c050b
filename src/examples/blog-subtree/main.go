package main

import (
	"fmt"
	"log"
	"net/http"
)

func home(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "home handler")
}

func blog(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "blog handler")
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("/", home)
	mux.HandleFunc("/blog/", blog)
	log.Fatal(http.ListenAndServe(":8888", mux))
}
