package stream

import (
	"archive/zip"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/tabular"
)

var (
	// litter matches what operating systems add to an archive.
	litter = regexp.MustCompile(`(?i)(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$|desktop\.ini$|$)`)
	// prose matches the files that describe data.
	prose = regexp.MustCompile(`(?i)(^|/)(readme|licen[cs]e|copying|citation)(\.\w+)?$|\.(md|pdf|html?|docx?|names)$`)
)

// MembersOf returns an archive's files, without what operating systems add.
func MembersOf(archive *zip.Reader) []*zip.File {
	return slices.DeleteFunc(slices.Clone(archive.File), func(m *zip.File) bool { return litter.MatchString(memberName(m)) })
}

// Enter continues with the bytes of one file of the archive at that path.
func (s *Stream) Enter(archive *zip.Reader, archivePath, name string) error {
	member, err := chooseMember(MembersOf(archive), archivePath, name)
	if err != nil {
		return err
	}
	const encrypted, methodBzip2 = 1, 12
	archive.RegisterDecompressor(zip.Deflate, flate.NewReader)
	archive.RegisterDecompressor(methodBzip2, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	stream, err := member.Open()
	switch {
	case member.Flags&encrypted != 0:
		return fmt.Errorf("%q in it has a password; unzip it", member.Name)
	case errors.Is(err, zip.ErrAlgorithm):
		return fmt.Errorf("%q in it is compressed by a method other than deflate and bzip2; unzip it", member.Name)
	case err != nil:
		return tabular.Damaged(err)
	}
	s.replace(stream)
	return nil
}

func memberName(member *zip.File) string { return strings.ReplaceAll(member.Name, `\`, "/") }

// chooseMember returns the file that is named, with or without its folders, or else the only one that may hold data.
func chooseMember(members []*zip.File, archive, named string) (*zip.File, error) {
	if len(members) == 0 {
		return nil, errors.New("the archive has no files")
	}
	tests := []func(name string) bool{
		func(name string) bool { return !prose.MatchString(name) },
		func(string) bool { return true },
	}
	if want := celltext.Clean(named); want != "" {
		tests = []func(string) bool{
			func(name string) bool { return name == want },
			func(name string) bool { return path.Base(name) == want },
		}
	}
	for _, test := range tests {
		found := slices.DeleteFunc(slices.Clone(members), func(m *zip.File) bool { return !test(celltext.Clean(memberName(m))) })
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("the archive has %d files, %s; name one, as in %s#%s", len(found), listMembers(found), archive, memberName(found[0]))
		}
	}
	return nil, fmt.Errorf("the archive has no file %q, only %s", named, listMembers(members))
}

func listMembers(members []*zip.File) string {
	var names []string
	for _, m := range members {
		names = append(names, memberName(m))
	}
	return tabular.QuoteList(names)
}
