package main

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func findCake(item string) (int, bool) {
	return 400, item == "cake"
}

func TestHandlerWritesThePrice(t *testing.T) {
	w := httptest.NewRecorder()
	r := httptest.NewRequest("GET", "/", nil)
	r.SetPathValue("item", "cake")

	priceHandler(findCake).ServeHTTP(w, r)

	if w.Code != 200 || w.Body.String() != "400 cents\n" {
		t.Errorf("got %d %q", w.Code, w.Body)
	}
}

func TestMuxRoutesToIt(t *testing.T) {
	server := httptest.NewServer(newMux(findCake))
	defer server.Close()

	expect := func(method, path string, status int) {
		r, _ := http.NewRequest(method, server.URL+path, nil)
		response, err := server.Client().Do(r)
		if err != nil {
			t.Fatal(err)
		}
		response.Body.Close()
		if response.StatusCode != status {
			t.Errorf("%s %s: got %s", method, path, response.Status)
		}
	}
	expect("GET", "/prices/cake", 200)
	expect("GET", "/prices/gold", 404)
	expect("POST", "/prices/cake", 405)
}
