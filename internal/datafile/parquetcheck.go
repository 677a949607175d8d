package datafile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// The library allocates whatever sizes a file states, and running out of memory cannot be
// recovered from. So the sizes are compared with each other and with the file beforehand.

var errPageSize = errors.New("a page is not of the size that its header or the footer says")

// checkFooter passes over the footer, which fails if any list in it is longer than the footer itself.
func checkFooter(data *io.SectionReader) error {
	var end [8]byte
	_, err := data.ReadAt(end[:], data.Size()-8)
	size := int64(binary.LittleEndian.Uint32(end[:]))
	if err != nil || size > data.Size()-8 {
		return errors.New("it has no Parquet footer")
	}
	var footer struct {
		Version int32 `thrift:"1"`
	}
	in := bufio.NewReader(io.NewSectionReader(data, data.Size()-8-size, size))
	return thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(in)).Decode(&footer)
}

// pageHeader is format.PageHeader with only its sizes.
type pageHeader struct {
	Unzipped   int32      `thrift:"2,required"`
	Stored     int32      `thrift:"3,required"`
	Data       pageCounts `thrift:"5,optional"`
	Dictionary pageCounts `thrift:"7,optional"`
	DataV2     struct {
		Values      int32             `thrift:"1"`
		Definitions int32             `thrift:"5"` // bytes of levels, which are never compressed
		Repetitions int32             `thrift:"6"`
		Compressed  thrift.Null[bool] `thrift:"7,optional"`
	} `thrift:"8,optional"`
}

type pageCounts struct {
	Values int32 `thrift:"1"`
}

// checkPages checks the pages of a column's chunk, which has that many rows.
func checkPages(data *io.SectionReader, chunk *format.ColumnMetaData, rows int64) error {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}
	in := bufio.NewReader(io.NewSectionReader(data, start, chunk.TotalCompressedSize))
	decoder := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(in))
	var page []byte
	for {
		if _, err := in.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		var h pageHeader
		if err := decoder.Decode(&h); err != nil {
			return err
		}
		levels := int64(h.DataV2.Definitions) + int64(h.DataV2.Repetitions)
		rows -= int64(max(h.Data.Values, h.DataV2.Values, 0))
		if rows < 0 || levels < 0 || levels > int64(min(h.Stored, h.Unzipped)) || int64(h.Stored) > data.Size() ||
			int64(h.Unzipped) > chunk.TotalUncompressedSize || int64(h.Dictionary.Values) > 8*int64(h.Unzipped) {
			return errPageSize
		}
		page = slices.Grow(page[:0], int(h.Stored))[:h.Stored]
		if _, err := io.ReadFull(in, page); err != nil {
			return errPageSize
		}
		isPlain := h.DataV2.Compressed.Valid && !h.DataV2.Compressed.V
		if !isPlain && !unzipsWithin(chunk.Codec, page[levels:], int(h.Unzipped)) {
			return errPageSize
		}
	}
}

// unzipsWithin reports false for a block whose decoder would ask for more than size bytes at once.
func unzipsWithin(codec format.CompressionCodec, block []byte, size int) bool {
	switch codec {
	case format.Snappy:
		stated, _ := binary.Uvarint(block)
		return stated <= uint64(size)
	case format.Zstd:
		var frame zstd.Header
		return frame.Decode(block) != nil || frame.FrameContentSize <= uint64(size)
	case format.Lz4Raw:
		// On any fault the library doubles its buffer and tries again, without end.
		const slack = 64
		_, length, err := new(s2.LZ4Converter).ConvertBlock(make([]byte, 0, 2*len(block)+slack), block)
		return err == nil && length <= size
	}
	return true
}
