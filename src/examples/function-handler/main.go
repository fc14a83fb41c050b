package main

import (
	"fmt"
	"log"
	"net/http"
)

func greet(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "function as http handler!")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/", http.HandlerFunc(greet))
	log.Fatal(http.ListenAndServe(":3000", mux))
}
