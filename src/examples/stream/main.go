package main

import (
	"fmt"
	"log"
	"net/http"
	"time"
)

func ticks(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	for tick := 1; tick <= 5; tick++ {
		if tick > 1 {
			select {
			case <-time.After(250 * time.Millisecond):
			case <-r.Context().Done():
				return
			}
		}
		fmt.Fprintf(w, "data: tick %d\n\n", tick)
		http.NewResponseController(w).Flush()
	}
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /ticks", ticks)
	log.Fatal(http.ListenAndServe(":8080", mux))
}
