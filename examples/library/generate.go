package library

//go:generate go run github.com/xmltir/xmltir/cmd/xmltir types --lang go library.dtd -o library.go
