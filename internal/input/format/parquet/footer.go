package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// fileFooter is the part of format.FileMetaData that is needed. The library's
// own type requires a value for every key, which the format does not.
type fileFooter struct {
	Schema []format.SchemaElement `thrift:"2,required"`
	Rows   int64                  `thrift:"3,required"`
	Groups []struct {
		Columns []struct {
			Chunk columnChunk `thrift:"3,optional"`
		} `thrift:"1,required"`
		Rows int64 `thrift:"3,required"`
	} `thrift:"4,required"`
	Notes []struct {
		Key   string `thrift:"1,required"`
		Value string `thrift:"2,optional"`
	} `thrift:"5,optional"`
	Encryption thrift.Null[struct{}] `thrift:"8,optional"`
}

var compactThrift = new(thrift.CompactProtocol)

const parquetMagic = "PAR1"

func readFooter(data *io.SectionReader) (*fileFooter, error) {
	var end [8]byte
	_, err := data.ReadAt(end[:], data.Size()-8)
	size := int64(binary.LittleEndian.Uint32(end[:]))
	if err != nil || size > data.Size()-8 || string(end[4:]) != parquetMagic {
		return nil, errors.New("it has no Parquet footer")
	}
	encoded := make([]byte, size)
	if _, err := data.ReadAt(encoded, data.Size()-8-size); err != nil {
		return nil, err
	}
	// A list is allocated at the length that it states. A first pass that keeps no
	// list fails if any is longer than the footer itself.
	var skimmed struct {
		Version int32 `thrift:"1"`
	}
	if err := thrift.NewDecoder(compactThrift.NewReader(bytes.NewReader(encoded))).Decode(&skimmed); err != nil {
		return nil, err
	}
	footer := new(fileFooter)
	return footer, thrift.NewDecoder(compactThrift.NewReaderFromBytes(encoded)).Decode(footer)
}

// leaves returns the elements of the schema that have values, in the order of a row group's chunks.
func (f *fileFooter) leaves() (leaves []format.SchemaElement) {
	for _, element := range f.Schema[1:] {
		if element.Type.Valid && element.NumChildren.V == 0 {
			leaves = append(leaves, element)
		}
	}
	return leaves
}

// openWithFooter ends a file that is held in memory with a footer, and opens it.
func openWithFooter(file []byte, footer *format.FileMetaData) (*parquet.File, error) {
	encoded, err := thrift.Marshal(compactThrift, footer)
	if err != nil {
		return nil, err
	}
	file = append(binary.LittleEndian.AppendUint32(append(file, encoded...), uint32(len(encoded))), parquetMagic...)
	return parquet.OpenFile(bytes.NewReader(file), int64(len(file)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}
