package main

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"log"
	"net/http"
)

type userKey struct{}

const challenge = `Basic realm="example", charset="UTF-8"`

func requireLogin(name, password string, next http.Handler) http.Handler {
	expected := digest(name, password)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		username, password, _ := r.BasicAuth()
		if subtle.ConstantTimeCompare(digest(username, password), expected) != 1 {
			w.Header().Set("WWW-Authenticate", challenge)
			http.Error(w, "Unauthorized", http.StatusUnauthorized)
			return
		}
		ctx := context.WithValue(r.Context(), userKey{}, username)
		next.ServeHTTP(w, r.WithContext(ctx))
	})
}

// Digests are all one length, so any guess takes the same time.
func digest(name, password string) []byte {
	sum := sha256.Sum256([]byte(name + ":" + password))
	return sum[:]
}

func me(w http.ResponseWriter, r *http.Request) {
	fmt.Fprintf(w, "Hello, %s!\n", r.Context().Value(userKey{}))
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /me", me)
	handler := requireLogin("gopher", "secret", mux)
	log.Fatal(http.ListenAndServe(":8080", handler))
}
