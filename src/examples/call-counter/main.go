package main

import (
	"fmt"
	"log"
	"net/http"
	"sync/atomic"
)

func count(next http.HandlerFunc) http.HandlerFunc {
	var calls atomic.Int64 // Go runs handlers in parallel
	return func(w http.ResponseWriter, r *http.Request) {
		fmt.Printf("Handler Function called %d times\n", calls.Add(1))
		next(w, r)
	}
}

func hello(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintln(w, "Hello World!")
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("/hello", count(hello))
	log.Fatal(http.ListenAndServe("127.0.0.1:8080", mux))
}
