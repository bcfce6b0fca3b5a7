package catalog

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/internal/uri"
)

// Namespace is the namespace of a catalog's elements.
const Namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

const codeBadCatalog diag.Code = "bad-catalog"

// A kind is a kind of entry that bears on external identifiers.
type kind struct{ key, target string } // the names of its two attributes

var (
	system         = kind{"systemId", "uri"}
	rewriteSystem  = kind{"systemIdStartString", "rewritePrefix"}
	systemSuffix   = kind{"systemIdSuffix", "uri"}
	delegateSystem = kind{"systemIdStartString", "catalog"}
	public         = kind{"publicId", "uri"}
	delegatePublic = kind{"publicIdStartString", "catalog"}
	nextCatalog    = kind{"", "catalog"}

	kinds = map[string]kind{
		"system": system, "rewriteSystem": rewriteSystem, "systemSuffix": systemSuffix, "delegateSystem": delegateSystem,
		"public": public, "delegatePublic": delegatePublic, "nextCatalog": nextCatalog,
	}
)

type entry struct {
	key          string // normalised
	target       string // an absolute URI
	preferPublic bool
}

// A file is one catalog file, with its groups dissolved.
type file struct {
	entries map[kind][]entry
	origins map[string]string // the system entries backward
}

func readFile(location string) (*file, error) {
	base, err := url.Parse(location)
	paths := uri.Paths(location)
	if err != nil || len(paths) == 0 {
		return nil, failure(location, errors.New("it is not a local file"))
	}
	path := filepath.FromSlash(paths[0])
	source, err := os.Open(path)
	if err != nil {
		return nil, failure(path, err)
	}
	defer source.Close()
	document := etree.NewDocument()
	document.ReadSettings.CharsetReader = decode
	if _, err := document.ReadFrom(transform.NewReader(source, unicode.BOMOverride(transform.Nop))); err != nil {
		return nil, failure(path, err)
	}
	root := document.Root()
	if root == nil || root.Tag != "catalog" || root.NamespaceURI() != Namespace {
		return nil, failure(path, fmt.Errorf("its root is not <catalog xmlns=%q>", Namespace))
	}
	f := &file{entries: map[kind][]entry{}, origins: map[string]string{}}
	f.add(root, base, true)
	return f, nil
}

// decode converts from a declared encoding. UTF-16 has been converted already, by its byte-order mark.
func decode(label string, r io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(label), "utf-16") {
		return r, nil
	}
	encoding, err := htmlindex.Get(label)
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q", label)
	}
	return encoding.NewDecoder().Reader(r), nil
}

func failure(path string, err error) *diag.Diagnostic {
	d := &diag.Diagnostic{Class: diag.NoVerdict, Code: codeBadCatalog, Position: diag.Position{File: path}, Cause: err}
	reason := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		reason = fmt.Sprintf("%s, on line %d", syntax.Msg, syntax.Line)
	} else if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		reason = pathError.Err.Error()
	}
	d.Message = "cannot use this catalog: " + reason
	return d
}

// add takes in an element. What is in another namespace, or lacks an attribute, is ignored.
func (f *file) add(e *etree.Element, base *url.URL, preferPublic bool) {
	if e.NamespaceURI() != Namespace {
		return
	}
	if own := e.SelectAttr("xml:base"); own != nil {
		if base = resolve(base, own.Value); base == nil {
			return
		}
	}
	if e.Tag == "catalog" || e.Tag == "group" {
		if prefer := e.SelectAttr("prefer"); prefer != nil {
			preferPublic = prefer.Value != "system"
		}
		for _, child := range e.ChildElements() {
			f.add(child, base, preferPublic)
		}
		return
	}
	k, known := kinds[e.Tag]
	key, reference := e.SelectAttr(k.key), e.SelectAttr(k.target)
	if !known || reference == nil || key == nil && k != nextCatalog {
		return
	}
	target := resolve(base, reference.Value)
	if target == nil {
		return
	}
	added := entry{target: target.String(), preferPublic: preferPublic}
	switch k {
	case nextCatalog:
	case public, delegatePublic:
		added.key = newQuery(key.Value, "").public
	default:
		added.key = uri.Normalize(key.Value)
	}
	f.entries[k] = append(f.entries[k], added)
	if k == system && f.origins[added.target] == "" {
		f.origins[added.target] = added.key
	}
}

// resolve returns a reference as seen from base, or nil if it is not one. It takes Windows paths too.
func resolve(base *url.URL, reference string) *url.URL {
	reference = strings.ReplaceAll(reference, `\`, "/")
	if len(reference) > 2 && reference[1:3] == ":/" {
		reference = "file:///" + reference
	}
	u, err := base.Parse(uri.Normalize(reference))
	if err != nil {
		return nil
	}
	return u
}
