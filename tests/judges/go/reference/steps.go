package main

import (
	"crypto/sha1"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A step is the name of a call, and then its arguments.
type step []any

func (s step) text(i int) string { return s[i].(string) }
func (s step) number(i int) int  { return int(s[i].(float64)) }

var wildcard = regexp.MustCompile(`\{([^{}.$]+)(\.\.\.)?\}`)

func (s step) run(w http.ResponseWriter, r *http.Request) {
	switch s.text(0) {
	case "write":
		repeats := 1
		if len(s) > 2 {
			repeats = s.number(2)
		}
		w.Write([]byte(strings.Repeat(s.text(1), repeats)))
	case "writeHex":
		bytes, _ := hex.DecodeString(s.text(1))
		w.Write(bytes)
	case "writeHeader":
		w.WriteHeader(s.number(1))
	case "flush":
		http.NewResponseController(w).Flush()
	case "sleep":
		time.Sleep(time.Duration(s.number(1)) * time.Millisecond)
	case "set":
		w.Header().Set(s.text(1), s.text(2))
	case "add":
		w.Header().Add(s.text(1), s.text(2))
	case "del":
		w.Header().Del(s.text(1))
	case "error":
		http.Error(w, s.text(1), s.number(2))
	case "notFound":
		http.NotFound(w, r)
	case "redirect":
		http.Redirect(w, r, s.text(1), s.number(2))
	case "setCookie":
		http.SetCookie(w, s.cookie())
	case "echoCookies":
		for _, cookie := range r.Cookies() {
			http.SetCookie(w, cookie)
		}
	case "serveContent":
		content := strings.NewReader(strings.Repeat(s.text(3), s.number(4)))
		http.ServeContent(w, r, s.text(1), time.UnixMilli(int64(s[2].(float64)*1000)), content)
	case "serveFile":
		http.ServeFile(w, r, os.Args[1]+s.text(1))
	case "fileServer":
		w.Header().Set("Etag", `"v1"`)
		http.FileServer(http.Dir(os.Args[1])).ServeHTTP(w, r)
	case "match":
		w.Header().Set("Content-Type", "text/plain")
		fmt.Fprintf(w, "pattern=%s\npath=%s\n", r.Pattern, r.URL.Path)
		for _, found := range wildcard.FindAllStringSubmatch(r.Pattern, -1) {
			fmt.Fprintf(w, "%s=%s\n", found[1], r.PathValue(found[1]))
		}
	default:
		io.WriteString(w, s.read(r))
	}
}

// read describes some part of the request.
func (s step) read(r *http.Request) string {
	switch s.text(0) {
	case "wholeURL":
		return r.URL.String()
	case "url":
		return r.URL.EscapedPath() + "|" + r.URL.RawQuery + "|" + r.Host
	case "request":
		return fmt.Sprintf("%s|%s|%s|%s|%s|%d|%s|%t|%s",
			r.Method, r.Proto, r.Host, r.RequestURI, r.URL.RawQuery, r.ContentLength,
			strings.Join(r.TransferEncoding, ","), r.Close, strings.Join(r.Header.Values("X-Test"), "~"))
	case "headers":
		return listed(r.Header)
	case "query":
		return listed(r.URL.Query())
	case "echoBody":
		return readAll(r.Body)
	case "trailers":
		return readAll(r.Body) + listed(r.Trailer)
	case "formValue":
		return "[" + r.FormValue(s.text(1)) + "]"
	case "form":
		r.FormValue("")
		return listed(r.Form) + "--\n" + listed(r.PostForm)
	case "formFile":
		file, about, err := r.FormFile(s.text(1))
		if err != nil {
			return "[none]"
		}
		digest := sha1.Sum([]byte(readAll(file)))
		return fmt.Sprintf("%s|%s|%d|%x", about.Filename, about.Header.Get("Content-Type"), about.Size, digest)
	case "cookie":
		if cookie, err := r.Cookie(s.text(1)); err == nil {
			return "[" + cookie.Value + "]"
		}
		return "[none]"
	case "cookies":
		lines := ""
		for _, cookie := range r.Cookies() {
			lines += cookie.Name + "=[" + cookie.Value + "]\n"
		}
		return lines
	case "basicAuth":
		username, password, ok := r.BasicAuth()
		return fmt.Sprintf("%s|%s|%t", username, password, ok)
	}
	panic("unknown step " + s.text(0))
}

func (s step) cookie() *http.Cookie {
	var given struct {
		http.Cookie
		SameSite string
	}
	if len(s) > 3 {
		attributes, _ := json.Marshal(s[3])
		json.Unmarshal(attributes, &given)
	}
	given.Name, given.Value = s.text(1), s.text(2)
	given.Cookie.SameSite = map[string]http.SameSite{
		"lax": http.SameSiteLaxMode, "strict": http.SameSiteStrictMode, "none": http.SameSiteNoneMode,
	}[given.SameSite]
	return &given.Cookie
}

func readAll(body io.Reader) string {
	bytes, err := io.ReadAll(body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return "[too large]"
	} else if err != nil {
		return "[unreadable]"
	}
	return string(bytes)
}

func listed(values map[string][]string) (lines string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if len(values[name]) > 0 {
			lines += name + "=" + strings.Join(values[name], "~") + "\n"
		}
	}
	return lines
}
