package main

import (
	"fmt"
	"log"
	"net/http"
)

func home(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "home route")
}

func about(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "about route")
}

func login(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "login route")
}

func logout(w http.ResponseWriter, r *http.Request) {
	fmt.Fprint(w, "logout route")
}

func main() {
	mux := http.NewServeMux()
	mux.HandleFunc("/home", home)
	mux.HandleFunc("/about", about)
	mux.HandleFunc("/login", login)
	mux.HandleFunc("/logout", logout)
	log.Fatal(http.ListenAndServe(":3000", mux))
}
