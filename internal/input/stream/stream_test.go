package stream_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

func TestSkippableFramesAnywhere(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	frame := func(text string) string { return string(encoder.EncodeAll([]byte(text), nil)) }
	for kind := range uint32(16) {
		skip := func(size uint32) string {
			header := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, 0x184d2a50+kind), size)
			return string(header) + strings.Repeat("\x00", int(size))
		}
		table, err := filetest.ReadAll(t.Context(), t, skip(0)+skip(9000)+frame("y,a\n1,2\n")+skip(4)+frame("3,4\n")+skip(1), tabular.NewBudget(0, 0))
		require.NoError(t, err)
		assert.Equal(t, []float64{2, 4}, table.Values)
		_, err = filetest.ReadAll(t.Context(), t, skip(100)[:50], tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, "truncated")
	}
}

func TestGzip(t *testing.T) {
	text, rows := manyRows("1,%d\n")
	whole := filetest.Gzipped(t, "y,a\n"+text)
	table, err := filetest.ReadAll(t.Context(), t, whole, tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, rows, table.Rows())

	for _, size := range []int{5, 100, len(whole) / 2, len(whole) - 1} {
		_, err := filetest.ReadAll(t.Context(), t, whole[:size], tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, "truncated", "%d bytes", size)
	}
}

// FuzzGzip checks that compression changes nothing, and that damage to it is refused or changes nothing.
func FuzzGzip(f *testing.F) {
	for i, seed := range filetest.TextSeeds {
		f.Add(seed, uint8(i), uint16(9*i), uint8(i))
	}
	file := filetest.NewScratch(f, "data")
	f.Fuzz(func(t *testing.T, text string, repeats uint8, at uint16, flip uint8) {
		text += strings.Repeat(text[strings.IndexByte(text, '\n')+1:], int(repeats))
		if filetest.Expanded(text) > 1<<17 || regexp.MustCompile(`^(\x1f|PK|PAR1|\x{fffd})`).MatchString(text) && !strings.HasPrefix(text, "\xff\xfe") {
			return // the faults of a binary format are told differently in a stream
		}
		packed := []byte(filetest.Gzipped(t, text))
		want, wantErr := file.Read(t, text, len(text))
		got, err := file.Read(t, string(packed), len(text))
		if require.Equal(t, fmt.Sprint(wantErr), fmt.Sprint(err)); err != nil {
			return
		}
		filetest.RequireSameFeatures(t, want, got)

		const magic = 2
		place := magic + int(at)%(len(packed)-magic)
		_, err = file.Read(t, string(packed[:place]), len(text))
		require.ErrorContains(t, err, "truncated")
		packed[place] ^= flip
		if got, err := file.Read(t, string(packed), filetest.Expanded(string(packed))); err == nil {
			filetest.RequireSameFeatures(t, want, got)
		}
	})
}

// zipOf returns an archive of pairs of name and content.
func zipOf(t testing.TB, files ...string) string {
	t.Helper()
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for i := 0; i < len(files); i += 2 {
		member, err := w.CreateHeader(&zip.FileHeader{Name: files[i]})
		require.NoError(t, err)
		_, err = io.WriteString(member, files[i+1])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return data.String()
}

func TestAnArchivesOneFileOfData(t *testing.T) {
	one := zipOf(t, "d/", "", "d/a.csv.gz", filetest.Gzipped(t, "y\n1\n"), "__MACOSX/d/._a.csv.gz", "x", "d/.DS_Store", "x", "README.txt", "x")
	two := zipOf(t, "d/a.csv", "y\n1\n", "d/b.csv", "y\n2\n")
	for path, want := range map[string]float64{
		filetest.FileOf(t, "data", one): 1, filetest.FileOf(t, "two.zip", two) + "#d/a.csv": 1, filetest.FileOf(t, "two.zip", two) + "#b.csv": 2,
	} {
		table, err := filetest.ReadPath(t.Context(), path, tabular.NewBudget(0, 1))
		require.NoError(t, err)
		assert.Equal(t, []float64{want}, table.Side[0].Values)
	}
	for path, want := range map[string]string{
		filetest.FileOf(t, "two.zip", two):                                     "two.zip#d/a.csv",
		filetest.FileOf(t, "two.zip", two) + "#c.csv":                          `no file "c.csv", only "d/a.csv", "d/b.csv"`,
		filetest.FileOf(t, "no.zip", "y\n1\n") + "#c.csv":                      "it is not a zip archive",
		filetest.FileOf(t, "sheet.ods", zipOf(t, "mimetype", "x")):             "not an .xlsx workbook",
		filetest.FileOf(t, "bad.zip", strings.Replace(one, "\x1f", "\x1e", 1)): "damaged",
	} {
		_, err := filetest.ReadPath(t.Context(), path, tabular.NewBudget(0, 1))
		require.ErrorContains(t, err, want)
	}
	assert.Equal(t, []string{"a", "b", "March"}, []string{datafile.Stem("d/a.mtx.gz"), datafile.Stem("all.zip#d/b.csv"), datafile.Stem("book.xlsx#March")})
}

func zstdOf(t testing.TB, text string) string {
	t.Helper()
	w, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	require.NoError(t, err)
	return string(w.EncodeAll([]byte(text), nil))
}

func TestTruncatedCompressionIsRefused(t *testing.T) {
	file := filetest.NewScratch(t, "data")
	for _, packed := range []string{filetest.Written(t, "r-table.bz2"), zstdOf(t, "y,a\n1.5,2\n")} {
		table, err := file.Read(t, packed, len(packed))
		require.NoError(t, err)
		assert.Equal(t, 1.5, table.Side[0].Values[0])
		_, err = file.Read(t, packed[:len(packed)-1], len(packed))
		require.ErrorContains(t, err, "truncated")
	}
	packed := filetest.Written(t, "dense.npy.xz")
	for _, size := range []int{12, len(packed) / 2, len(packed) - 1} {
		_, err := file.Read(t, packed[:size], size)
		require.ErrorContains(t, err, "truncated")
	}
}

// withDictionary returns an xz file whose one block asks for the dictionary with that code.
func withDictionary(packed string, code byte) string {
	data := []byte(packed)
	header := data[12 : 12+4*int(data[12])]
	header[bytes.Index(header, []byte{0x21, 1})+2] = code
	binary.LittleEndian.PutUint32(data[12+len(header):], crc32.ChecksumIEEE(header))
	return string(data)
}

func TestUnpackingIsBounded(t *testing.T) {
	packed := filetest.Written(t, "dense.npy.xz")
	for name, c := range map[string]struct{ content, want string }{
		"4 GiB dictionary":  {withDictionary(packed, 40), "dictionary above the limit"},
		"64 MiB dictionary": {withDictionary(packed, 28), "the limit here is"},
		"later dictionary":  {packed + withDictionary(packed, 40), "dictionary"},
		"zstd window":       {"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "dictionary above the limit"},
		"archive":           {filetest.Gzipped(t, "PK\x03\x04") + strings.Repeat(filetest.Gzipped(t, strings.Repeat("\x00", 1<<16)), 1000), "the limit here is"},
		"blank lines":       {filetest.Gzipped(t, "y,a\n") + strings.Repeat(filetest.Gzipped(t, strings.Repeat("\n", 1<<16)), 1000), "more blank lines and comments than the limit"},
		"layers":            {filetest.Gzipped(t, filetest.Gzipped(t, filetest.Gzipped(t, filetest.Gzipped(t, "y\n1\n")))), "more than 3 times over"},
		"tar":               {filetest.Gzipped(t, "a.csv"+strings.Repeat("\x00", 252)+"ustar"+strings.Repeat("\x00", 250)), "tar archive"},
	} {
		_, err := filetest.ReadAll(t.Context(), t, c.content, tabular.NewBudget(1<<20, 1))
		require.ErrorContains(t, err, c.want, name)
	}
}

// FuzzPacked checks that no damage to an archive or to compression gives a crash, or a large allocation.
func FuzzPacked(f *testing.F) {
	for name := range strings.FieldsSeq("r-table.bz2 dense.npy.xz dense.npy sparse-coo.npz") {
		f.Add(filetest.Written(f, name))
	}
	f.Add(zipOf(f, "a.csv", filetest.TextSeeds[0], "README", ""))
	f.Add(zstdOf(f, filetest.TextSeeds[0]))
	file := filetest.NewScratch(f, "data")
	f.Fuzz(func(t *testing.T, content string) {
		const unpacked = 1 << 18 // the bytes that the budget may let through
		_, _ = file.Read(t, content, unpacked)
	})
}

// manyRows returns enough rows for several batches. Row i, from 1, has the value i.
func manyRows(format string) (string, int) {
	const rows = 60_000
	var text strings.Builder
	for i := 1; i <= rows; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String(), rows
}
