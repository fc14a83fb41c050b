package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
)

func withHeaders(headers map[string]string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for name, value := range headers {
			w.Header().Set(name, value)
		}
		next.ServeHTTP(w, r)
	})
}

func main() {
	var setup struct {
		Routes     int
		Middleware []string
		Headers    map[string]string
	}
	if err := json.Unmarshal([]byte(os.Getenv("CASE")), &setup); err != nil {
		panic(err)
	}

	mux := http.NewServeMux()
	mux.HandleFunc("GET /hello", func(w http.ResponseWriter, r *http.Request) {
		io.WriteString(w, "Hello, World!")
	})
	mux.HandleFunc("POST /json", func(w http.ResponseWriter, r *http.Request) {
		var value any
		if err := json.NewDecoder(r.Body).Decode(&value); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		body, _ := json.Marshal(value)
		w.Header().Set("Content-Type", "application/json; charset=utf-8")
		w.Write(body)
	})
	for i := range setup.Routes {
		mux.HandleFunc(fmt.Sprintf("GET /r%d/{id}", i), func(w http.ResponseWriter, r *http.Request) {
			io.WriteString(w, "item "+r.PathValue("id"))
		})
	}

	var handler http.Handler = mux
	for _, name := range setup.Middleware {
		handler = withHeaders(map[string]string{name: "1"}, handler)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	fmt.Println(listener.Addr().(*net.TCPAddr).Port)
	http.Serve(listener, withHeaders(setup.Headers, handler))
}
