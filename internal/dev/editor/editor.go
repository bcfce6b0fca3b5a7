// Package editor is the client's side of the Language Server Protocol, for the tests and the benchmark of the server.
// It shares no code with the server, and frames its messages with the library's own codec.
package editor

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
	"unicode/utf16"

	"github.com/sourcegraph/jsonrpc2"
)

// patience bounds every wait, so that a server that says nothing gives an error.
const patience = time.Minute

// An Object is a JSON object of any shape.
type Object = map[string]any

// A Position counts lines and UTF-16 code units from 0.
type Position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

// EndOf returns the position that follows a text.
func EndOf(text string) Position {
	lines := strings.Split(text, "\n")
	return Position{len(lines) - 1, len(utf16.Encode([]rune(lines[len(lines)-1])))}
}

// A Range does not hold its end.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// A Location is a range in a file.
type Location struct {
	URI   string
	Range Range
}

// A Diagnostic is one that the server has published.
type Diagnostic struct {
	Range              Range
	Severity           int
	Code, Message      string
	RelatedInformation []struct{ Location Location }
}

// An Item is an offer of completion.
type Item struct {
	Label    string
	TextEdit struct {
		Range   Range
		NewText string
	}
}

type publication struct {
	URI         string
	Version     int
	Diagnostics []Diagnostic
}

// An Editor is connected to one server. One goroutine may use it.
type Editor struct {
	conn     *jsonrpc2.Conn
	versions map[string]int

	mu        sync.Mutex
	published map[string]publication // the latest for each URI, until it is taken
	faults    []string
	news      chan struct{}
}

type pipes struct {
	io.Reader
	io.WriteCloser
}

// Connect reads what a server writes, and writes what it reads.
func Connect(fromServer io.Reader, toServer io.WriteCloser) *Editor {
	e := &Editor{versions: map[string]int{}, published: map[string]publication{}, news: make(chan struct{}, 1)}
	stream := jsonrpc2.NewBufferedStream(pipes{fromServer, toServer}, jsonrpc2.VSCodeObjectCodec{})
	e.conn = jsonrpc2.NewConn(context.Background(), stream, jsonrpc2.HandlerWithError(e.receive))
	return e
}

func (e *Editor) receive(_ context.Context, _ *jsonrpc2.Conn, message *jsonrpc2.Request) (any, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if strings.Contains(string(*message.Params), "internal error") || message.Method == "window/logMessage" {
		e.faults = append(e.faults, string(*message.Params))
	}
	if message.Method != "textDocument/publishDiagnostics" {
		return nil, nil
	}
	var p publication
	err := json.Unmarshal(*message.Params, &p)
	e.published[p.URI] = p
	select {
	case e.news <- struct{}{}:
	default:
	}
	return nil, err
}

// Faults returns what the server has logged, and any internal error among its diagnostics.
func (e *Editor) Faults() []string {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.faults
}

// Call sends a request, and decodes its result into what result points at.
func (e *Editor) Call(method string, params Object, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return e.conn.Call(ctx, method, params, result)
}

// Notify sends a notification.
func (e *Editor) Notify(method string, params Object) error {
	return e.conn.Notify(context.Background(), method, params)
}

// Initialize starts the session, as a client with no optional capabilities.
func (e *Editor) Initialize() error {
	if err := e.Call("initialize", Object{"capabilities": Object{}}, nil); err != nil {
		return err
	}
	return e.Notify("initialized", Object{})
}

// Quit ends the session.
func (e *Editor) Quit() error {
	if err := e.Call("shutdown", nil, nil); err != nil {
		return err
	}
	return e.conn.Close()
}

// Open opens a buffer, or gives one that is open a new text.
func (e *Editor) Open(uri, text string) error {
	e.versions[uri]++
	return e.Notify("textDocument/didOpen", Object{"textDocument": Object{"uri": uri, "version": e.versions[uri], "text": text}})
}

// Edit replaces a range in a buffer.
func (e *Editor) Edit(uri string, replaced Range, text string) error {
	e.versions[uri]++
	return e.Notify("textDocument/didChange", Object{
		"textDocument":   Object{"uri": uri, "version": e.versions[uri]},
		"contentChanges": []Object{{"range": replaced, "text": text}},
	})
}

// Ask sends a request about a position: "hover", "definition" or "completion".
func (e *Editor) Ask(what, uri string, at Position, result any) error {
	return e.Call("textDocument/"+what, Object{"textDocument": Object{"uri": uri}, "position": at}, result)
}

// Diagnostics waits for a publication about the current version of a buffer, other than one that it has returned before.
func (e *Editor) Diagnostics(uri string) ([]Diagnostic, error) {
	timeout := time.After(patience)
	for {
		if p, found := e.take(uri); found {
			return p.Diagnostics, nil
		}
		select {
		case <-e.news:
		case <-timeout:
			return nil, fmt.Errorf("no diagnostics came for %s", uri)
		}
	}
}

func (e *Editor) take(uri string) (publication, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	p, found := e.published[uri]
	delete(e.published, uri)
	return p, found && p.Version == e.versions[uri]
}
