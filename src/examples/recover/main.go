package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
)

type recorder struct {
	http.ResponseWriter
	status int
}

func (w *recorder) WriteHeader(status int) {
	w.status = cmp.Or(w.status, status)
	w.ResponseWriter.WriteHeader(status)
}

func (w *recorder) Write(b []byte) (int, error) {
	w.status = cmp.Or(w.status, http.StatusOK)
	return w.ResponseWriter.Write(b)
}

func logging(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		rec := &recorder{ResponseWriter: w}
		var outcome any = "broken off"
		defer func() { fmt.Println(r.Method, r.URL.EscapedPath(), outcome) }()
		next.ServeHTTP(rec, r)
		outcome = cmp.Or(rec.status, http.StatusOK)
	})
}

func recovery(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		rec := &recorder{ResponseWriter: w}
		defer func() {
			thrown := recover()
			if thrown == nil {
				return
			}
			if thrown == http.ErrAbortHandler || rec.status != 0 {
				panic(thrown)
			}
			log.Printf("panic: %q", fmt.Sprint(thrown))
			http.Error(w, "Something went wrong", http.StatusInternalServerError)
		}()
		next.ServeHTTP(rec, r)
	})
}

func upload(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if big, ok := errors.AsType[*http.MaxBytesError](err); ok {
		text := fmt.Sprintf("request body is larger than the limit of %d bytes", big.Limit)
		http.Error(w, text, http.StatusRequestEntityTooLarge)
	} else if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	} else {
		fmt.Fprintln(w, len(body), "bytes")
	}
}

func main() {
	mux := http.NewServeMux()
	mux.Handle("POST /upload", http.MaxBytesHandler(http.HandlerFunc(upload), 8))
	mux.HandleFunc("GET /panic", func(http.ResponseWriter, *http.Request) {
		panic("out of gophers")
	})
	log.Fatal(http.ListenAndServe(":8080", logging(recovery(mux))))
}
