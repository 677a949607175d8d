package datafile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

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
	one := zipOf(t, "d/", "", "d/a.csv.gz", gzipped(t, "y\n1\n"), "__MACOSX/d/._a.csv.gz", "x", "d/.DS_Store", "x", "README.txt", "x")
	two := zipOf(t, "d/a.csv", "y\n1\n", "d/b.csv", "y\n2\n")
	for path, want := range map[string]float64{
		fileOf(t, "data", one): 1, fileOf(t, "two.zip", two) + "#d/a.csv": 1, fileOf(t, "two.zip", two) + "#b.csv": 2,
	} {
		table, err := readPath(t.Context(), path, NewBudget(0, 1))
		require.NoError(t, err)
		assert.Equal(t, []float64{want}, table.Side[0].Values)
	}
	for path, want := range map[string]string{
		fileOf(t, "two.zip", two):                                     "two.zip#d/a.csv",
		fileOf(t, "two.zip", two) + "#c.csv":                          `no file "c.csv", only "d/a.csv", "d/b.csv"`,
		fileOf(t, "no.zip", "y\n1\n") + "#c.csv":                      "it is not a zip archive",
		fileOf(t, "sheet.ods", zipOf(t, "mimetype", "x")):             "not an .xlsx workbook",
		fileOf(t, "bad.zip", strings.Replace(one, "\x1f", "\x1e", 1)): "damaged",
	} {
		_, err := readPath(t.Context(), path, NewBudget(0, 1))
		require.ErrorContains(t, err, want)
	}
	assert.Equal(t, []string{"a", "b", "March"}, []string{Stem("d/a.mtx.gz"), Stem("all.zip#d/b.csv"), Stem("book.xlsx#March")})
}

func zstdOf(t testing.TB, text string) string {
	t.Helper()
	w, err := zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest))
	require.NoError(t, err)
	return string(w.EncodeAll([]byte(text), nil))
}

func TestTruncatedCompressionIsRefused(t *testing.T) {
	file := newScratch(t, "data")
	for _, packed := range []string{written(t, "r-table.bz2"), zstdOf(t, "y,a\n1.5,2\n")} {
		table, err := file.read(t, packed, len(packed))
		require.NoError(t, err)
		assert.Equal(t, 1.5, table.Side[0].Values[0])
		_, err = file.read(t, packed[:len(packed)-1], len(packed))
		require.ErrorContains(t, err, "truncated")
	}
	packed := written(t, "dense.npy.xz")
	for _, size := range []int{12, len(packed) / 2, len(packed) - 1} {
		_, err := file.read(t, packed[:size], size)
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
	packed := written(t, "dense.npy.xz")
	for name, c := range map[string]struct{ content, want string }{
		"4 GiB dictionary":  {withDictionary(packed, 40), "dictionary above the limit"},
		"64 MiB dictionary": {withDictionary(packed, 28), "the limit here is"},
		"later dictionary":  {packed + withDictionary(packed, 40), "dictionary"},
		"zstd window":       {"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "dictionary above the limit"},
		"archive":           {gzipped(t, zipStart) + strings.Repeat(gzipped(t, strings.Repeat("\x00", 1<<16)), 1000), "the limit here is"},
		"blank lines":       {gzipped(t, "y,a\n") + strings.Repeat(gzipped(t, strings.Repeat("\n", 1<<16)), 1000), "more blank lines and comments than the limit"},
		"layers":            {gzipped(t, gzipped(t, gzipped(t, gzipped(t, "y\n1\n")))), "more than 3 times over"},
		"tar":               {gzipped(t, "a.csv"+strings.Repeat("\x00", 252)+"ustar"+strings.Repeat("\x00", 250)), "tar archive"},
	} {
		_, err := readAll(t.Context(), t, c.content, NewBudget(1<<20, 1))
		require.ErrorContains(t, err, c.want, name)
	}
}

// FuzzPacked checks that no damage to an archive or to compression gives a crash, or a large allocation.
func FuzzPacked(f *testing.F) {
	for name := range strings.FieldsSeq("r-table.bz2 dense.npy.xz dense.npy sparse-coo.npz") {
		f.Add(written(f, name))
	}
	f.Add(zipOf(f, "a.csv", textSeeds[0], "README", ""))
	f.Add(zstdOf(f, textSeeds[0]))
	file := newScratch(f, "data")
	f.Fuzz(func(t *testing.T, content string) {
		const unpacked = 1 << 18 // the bytes that the budget may let through
		_, _ = file.read(t, content, unpacked)
	})
}
