// The reference server. It prints its port, and then for each case on standard input it serves
// that case and prints the patterns that it refused. Both directions are JSON, a value a line.
// Its one argument is the folder that the steps serve files from.
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"sync/atomic"
	"time"
)

type testCase struct {
	Patterns    []string
	Steps       []step
	StripPrefix *string
	TimeoutMs   *int
	MaxBytes    *int64
	WithoutMux  bool
}

func main() {
	log.SetOutput(io.Discard) // the cases misuse the writer on purpose
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	var current atomic.Pointer[http.Handler]
	go http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		(*current.Load()).ServeHTTP(w, r)
	}))

	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	out.Encode(listener.Addr().(*net.TCPAddr).Port)
	for in.More() {
		var c testCase
		if err := in.Decode(&c); err != nil {
			panic(err)
		}
		handler, refused := build(c)
		current.Store(&handler)
		out.Encode(refused)
	}
}

func build(c testCase) (handler http.Handler, refused []string) {
	mux := http.NewServeMux()
	refused = []string{}
	for _, pattern := range c.Patterns {
		if !register(mux, pattern, c.Steps) {
			refused = append(refused, pattern)
		}
	}
	handler = mux
	if len(c.Steps) > 0 && c.Steps[0].text(0) == "lookUp" {
		handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_, pattern := mux.Handler(r)
			fmt.Fprintf(w, "[%s]", pattern)
		})
	} else if c.WithoutMux {
		handler = handlerOf(c.Steps)
	}
	if c.StripPrefix != nil {
		handler = http.StripPrefix(*c.StripPrefix, handler)
	}
	if c.TimeoutMs != nil {
		handler = http.TimeoutHandler(handler, time.Duration(*c.TimeoutMs)*time.Millisecond, "too slow")
	}
	if c.MaxBytes != nil {
		handler = http.MaxBytesHandler(handler, *c.MaxBytes)
	}
	return handler, refused
}

func register(mux *http.ServeMux, pattern string, steps []step) (ok bool) {
	defer func() { ok = recover() == nil }()
	mux.Handle(pattern, handlerOf(steps))
	return
}

func handlerOf(steps []step) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for _, s := range steps {
			s.run(w, r)
		}
	}
}
