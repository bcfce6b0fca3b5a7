// Package fetch copies remote DTDs to a folder with a catalog. It is the only code that uses the network.
//
// Which modules a DTD needs depends on its parameter entities and conditional sections, so the real reader finds them,
// through a resolver that downloads. Everything is held in memory until the whole DTD has been read.
package fetch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/internal/uri"
)

const codeFailed diag.Code = "fetch-failed"

// Limits bound one fetch as a whole.
type Limits struct {
	Time  time.Duration
	Bytes int64
	Files int
}

// Copies are the files that a fetch has downloaded.
type Copies struct{ files []*remote }

// Len returns how many files there are.
func (c *Copies) Len() int { return len(c.files) }

// A remote is one downloaded file.
type remote struct {
	// Its name is the URL that a reader of the copies, who sees no redirects, will work out for it.
	// Its source is where it really came from, and so the base of the references in it.
	name, source *url.URL
	systemID     string // as written, if that is a whole URL
	publicID     string // if a local file gave one; remote ones may not claim public identifiers
	data         []byte
}

type fetcher struct {
	Copies
	local    dtd.Resolver
	limits   Limits // what is left of them
	announce func(url string)
	byName   map[string]*remote
}

// For downloads what a local document or DTD needs. Local files are read through the resolver in options, which is never
// asked about a URL, so the copy is whole on any machine and fetching again brings it up to date.
// It calls announce before each download.
func For(ctx context.Context, r io.Reader, options document.Options, limits Limits, announce func(url string)) (*Copies, error) {
	f := &fetcher{local: options.Resolver, limits: limits, announce: announce, byName: map[string]*remote{}}
	ctx, cancel := context.WithTimeout(ctx, limits.Time)
	defer cancel()
	return f.read(ctx, r, options)
}

// URL downloads a DTD, or the DTD of a document, and what that needs. No local file is read.
func URL(ctx context.Context, address string, options document.Options, limits Limits, announce func(url string)) (*Copies, error) {
	f := &fetcher{limits: limits, announce: announce, byName: map[string]*remote{}}
	ctx, cancel := context.WithTimeout(ctx, limits.Time)
	defer cancel()
	resource, err := f.Resolve(ctx, dtd.Request{SystemID: address})
	if err != nil {
		return nil, err
	}
	options.Name, options.DTD = resource.Name, ""
	return f.read(ctx, resource.Body, options)
}

func (f *fetcher) read(ctx context.Context, r io.Reader, options document.Options) (*Copies, error) {
	options.Resolver, options.Cache = f, nil
	schema, err := document.Compile(ctx, r, options)
	if err != nil {
		return nil, err
	}
	// The reader opens an external general entity only when a document refers to it.
	for _, e := range schema.DTD().Entities() {
		if e.InFile && e.Notation == "" && (f.byName[e.Base] != nil || uri.IsWeb(e.SystemID)) {
			if _, err := f.Resolve(ctx, dtd.Request{SystemID: e.SystemID, Base: e.Base}); err != nil {
				d := *diag.From(err)[0]
				d.Position, d.Excerpt = e.Position, e.Excerpt
				return nil, &d
			}
		}
	}
	return &f.Copies, nil
}

// Resolve implements [dtd.Resolver]. What a remote file refers to is remote too, or an error.
func (f *fetcher) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	parent := f.byName[request.Base]
	if parent == nil && f.local != nil && !uri.IsWeb(request.SystemID) {
		return f.local.Resolve(ctx, request)
	}
	reference, err := uri.Parse(request.SystemID)
	if err != nil {
		return dtd.Resource{}, failure(request.SystemID, "it is not a URL")
	}
	anonymous := *reference
	anonymous.User = nil
	file := &remote{name: &anonymous, source: reference}
	if reference.IsAbs() && (reference.User == nil || request.Base != "") { // the caller's password is not stored
		file.systemID = request.SystemID
	}
	if parent != nil {
		file.name, file.source = parent.name.ResolveReference(&anonymous), parent.source.ResolveReference(reference)
	} else {
		file.publicID = request.PublicID
	}
	if file.source.Scheme == "file" && parent != nil {
		return dtd.Resource{}, failure(request.SystemID, "a remote file may not refer to a local one")
	}
	if !uri.IsWeb(file.source.String()) || file.source.Host == "" {
		return dtd.Resource{}, failure(reference.Redacted(), "only http and https URLs are fetched")
	}
	name := file.name.String()
	if f.byName[name] == nil {
		if err := f.download(ctx, file); err != nil {
			return dtd.Resource{}, err
		}
		f.byName[name], f.files = file, append(f.files, file)
	}
	return dtd.Resource{Name: name, Body: io.NopCloser(bytes.NewReader(f.byName[name].data))}, nil
}

func (f *fetcher) download(ctx context.Context, file *remote) error {
	address := file.source.Redacted()
	if f.limits.Files--; f.limits.Files < 0 {
		return failure(address, "there are too many files; raise the limit with --max-files")
	}
	f.announce(address)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, file.source.String(), nil)
	if err != nil {
		return explain(address, err)
	}
	request.Header.Set("User-Agent", "xmltir")
	response, err := (&http.Client{CheckRedirect: checkRedirect}).Do(request)
	if err != nil {
		return explain(address, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return failure(address, "the server answers "+response.Status)
	}
	file.source = response.Request.URL
	if file.data, err = io.ReadAll(io.LimitReader(response.Body, f.limits.Bytes)); err != nil {
		return explain(address, err)
	}
	f.limits.Bytes -= int64(len(file.data))
	if _, err := io.ReadFull(response.Body, make([]byte, 1)); err == nil {
		return failure(address, "the files are too large; raise the limit with --max-size")
	} else if !errors.Is(err, io.EOF) {
		return explain(address, err)
	}
	if isWebPage(file.data) {
		return failure(address, "the server answers with a web page, perhaps to ask for a login")
	}
	return nil
}

// isWebPage reports whether data starts as HTML5 does, which servers often send with status 200 in place of an error.
func isWebPage(data []byte) bool {
	const start = "<!doctype html>"
	data = bytes.TrimSpace(data)
	return len(data) >= len(start) && bytes.EqualFold(data[:len(start)], []byte(start))
}

func checkRedirect(next *http.Request, via []*http.Request) error {
	const most = 10
	if len(via) > most {
		return errors.New("there are too many redirects")
	}
	if via[len(via)-1].URL.Scheme == "https" && next.URL.Scheme != "https" {
		return fmt.Errorf("it redirects to %s, which is not secure", next.URL.Redacted())
	}
	return nil
}

// explain words the error of a request.
func explain(address string, err error) error {
	reason := err.Error()
	if errors.Is(err, context.DeadlineExceeded) {
		reason = "it takes too long; raise the limit with --timeout"
	} else if urlError, ok := errors.AsType[*url.Error](err); ok {
		reason = urlError.Err.Error()
	}
	d := failure(address, reason)
	d.Cause = err
	return d
}

func failure(address, reason string) *diag.Diagnostic {
	return &diag.Diagnostic{Class: diag.NoVerdict, Code: codeFailed, Message: "cannot fetch " + address + ": " + reason}
}
