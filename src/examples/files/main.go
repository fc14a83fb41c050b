package main

import (
	"log"
	"net/http"
	"strings"
	"time"
)

const alphabet = "abcdefghijklmnopqrstuvwxyz\n"

var published = time.Date(2009, 11, 10, 23, 0, 0, 0, time.UTC)

func download(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Disposition", "attachment; filename=abc.txt")
	http.ServeContent(w, r, "abc.txt", published, strings.NewReader(alphabet))
}

func main() {
	files := http.FileServer(http.Dir("public"))
	mux := http.NewServeMux()
	mux.Handle("GET /static/", http.StripPrefix("/static", files))
	mux.HandleFunc("GET /download", download)
	log.Fatal(http.ListenAndServe(":8080", mux))
}
