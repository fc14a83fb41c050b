package main

import (
	"fmt"
	"log"
	"net/http"
)

type book struct {
	title, author string
	price         float64
}

func (b book) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintf(w, "%s by %s. Price: $%.2f\n", b.title, b.author, b.price)
}

func health(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "OK")
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("/health", health)
	mux.Handle("/health2", http.HandlerFunc(health)) // the same, spelled out
	mux.Handle("/book", book{"For the Love of Go", "John Arundel", 39.95})
	fmt.Println("Starting server on port 8080....")
	log.Fatal(http.ListenAndServe(":8080", mux))
}
