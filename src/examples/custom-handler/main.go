package main

import (
	"fmt"
	"log"
	"net/http"
)

type customHandler struct{}

func (customHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "custom handler!")
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("/", customHandler{})
	log.Fatal(http.ListenAndServe(":3000", mux))
}
