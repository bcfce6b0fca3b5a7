package main

// This file stands between the library and the search for DTDs.

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/cli/source"
	"github.com/xmltir/xmltir/internal/xml/member"
)

// importResolver returns the resolver for the imports of a program, which are the user's own choice.
func (a *app) importResolver() dtd.Resolver {
	files := a.files
	files.Trusted = true
	return notingResolver{a, files}
}

// A notingResolver tells the app of each DTD, module and entity that is read.
type notingResolver struct {
	app   *app
	files locate.Files
}

func (r notingResolver) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	if request.Base == "" && request.SystemID == r.app.dtd {
		r.app.dtdRead.Store(true)
	}
	isModule := request.Base != "" && request.Base != request.Document
	if isModule {
		r.app.memory.ExpectLargeDTD()
	}
	resource, err := r.files.Resolve(ctx, request)
	if err == nil {
		r.app.guard.Protect(member.OnDisk(resource.Name))
		resource.Body = source.Unpack(resource.Body)
	}
	return resource, err
}

// A batchResolver looks for a DTD once for all the files of a folder, which the search and the read policy treat alike.
// The search for each was a fifth of validating MAME's lists. The library has that DTD in its cache by then, and so
// seldom reads the file. If it does, the search is made after all.
type batchResolver struct{ notingResolver }

func (r batchResolver) Resolve(ctx context.Context, request dtd.Request) (dtd.Resource, error) {
	if request.Base != request.Document || isNamedAsDTD(request.Document) || !isRegular(request.Document) {
		return r.notingResolver.Resolve(ctx, request)
	}
	key := request
	key.Base = filepath.Dir(request.Base)
	key.Document = key.Base
	if found, ok := r.app.foundDTDs.get(key); ok {
		found.Body = &lateBody{open: func() (dtd.Resource, error) { return r.notingResolver.Resolve(ctx, request) }}
		return found, nil
	}
	resource, err := r.notingResolver.Resolve(ctx, request)
	if err == nil && isNamedAsDTD(resource.Name) {
		r.app.foundDTDs.put(key, dtd.Resource{Name: resource.Name, Trusted: resource.Trusted})
	}
	return resource, err
}

func isNamedAsDTD(path string) bool { return strings.HasSuffix(path, ".dtd") }

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// foundDTDs are the answers that a batchResolver has been given, without their bodies.
type foundDTDs struct {
	mutex   sync.Mutex
	answers map[dtd.Request]dtd.Resource
}

func (f *foundDTDs) get(request dtd.Request) (dtd.Resource, bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	resource, ok := f.answers[request]
	return resource, ok
}

func (f *foundDTDs) put(request dtd.Request, resource dtd.Resource) {
	const most = 256 // keeps memory flat over many folders
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.answers == nil || len(f.answers) == most {
		f.answers = map[dtd.Request]dtd.Resource{}
	}
	f.answers[request] = resource
}

// A lateBody opens its resource when it is first read.
type lateBody struct {
	open func() (dtd.Resource, error)
	body io.ReadCloser
}

func (l *lateBody) Read(p []byte) (int, error) {
	if l.body == nil {
		resource, err := l.open()
		if err != nil {
			return 0, err
		}
		l.body = resource.Body
	}
	return l.body.Read(p)
}

func (l *lateBody) Close() error {
	if l.body == nil {
		return nil
	}
	return l.body.Close()
}
