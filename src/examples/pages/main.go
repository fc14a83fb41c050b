package main

import (
	"fmt"
	"log"
	"net/http"
)

type handlePage struct{}

func (handlePage) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/html")
	fmt.Fprint(w, "<h1>Welcome to the handle page!</h1>")
}

func handleFuncPage(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/html")
	fmt.Fprint(w, "<h1>Welcome to the handlefunc page!</h1>")
}

func main() {
	http.Handle("/handlepage", handlePage{})
	http.HandleFunc("/handlefuncpage", handleFuncPage)
	log.Fatal(http.ListenAndServe(":3000", nil))
}
