package lsp

// The part of the protocol's types that the server uses, under the names of its specification.

// The error codes that the protocol adds to those of JSON-RPC.
const (
	codeServerNotInitialized = -32002
	codeRequestCancelled     = -32800
	codeRequestFailed        = -32803
)

// A position counts lines from 0, and characters from 0 in UTF-16 code units.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type textRange struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string    `json:"uri"`
	Range textRange `json:"range"`
}

type textEdit struct {
	Range   textRange `json:"range"`
	NewText string    `json:"newText"`
}

type initializeParams struct {
	Capabilities struct {
		Workspace struct {
			DidChangeWatchedFiles struct {
				DynamicRegistration bool `json:"dynamicRegistration"`
			} `json:"didChangeWatchedFiles"`
		} `json:"workspace"`
		TextDocument struct {
			Hover struct {
				ContentFormat []string `json:"contentFormat"`
			} `json:"hover"`
		} `json:"textDocument"`
	} `json:"capabilities"`
}

// documentParams has the fields of all the messages that are about one document. Each message fills some.
type documentParams struct {
	TextDocument struct {
		URI        string `json:"uri"`
		LanguageID string `json:"languageId"`
		Version    int    `json:"version"`
		Text       string `json:"text"`
	} `json:"textDocument"`
	Position       position        `json:"position"`
	ContentChanges []contentChange `json:"contentChanges"`
}

type watchedFilesParams struct {
	Changes []struct {
		URI string `json:"uri"`
	} `json:"changes"`
}

func (p watchedFilesParams) uris() []string {
	var uris []string
	for _, change := range p.Changes {
		uris = append(uris, change.URI)
	}
	return uris
}

type contentChange struct {
	Range *textRange `json:"range"` // nil for the whole text
	Text  string     `json:"text"`
}

type publishDiagnosticsParams struct {
	URI         string       `json:"uri"`
	Version     *int         `json:"version,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

type severity int

const (
	severityError       severity = 1
	severityWarning     severity = 2
	severityInformation severity = 3
)

type diagnostic struct {
	Range    textRange            `json:"range"`
	Severity severity             `json:"severity"`
	Code     string               `json:"code,omitempty"`
	Source   string               `json:"source"`
	Message  string               `json:"message"`
	Related  []relatedInformation `json:"relatedInformation,omitempty"`
}

type relatedInformation struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

type markupContent struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type hover struct {
	Contents markupContent `json:"contents"`
	Range    textRange     `json:"range"`
}

type completionKind int

const (
	kindFunction    completionKind = 3
	kindConstructor completionKind = 4
	kindVariable    completionKind = 6
	kindClass       completionKind = 7
	kindModule      completionKind = 9
	kindProperty    completionKind = 10
	kindKeyword     completionKind = 14
	kindEnumMember  completionKind = 20
	kindConstant    completionKind = 21
	kindStruct      completionKind = 22
)

type completionItem struct {
	Label         string         `json:"label"`
	Kind          completionKind `json:"kind"`
	Detail        string         `json:"detail,omitempty"`
	Documentation string         `json:"documentation,omitempty"`
	SortText      string         `json:"sortText"`
	TextEdit      textEdit       `json:"textEdit"`
}

// messageError is the type of a log message that reports a failure.
const messageError = 1

type logMessageParams struct {
	Type    int    `json:"type"`
	Message string `json:"message"`
}

// The two constant messages, which read better as JSON than as nested types.
const (
	// A change of 2 asks for incremental changes.
	serverCapabilities = `{
		"positionEncoding": "utf-16",
		"textDocumentSync": {"openClose": true, "change": 2, "save": true},
		"hoverProvider": true,
		"definitionProvider": true,
		"documentFormattingProvider": true,
		"completionProvider": {"triggerCharacters": ["<", "/", "@", ".", ":", "&", "\""]}
	}`
	watchRegistration = `{"registrations": [{
		"id": "files",
		"method": "workspace/didChangeWatchedFiles",
		"registerOptions": {"watchers": [{"globPattern": "**/*.{tir,dtd,ent,mod,xml}"}]}
	}]}`
)
