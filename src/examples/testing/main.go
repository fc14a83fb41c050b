package main

import (
	"fmt"
	"log"
	"net/http"
)

type findPrice func(item string) (int, bool)

func priceHandler(find findPrice) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		price, found := find(r.PathValue("item"))
		if !found {
			http.NotFound(w, r)
			return
		}
		fmt.Fprintf(w, "%d cents\n", price)
	})
}

func newMux(find findPrice) *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("GET /prices/{item}", priceHandler(find))
	return mux
}

func main() {
	prices := map[string]int{"tea": 250}
	mux := newMux(func(item string) (int, bool) {
		price, found := prices[item]
		return price, found
	})
	log.Fatal(http.ListenAndServe(":8080", mux))
}
