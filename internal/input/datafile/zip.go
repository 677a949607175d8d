package datafile

import (
	"archive/zip"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
)

var (
	// litter matches what operating systems add to an archive.
	litter = regexp.MustCompile(`(?i)(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$|$)`)
	// prose matches the files that describe data.
	prose = regexp.MustCompile(`(?i)(^|/)(readme|licen[cs]e|copying|citation)(\.\w+)?$|\.(md|pdf|html?|docx?|names)$`)
)

// openZip opens a workbook or an .npz file, and reports that it is one. Of any other archive, it
// makes the one file of data the source.
func (f *File) openZip(ctx context.Context, raw io.Reader) (isFormat bool, err error) {
	data, err := f.source.randomAccess(raw, f.budget)
	if err != nil {
		return false, err
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no file is written
		return false, readFailure(err)
	}
	parts := partsOf(archive)
	if f.Workbook = parts.main(context.WithoutCancel(ctx)) != ""; f.Workbook {
		return true, f.openXLSX(ctx, data, archive)
	}
	if parts["/mimetype"] != nil || parts["/[content_types].xml"] != nil {
		return false, errors.New("this is an office document, but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	members := slices.DeleteFunc(slices.Clone(archive.File), func(m *zip.File) bool { return litter.MatchString(memberName(m)) })
	if f.member == "" && isNPZ(members, isZipPath(f.Path)) {
		return true, f.openNPZ(ctx, data)
	}
	member, err := f.chooseMember(members)
	if err != nil {
		return false, err
	}
	const encrypted, methodBzip2 = 1, 12
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	archive.RegisterDecompressor(methodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	stream, err := member.Open()
	switch {
	case member.Flags&encrypted != 0:
		return false, fmt.Errorf("%q in it has a password; unzip it", member.Name)
	case errors.Is(err, zip.ErrAlgorithm):
		return false, fmt.Errorf("%q in it is compressed by a method other than deflate and bzip2; unzip it", member.Name)
	case err != nil:
		return false, readFailure(err)
	}
	f.member = ""
	f.source.replace(stream)
	return false, nil
}

func memberName(member *zip.File) string { return strings.ReplaceAll(member.Name, `\`, "/") }

// isNPZ reports whether an archive's arrays belong together. Those of a file named .zip do so only if one is X.
func isNPZ(members []*zip.File, namedZip bool) bool {
	arrays := 0
	for _, m := range members {
		if strings.EqualFold(m.Name, "X.npy") || m.Name == "format.npy" {
			return true
		}
		if strings.HasSuffix(m.Name, ".npy") {
			arrays++
		}
	}
	return arrays > 1 && arrays == len(members) && !namedZip
}

// chooseMember returns the file that the path names, with or without its folders, or else the only one that may hold data.
func (f *File) chooseMember(members []*zip.File) (*zip.File, error) {
	if len(members) == 0 {
		return nil, errors.New("the archive has no files")
	}
	tests := []func(name string) bool{
		func(name string) bool { return !prose.MatchString(name) },
		func(string) bool { return true },
	}
	if want := CleanText(f.member); want != "" {
		tests = []func(string) bool{
			func(name string) bool { return name == want },
			func(name string) bool { return path.Base(name) == want },
		}
	}
	for _, test := range tests {
		found := slices.DeleteFunc(slices.Clone(members), func(m *zip.File) bool { return !test(CleanText(memberName(m))) })
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			archive, _ := SplitSheet(f.Path)
			if !isZipPath(archive) {
				archive = "FILE.zip"
			}
			return nil, fmt.Errorf("the archive has %d files, %s; name one, as in %s#%s", len(found), listMembers(found), archive, memberName(found[0]))
		}
	}
	return nil, fmt.Errorf("the archive has no file %q, only %s", f.member, listMembers(members))
}

func listMembers(members []*zip.File) string {
	var names []string
	for _, m := range members {
		names = append(names, memberName(m))
	}
	return QuoteList(names)
}
