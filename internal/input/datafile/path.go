package datafile

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/stream"
)

func displayName(path string) string {
	if path == stream.Stdin {
		return "standard input"
	}
	return path
}

var sheetPath = regexp.MustCompile(`(?i)^(.+?\.(?:xls[xm]|zip))#(.+)$`)

// SplitSheet splits a path of the form "book.xlsx#sheet" or "archive.zip#member". Any other path,
// and one that names a file as it stands, has no sheet.
func SplitSheet(path string) (file, sheet string) {
	if match := sheetPath.FindStringSubmatch(path); match != nil {
		if _, err := os.Stat(path); err != nil {
			return match[1], match[2]
		}
	}
	return path, ""
}

func isZipPath(path string) bool { return strings.EqualFold(filepath.Ext(path), ".zip") }

var extension = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|txt|dat|svm|libsvm|svmlight|np[yz]|mtx|xls[xm]|parquet|pq))?` + stream.PackedExtension)

// Stem returns the name that a path gives its data: that of the sheet, or of the file without its extensions.
func Stem(path string) string {
	switch file, part := SplitSheet(path); {
	case path == stream.Stdin:
		return "stdin"
	case part != "" && !isZipPath(file):
		return celltext.Clean(part)
	default:
		return celltext.Clean(extension.ReplaceAllString(filepath.Base(cmp.Or(part, file)), ""))
	}
}

// Identity tells whether paths lead to the same data.
type Identity struct {
	file  os.FileInfo // nil if there is none
	sheet string
}

// Identify returns a path's identity, given the sheet for a path that names none.
func Identify(path, sheet string) Identity {
	path, own := SplitSheet(path)
	if own != "" || isZipPath(path) {
		sheet = own
	}
	// Opening the file reports any error.
	info, _ := os.Stat(path)
	if path == stream.Stdin {
		info, _ = os.Stdin.Stat()
	}
	return Identity{info, celltext.Clean(sheet)}
}

// Overlaps reports whether both are one file, and not two different sheets of it.
func (a Identity) Overlaps(b Identity) bool {
	return os.SameFile(a.file, b.file) && (a.sheet == "" || b.sheet == "" || strings.EqualFold(a.sheet, b.sheet))
}
