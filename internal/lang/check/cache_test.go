package check_test

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xmltir/xmltir/diag"
	"github.com/xmltir/xmltir/document"
	"github.com/xmltir/xmltir/dtd"
	"github.com/xmltir/xmltir/dtd/locate"
	"github.com/xmltir/xmltir/internal/dev/testenv"
	"github.com/xmltir/xmltir/internal/lang/check"
)

// A compiler gives one schema for each DTD, as an editor does.
type compiler struct {
	dtd.Resolver
	schemas map[string]*document.Schema
}

func (c compiler) Compile(ctx context.Context, resource dtd.Resource, options document.Options) (*document.Schema, error) {
	if schema := c.schemas[resource.Name]; schema != nil {
		return schema, nil
	}
	schema, err := document.Compile(ctx, resource.Body, options)
	if err == nil {
		c.schemas[resource.Name] = schema
	}
	return schema, err
}

// eachGoldenProgram calls test for the programs that a stage's goldens are of.
func eachGoldenProgram(t *testing.T, stage string, test func(source string, options check.Options)) {
	t.Helper()
	paths, err := filepath.Glob(testenv.Testdata(t, stage+"/*.txtar"))
	if err != nil || paths == nil {
		t.Fatalf("no programs in %s: %v", stage, err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files := fstest.MapFS{}
		for _, file := range archive.Files {
			files[file.Name] = &fstest.MapFile{Data: file.Data}
		}
		imports := document.Options{Resolver: compiler{locate.FS(files), map[string]*document.Schema{}}}
		for _, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".tir") {
				test(string(file.Data), check.Options{Name: file.Name, Document: imports})
			}
		}
	}
}

func inFull(list diag.List) string {
	var text strings.Builder
	for _, d := range list {
		fmt.Fprintln(&text, d.Error(), d.Hints, d.Notes)
	}
	return text.String()
}

func TestACacheChangesNoDiagnostic(t *testing.T) {
	var cache check.Cache
	compare := func(source string, options check.Options) {
		_, want := check.Inspect(t.Context(), strings.NewReader(source), options)
		_, _ = cache.Glance(t.Context(), strings.NewReader(source), options)
		_, got := cache.Inspect(t.Context(), strings.NewReader(source), options)
		if inFull(got) != inFull(want) {
			t.Errorf("%s: with a cache:\n%swithout:\n%s", options.Name, inFull(got), inFull(want))
		}
	}
	eachGoldenProgram(t, "checker", compare)
	eachGoldenProgram(t, "evaluation", compare)
}
