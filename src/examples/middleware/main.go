package main

import (
	"fmt"
	"log"
	"net/http"
)

func signAs(letter string) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Add("X-Middleware", letter)
			next.ServeHTTP(w, r)
		})
	}
}

func home(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "Home")
}

func main() {
	a, b, c := signAs("A"), signAs("B"), signAs("C")
	mux := http.NewServeMux()
	mux.Handle("/", a(b(c(http.HandlerFunc(home)))))
	log.Fatal(http.ListenAndServe(":8888", mux))
}
