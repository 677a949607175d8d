package parquet

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zstd"
	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var errPageSize = errors.New("a page is not of the size that its header or the footer says")

// columnChunk locates the pages of one column in one row group.
type columnChunk struct {
	Codec      format.CompressionCodec `thrift:"4,required"`
	Unzipped   int64                   `thrift:"6,required"`
	Stored     int64                   `thrift:"7,required"`
	Data       int64                   `thrift:"9,required"`
	Dictionary int64                   `thrift:"11,optional"`
}

// open returns the values of a chunk that has that many rows.
func (c columnChunk) open(data *io.SectionReader, leaf format.SchemaElement, rows int64) (parquet.ColumnChunk, error) {
	start := c.Data
	if c.Dictionary > 0 && c.Dictionary < start {
		start = c.Dictionary
	}
	if c.Stored < 0 || c.Stored > data.Size() {
		return nil, errPageSize
	}
	stored := make([]byte, c.Stored)
	if _, err := data.ReadAt(stored, start); err != nil {
		return nil, err
	}
	plain, err := c.appendPages([]byte(parquetMagic), stored, leaf, rows)
	if err != nil {
		return nil, err
	}
	size := int64(len(plain) - len(parquetMagic))
	file, err := openWithFooter(plain, &format.FileMetaData{
		Schema:  []format.SchemaElement{{NumChildren: thrift.Null[int32]{V: 1, Valid: true}}, leaf},
		NumRows: rows,
		RowGroups: []format.RowGroup{{NumRows: rows, Columns: []format.ColumnChunk{{MetaData: format.ColumnMetaData{
			Type: leaf.Type.V, PathInSchema: []string{leaf.Name}, NumValues: rows,
			DataPageOffset: int64(len(parquetMagic)), TotalCompressedSize: size, TotalUncompressedSize: size,
		}}}}},
	})
	if err != nil {
		return nil, err
	}
	return file.RowGroups()[0].ColumnChunks()[0], nil
}

// appendPages appends the stored pages to plain, decompressed.
func (c columnChunk) appendPages(plain, stored []byte, leaf format.SchemaElement, rows int64) ([]byte, error) {
	var body []byte
	room := 2 * min(c.Unzipped, math.MaxInt64/4) // not exact, since a writer may leave the dictionary out of the sum
	for len(stored) > 0 {
		var h format.PageHeader
		in := compactThrift.NewReaderFromBytes(stored)
		if err := thrift.NewDecoder(in).Decode(&h); err != nil {
			return nil, err
		}
		stored = stored[in.BytesRead():]
		v2, size := h.DataPageHeaderV2.V, int64(h.UncompressedPageSize)
		levels := int64(v2.DefinitionLevelsByteLength) + int64(v2.RepetitionLevelsByteLength) // never compressed
		rows -= int64(max(h.DataPageHeader.V.NumValues, v2.NumValues, 0))
		room -= size
		if rows < 0 || room < 0 || levels < 0 || levels > min(size, int64(h.CompressedPageSize)) ||
			int(h.CompressedPageSize) > len(stored) || int64(h.DictionaryPageHeader.V.NumValues) > 8*size {
			return nil, errPageSize
		}
		page := stored[:h.CompressedPageSize]
		stored = stored[len(page):]
		if h.CRC != 0 && uint32(h.CRC) != crc32.ChecksumIEEE(page) {
			return nil, errors.New("a page's checksum is wrong")
		}
		codec := c.Codec
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			codec = format.Uncompressed
		}
		body = slices.Grow(body[:0], int(size))[:size]
		copy(body, page[:levels])
		if err := unzipPage(codec, body[levels:], page[levels:]); err != nil {
			return nil, err
		}
		var err error
		if body, err = simplifyValues(&h, body, leaf); err != nil {
			return nil, err
		}
		h.CRC, h.CompressedPageSize, h.UncompressedPageSize = 0, int32(len(body)), int32(len(body))
		header, err := thrift.Marshal(compactThrift, &h)
		if err != nil {
			return nil, err
		}
		plain = append(append(plain, header...), body...)
	}
	return plain, nil
}

// pageValues returns a page's encoding, where its values start, and how many of them are not null.
func pageValues(h *format.PageHeader, body []byte, leaf format.SchemaElement) (encoding *format.Encoding, start, count int, err error) {
	v1, v2 := &h.DataPageHeader.V, &h.DataPageHeaderV2.V
	switch {
	case h.Type == format.DataPageV2:
		return &v2.Encoding, int(v2.DefinitionLevelsByteLength + v2.RepetitionLevelsByteLength), int(v2.NumValues - v2.NumNulls), nil
	case h.Type != format.DataPage:
		return new(format.Plain), 0, int(h.DictionaryPageHeader.V.NumValues), nil
	case leaf.RepetitionType.V != format.Optional:
		return &v1.Encoding, 0, int(v1.NumValues), nil
	case len(body) < 4 || int64(binary.LittleEndian.Uint32(body)) > int64(len(body)-4) || v1.NumValues < 0:
		return nil, 0, 0, errPageSize
	}
	start = 4 + int(binary.LittleEndian.Uint32(body))
	defined, err := (&rle.Encoding{BitWidth: 1}).DecodeLevels(nil, body[4:start])
	return &v1.Encoding, start, bytes.Count(defined[:min(len(defined), int(v1.NumValues))], []byte{1}), err
}

// simplifyValues gives the plain encoding to the values that the library would refuse: none at
// all, and the deltas of 32-bit integers, which some writers take in 64 bits. It refuses plain
// values that are too few, which the library would fill up with stale memory.
func simplifyValues(h *format.PageHeader, body []byte, leaf format.SchemaElement) ([]byte, error) {
	encoding, start, count, err := pageValues(h, body, leaf)
	switch {
	case err != nil:
		return nil, err
	case count == 0:
		*encoding, body = format.Plain, body[:start]
	case *encoding == format.DeltaBinaryPacked && leaf.Type.V == format.Int32:
		values, err := parquet.DeltaBinaryPacked.DecodeInt64(nil, body[start:])
		if err != nil {
			return nil, err
		}
		*encoding, body = format.Plain, body[:start]
		for _, value := range values {
			body = binary.LittleEndian.AppendUint32(body, uint32(value))
		}
	}
	bits := cmp.Or(plainBits[leaf.Type.V], 8*int64(leaf.TypeLength.V))
	if *encoding == format.Plain && 8*int64(len(body)-start) < bits*int64(count) {
		return nil, errPageSize
	}
	return body, nil
}

// plainBits has the least size of a value in the plain encoding.
var plainBits = map[format.Type]int64{
	format.Boolean: 1, format.Int32: 32, format.Float: 32, format.ByteArray: 32, format.Int64: 64, format.Double: 64, format.Int96: 96,
}

// checkCodec refuses a codec that unzipPage lacks.
func checkCodec(codec format.CompressionCodec) error {
	if codec == format.LZO || codec < 0 || codec > format.Lz4Raw {
		return fmt.Errorf("its compression (%v) is not supported; write the file with snappy, gzip or zstd", codec)
	}
	return nil
}

// unzipPage decompresses a block that must fill page exactly, so that no stale byte is taken for data.
func unzipPage(codec format.CompressionCodec, page, block []byte) error {
	switch {
	case len(page) == 0: // writers differ on whether they compress nothing
		return nil
	case codec == format.Lz4 || codec == format.Lz4Raw:
		// Under the older name, Hadoop writes frames and others write one bare block.
		if codec == format.Lz4 && unzipHadoopLZ4(page, block) {
			return nil
		}
		if n, err := lz4.UncompressBlock(block, page); err != nil || n != len(page) {
			return errPageSize
		}
		return nil
	case statedSize(codec, block) > uint64(len(page)):
		return errPageSize
	}
	unzipped, err := parquet.LookupCompressionCodec(codec).Decode(page[:0], block)
	if err == nil && len(unzipped) != len(page) {
		return errPageSize
	}
	copy(page, unzipped)
	return err
}

// statedSize returns the memory that a block makes its decoder ask for at once, or 0.
func statedSize(codec format.CompressionCodec, block []byte) (size uint64) {
	var frame zstd.Header
	if codec == format.Snappy {
		size, _ = binary.Uvarint(block)
	} else if codec == format.Zstd && frame.Decode(block) == nil {
		size = frame.FrameContentSize
	}
	return size
}

// unzipHadoopLZ4 reports whether frames are in Hadoop's layout and fill page. A frame is its
// decompressed size and then blocks, each after its own size.
func unzipHadoopLZ4(page, frames []byte) bool {
	for left := 0; len(frames) >= 4; { // left is what the frame still has to give
		size := int(binary.BigEndian.Uint32(frames))
		frames = frames[4:]
		if left == 0 {
			left = size
			continue
		}
		if size < 0 || size > len(frames) || left < 0 || left > len(page) {
			return false
		}
		n, err := lz4.UncompressBlock(frames[:size], page[:left])
		if err != nil {
			return false
		}
		page, frames, left = page[n:], frames[size:], left-n
	}
	return len(page) == 0 && len(frames) == 0
}
