package datafile

import (
	"encoding/binary"
	"fmt"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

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
		if frames = frames[4:]; left == 0 {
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
