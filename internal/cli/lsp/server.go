package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"runtime/debug"
	"slices"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd/locate"
)

// Options say how the server reads files, and how it presents itself.
type Options struct {
	// Files finds what documents and DTDs refer to. The imports of programs are found by a trusted copy of it.
	Files locate.Files
	// Document has the DTD, the root and the limits for every file. The server sets its name, resolver and cache.
	Document document.Options
	// Reword, if it is not nil, is applied to each diagnostic before it is shown.
	Reword  func(*diag.Diagnostic) *diag.Diagnostic
	Version string
}

// ErrNoShutdown is what [Serve] returns if the client leaves without a shutdown request.
var ErrNoShutdown = errors.New("the editor left without asking the server to shut down")

// A phase is a part of the server's life cycle.
type phase uint8

const (
	uninitialized phase = iota
	running
	shutDown
)

// A server is the worker's state.
type server struct {
	options Options
	conn    *jsonrpc2.Conn
	phase   phase
	client  initializeParams
	workspace
}

// Serve answers one client, until that sends the exit notification or its input ends.
func Serve(ctx context.Context, in io.Reader, out io.Writer, options Options) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	q := &queue{}
	frames := &stream{in: bufio.NewReader(in), out: out}
	frames.atEnd = func() {
		q.add(ctx, &jsonrpc2.Request{Method: "exit", Notif: true})
		<-ctx.Done()
	}
	s := &server{options: options}
	s.conn = jsonrpc2.NewConn(ctx, frames, q, jsonrpc2.SetLogger(log.New(io.Discard, "", 0)))
	go func() {
		<-s.conn.DisconnectNotify()
		stop()
	}()
	s.work(ctx, q)
	if s.phase != shutDown {
		return ErrNoShutdown
	}
	return nil
}

func (s *server) work(ctx context.Context, q *queue) {
	for ctx.Err() == nil {
		j, idle := q.first(ctx)
		switch {
		case j == nil:
			s.refresh(idle)
			<-idle.Done()
		case j.request.Method == "exit":
			return
		case j.request.Notif:
			s.logFailure(ctx, guarded(func() error { return s.notified(j.ctx, j.request) }))
			q.finish()
		default:
			s.reply(ctx, j)
			q.finish()
		}
	}
}

// guarded turns a panic into an error. It is a fault in xmltir, but no reason to take the other files' help away.
func guarded(work func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = failure(jsonrpc2.CodeInternalError, "internal error: %v\n%s", r, debug.Stack())
		}
	}()
	return work()
}

func failure(code int64, format string, args ...any) *jsonrpc2.Error {
	return &jsonrpc2.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (s *server) reply(ctx context.Context, j *job) {
	var result any // of whichever type the method gives
	err := guarded(func() (err error) {
		result, err = s.answer(j.ctx, j.request)
		return err
	})
	if err == nil {
		s.logFailure(ctx, s.conn.Reply(ctx, j.request.ID, result))
		return
	}
	refusal, hasCode := errors.AsType[*jsonrpc2.Error](err)
	switch {
	case errors.Is(err, context.Canceled):
		refusal = failure(codeRequestCancelled, "the request was cancelled")
	case !hasCode:
		refusal = failure(codeRequestFailed, "%v", err)
	}
	s.logFailure(ctx, s.conn.ReplyWithError(ctx, j.request.ID, refusal))
}

// notify sends a notification. If it cannot be written the client is gone, and the input is about to end.
func (s *server) notify(ctx context.Context, method string, params any) {
	_ = s.conn.Notify(ctx, method, params)
}

// logFailure tells the client of an error that no request is waiting for.
func (s *server) logFailure(ctx context.Context, err error) {
	if err != nil {
		s.notify(ctx, "window/logMessage", logMessageParams{Type: messageError, Message: err.Error()})
	}
}

func decode[T any](request *jsonrpc2.Request) (params T, err error) {
	if request.Params == nil {
		return params, failure(jsonrpc2.CodeInvalidParams, "%s takes parameters", request.Method)
	}
	if err := json.Unmarshal(*request.Params, &params); err != nil {
		return params, failure(jsonrpc2.CodeInvalidParams, "%s: %v", request.Method, err)
	}
	return params, nil
}

// answer returns the result of a request.
func (s *server) answer(ctx context.Context, request *jsonrpc2.Request) (any, error) {
	switch {
	case s.phase == uninitialized && request.Method == "initialize":
		return s.initialize(request)
	case s.phase == uninitialized:
		return nil, failure(codeServerNotInitialized, "the first request must be initialize")
	case s.phase == shutDown:
		return nil, failure(jsonrpc2.CodeInvalidRequest, "the server has been shut down")
	}
	switch request.Method {
	case "initialize":
		return nil, failure(jsonrpc2.CodeInvalidRequest, "the server is already initialized")
	case "shutdown":
		s.phase = shutDown
		s.workspace = workspace{}
		return nil, nil
	case "textDocument/hover":
		return answerAt(ctx, s, request, s.hover)
	case "textDocument/definition":
		return answerAt(ctx, s, request, s.definition)
	case "textDocument/completion":
		return answerAt(ctx, s, request, s.completion)
	case "textDocument/formatting":
		return s.formatting(request)
	}
	return nil, failure(jsonrpc2.CodeMethodNotFound, "the server has no method %s", request.Method)
}

func (s *server) initialize(request *jsonrpc2.Request) (any, error) {
	client, err := decode[initializeParams](request)
	if err != nil {
		return nil, err
	}
	s.client = client
	s.phase = running
	return map[string]any{
		"capabilities": json.RawMessage(serverCapabilities),
		"serverInfo":   map[string]string{"name": "xmltir", "version": s.options.Version},
	}, nil
}

// answerAt answers a request about a place in a buffer.
func answerAt[T any](ctx context.Context, s *server, request *jsonrpc2.Request, ask func(context.Context, *buffer, int) T) (any, error) {
	b, params, err := s.bufferOf(request)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	b.reads.renew()
	result := ask(ctx, b, b.text().offset(params.Position))
	return result, ctx.Err()
}

// bufferOf returns the open buffer that a message is about.
func (s *server) bufferOf(request *jsonrpc2.Request) (*buffer, documentParams, error) {
	params, err := decode[documentParams](request)
	if err != nil {
		return nil, params, err
	}
	b := s.byURI(params.TextDocument.URI)
	if b == nil {
		return nil, params, failure(jsonrpc2.CodeInvalidParams, "%s is not open", params.TextDocument.URI)
	}
	return b, params, nil
}

// notified acts on a notification. One that it does not know is dropped, as the protocol allows.
func (s *server) notified(ctx context.Context, request *jsonrpc2.Request) error {
	if s.phase != running {
		return nil
	}
	switch request.Method {
	case "initialized":
		return s.watchFiles(ctx)
	case "textDocument/didOpen":
		params, err := decode[documentParams](request)
		if err != nil {
			return err
		}
		s.open(params, s.options)
	case "textDocument/didChange":
		b, params, err := s.bufferOf(request)
		if err != nil {
			return err
		}
		s.change(b, params)
	case "textDocument/didClose":
		b, _, err := s.bufferOf(request)
		if err != nil {
			return err
		}
		s.close(b)
		s.notify(ctx, methodPublish, publishDiagnosticsParams{URI: b.uri, Diagnostics: []diagnostic{}})
		s.publishModules(ctx)
	case "textDocument/didSave":
		params, err := decode[documentParams](request)
		if err != nil {
			return err
		}
		s.filesMoved(params.TextDocument.URI)
	case "workspace/didChangeWatchedFiles":
		params, err := decode[watchedFilesParams](request)
		if err != nil {
			return err
		}
		s.filesMoved(params.uris()...)
	}
	return nil
}

// watchFiles asks to be told of changes on the disk. Without that, they are noticed at the next message.
func (s *server) watchFiles(ctx context.Context) error {
	if !s.client.Capabilities.Workspace.DidChangeWatchedFiles.DynamicRegistration {
		return nil
	}
	_, err := s.conn.DispatchCall(ctx, "client/registerCapability", json.RawMessage(watchRegistration))
	return err
}

func (s *server) hover(ctx context.Context, b *buffer, offset int) *hover {
	found := b.language.explain(ctx, offset)
	if found.code == "" {
		return nil
	}
	contents := markupContent{Kind: "plaintext", Value: found.plain()}
	if slices.Contains(s.client.Capabilities.TextDocument.Hover.ContentFormat, "markdown") {
		contents = markupContent{Kind: "markdown", Value: found.markdown()}
	}
	return &hover{Contents: contents, Range: b.text().between(found.from, found.to)}
}

func (s *server) definition(ctx context.Context, b *buffer, offset int) []location {
	files := s.newLocator()
	locations := []location{}
	found := b.language.explain(ctx, offset)
	for _, at := range found.offsets {
		locations = append(locations, location{URI: b.uri, Range: b.text().between(at, at)})
	}
	for _, place := range found.definitions {
		at, isFile := files.locate(place, 0)
		if isFile && !slices.Contains(locations, at) {
			locations = append(locations, at)
		}
	}
	return locations
}

func (s *server) completion(ctx context.Context, b *buffer, offset int) []completionItem {
	from, offers := b.language.complete(ctx, offset)
	replaced := b.text().between(from, offset)
	items := []completionItem{}
	seen := map[string]bool{}
	for _, item := range offers {
		if seen[item.Label] {
			continue
		}
		seen[item.Label] = true
		item.SortText = fmt.Sprintf("%05d", len(items)) // the order of a content model or of scopes says more than the alphabet
		item.TextEdit = textEdit{Range: replaced, NewText: item.Label}
		items = append(items, item)
	}
	return items
}
