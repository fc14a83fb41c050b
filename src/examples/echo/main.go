package main

import (
	"encoding/json"
	"errors"
	"log"
	"net/http"
)

func echoJSON(w http.ResponseWriter, r *http.Request) {
	var value any
	if err := json.NewDecoder(r.Body).Decode(&value); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	writeJSON(w, value)
}

func echoForm(w http.ResponseWriter, r *http.Request) {
	err := r.ParseMultipartForm(1 << 20)
	if err != nil && !errors.Is(err, http.ErrNotMultipart) {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	fields := map[string][]any{}
	for name, values := range r.PostForm {
		for _, v := range values {
			fields[name] = append(fields[name], v)
		}
	}
	if r.MultipartForm != nil {
		for name, files := range r.MultipartForm.File {
			for _, f := range files {
				about := map[string]any{"file": f.Filename, "size": f.Size}
				fields[name] = append(fields[name], about)
			}
		}
	}
	writeJSON(w, fields)
}

func writeJSON(w http.ResponseWriter, value any) {
	w.Header().Set("Content-Type", "application/json")
	json.NewEncoder(w).Encode(value)
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /json", echoJSON)
	mux.HandleFunc("POST /form", echoForm)
	log.Fatal(http.ListenAndServe(":8080", http.MaxBytesHandler(mux, 1<<20)))
}
