package fetch

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/xmltir/xmltir/dtd/catalog"
)

// A store is a folder. Each fetch is a snapshot in a folder of its own, named by a hash of what is in it and never
// changed, that holds HOST/PATH for each file. The store's catalog.xml maps URLs to those files. Replacing the catalog is
// the one step that makes a fetch visible, so a reader sees all of a DTD's new modules or none.

const (
	catalogName = "catalog.xml"
	lockName    = ".lock"
	// Storing takes milliseconds, so a lock that is held this long was left by a process that was killed.
	lockPatience = 10 * time.Second
)

// DefaultFolder returns the store in the user's cache folder, which every command consults.
func DefaultFolder() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "xmltir", "dtd"), err
}

// CatalogIn returns the path of a store's catalog.
func CatalogIn(folder string) string { return filepath.Join(folder, catalogName) }

// Store adds the copies to the store in a folder, which it makes if need be. It writes nowhere else.
func (c *Copies) Store(folder string) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	if err := lock(root); err != nil {
		return err
	}
	scratch := ".fetch-" + rand.Text()
	err = c.store(root, scratch)
	return errors.Join(err, root.RemoveAll(scratch), root.RemoveAll(lockName))
}

// lock keeps two fetches from each adding to the catalog as it was before the other.
func lock(root *os.Root) error {
	for deadline := time.Now().Add(lockPatience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if err := root.Mkdir(lockName, 0o777); !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return nil
}

func (c *Copies) store(root *os.Root, scratch string) error {
	index, err := readCatalog(root)
	if err != nil {
		return err
	}
	snapshot, paths := c.digest(), c.paths()
	for i, file := range c.files {
		name := path.Join(scratch, snapshot, paths[i])
		if err := root.MkdirAll(path.Dir(name), 0o777); err != nil {
			return err
		}
		if err := root.WriteFile(name, file.data, 0o666); err != nil {
			return err
		}
		target := snapshot + "/" + paths[i]
		setEntry(index.Root(), "system", "systemId", file.name.String(), target)
		setEntry(index.Root(), "system", "systemId", file.systemID, target)
		setEntry(index.Root(), "public", "publicId", file.publicID, target)
	}
	index.Indent(2)
	text, err := index.WriteToBytes()
	if err != nil {
		return err
	}
	if err := root.WriteFile(path.Join(scratch, catalogName), text, 0o666); err != nil {
		return err
	}
	// File by file, which also mends a snapshot that is there already and has been damaged.
	for _, name := range paths {
		name = path.Join(snapshot, name)
		if err := root.MkdirAll(path.Dir(name), 0o777); err != nil {
			return err
		}
		if err := root.Rename(path.Join(scratch, name), name); err != nil {
			return err
		}
	}
	return root.Rename(path.Join(scratch, catalogName), catalogName)
}

// readCatalog returns the store's catalog, or a new one. Entries that others have put there are kept.
func readCatalog(root *os.Root) (*etree.Document, error) {
	index := etree.NewDocument()
	text, err := root.ReadFile(catalogName)
	if errors.Is(err, fs.ErrNotExist) {
		index.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
		index.CreateElement("catalog").CreateAttr("xmlns", catalog.Namespace)
		return index, nil
	} else if err != nil {
		return nil, err
	}
	if index.ReadFromBytes(text) != nil || index.Root() == nil || index.Root().NamespaceURI() != catalog.Namespace {
		return nil, errors.New("the " + catalogName + " that is there already is not a catalog in UTF-8")
	}
	if index.Root().SelectAttr("xml:base") != nil {
		return nil, errors.New("the " + catalogName + " that is there already has an xml:base, which would misplace new entries")
	}
	return index, nil
}

// setEntry maps an identifier, unless it is empty, to a target.
func setEntry(index *etree.Element, kind, key, id, target string) {
	if id == "" {
		return
	}
	for _, entry := range index.SelectElements(kind) {
		if entry.SelectAttrValue(key, "") == id {
			entry.CreateAttr("uri", target)
			return
		}
	}
	entry := index.CreateElement(kind)
	entry.Space = index.Space
	entry.CreateAttr(key, id)
	entry.CreateAttr("uri", target)
}

func shortHash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:6])
}

func (c *Copies) digest() string {
	var all []byte
	for _, file := range c.files {
		all = append(all, shortHash([]byte(file.name.String()))+shortHash(file.data)...)
	}
	return shortHash(all)
}

// paths returns where each file goes within the snapshot. It mirrors the URL, so that tools which know nothing of the
// catalog can follow relative references too. A file that would clash with another, even by case alone, goes elsewhere.
func (c *Copies) paths() []string {
	isFile := map[string]bool{} // false for a folder
	paths := make([]string, len(c.files))
	for i, file := range c.files {
		paths[i] = mirror(file.name)
		_, clashes := isFile[strings.ToLower(paths[i])]
		for folder := path.Dir(paths[i]); folder != "."; folder = path.Dir(folder) {
			clashes = clashes || isFile[strings.ToLower(folder)]
		}
		if clashes {
			paths[i] = shortHash([]byte(file.name.String())) + "/" + path.Base(paths[i])
		}
		for name := paths[i]; name != "."; name = path.Dir(name) {
			isFile[strings.ToLower(name)] = name == paths[i]
		}
	}
	return paths
}

// mirror returns HOST/PATH in characters that are safe in a URI and on every file system.
func mirror(u *url.URL) string {
	const longest = 100
	segments := strings.Split(u.Host+path.Clean("/"+u.Path), "/")
	for i, segment := range segments {
		segment = strings.Map(func(r rune) rune {
			if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '.' || r == '-' {
				return r
			}
			return '_'
		}, segment)
		segment = cmp.Or(segment[max(0, len(segment)-longest):], "index")
		if strings.HasSuffix(segment, ".") || !filepath.IsLocal(segment) {
			segment = "_" + segment + "_"
		}
		segments[i] = segment
	}
	return strings.Join(segments, "/")
}
