package datafile

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/kindred/kindred/internal/input/format/delimited"
	"github.com/kindred/kindred/internal/input/format/libsvm"
	"github.com/kindred/kindred/internal/input/format/matrixmarket"
	"github.com/kindred/kindred/internal/input/format/numpy"
	"github.com/kindred/kindred/internal/input/format/parquet"
	"github.com/kindred/kindred/internal/input/format/xlsx"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
)

const (
	zipStart     = "PK\x03\x04"
	npyStart     = "\x93NUMPY"
	xlsStart     = "\xd0\xcf\x11\xe0"
	parquetStart = "PAR1\x15" // the fifth byte tells it from a header that starts with the gene PAR1
)

// openFormat unpacks the bytes, and opens the format that the first of them show. A member is one that a zip archive must have.
func openFormat(ctx context.Context, f *tabular.File, in *stream.Stream, member string) error {
	for range stream.MaxPacking + 1 {
		if err := in.Unpack(f.Budget); err != nil {
			return err
		}
		switch {
		case in.StartsWith(zipStart):
			if isFormat, err := openZip(ctx, f, in, member); isFormat || err != nil {
				return err
			}
			member = ""
		case member != "":
			return fmt.Errorf("it is not a zip archive, so it has no file %q", member)
		case in.StartsWith(parquetStart):
			return parquet.Open(f, in)
		case in.StartsWith(npyStart):
			return numpy.OpenNPY(f, in)
		case in.StartsWith(xlsStart):
			return errors.New("this is an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
		default:
			return openTextFormat(f, in)
		}
	}
	return stream.ErrPacking
}

// openZip opens a workbook or an .npz file, and reports that it is one. With any other archive, the bytes go on as its one file of data.
func openZip(ctx context.Context, f *tabular.File, in *stream.Stream, member string) (isFormat bool, err error) {
	data, err := in.RandomAccess(f.Budget)
	if err != nil {
		return false, err
	}
	archive, err := zip.NewReader(data, data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no file is written
		return false, tabular.Damaged(err)
	}
	switch {
	case xlsx.IsOffice(ctx, archive):
		return true, xlsx.Open(ctx, f, archive, data.Size())
	case member == "" && numpy.IsNPZ(stream.MembersOf(archive), isZipPath(f.Path)):
		return true, numpy.OpenNPZ(ctx, f, data)
	}
	path, _ := SplitSheet(f.Path)
	if !isZipPath(path) {
		path = "FILE.zip"
	}
	return false, in.Enter(archive, path, member)
}

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"[^"]*"\s*:`)

func openTextFormat(f *tabular.File, in *stream.Stream) error {
	records, err := lines.NewReader(in, f.Options.Encoding)
	if err != nil {
		return err
	}
	f.Warnings = records.Warnings
	switch start := records.Peek(); {
	case jsonStart.Match(start) && bytes.Contains(start, []byte(`"format_version"`)):
		return errors.New("this is a model file, and not data; a fit needs the rows that it was fitted to, and predict and report take a model as their first argument")
	case jsonStart.Match(start):
		return errors.New("this is JSON, which is not read; save the table as CSV or Parquet")
	case matrixmarket.Is(start):
		return matrixmarket.Open(f, records)
	case libsvm.Is(f.Path, start):
		return libsvm.Open(f, records)
	}
	return delimited.Open(f, records)
}
