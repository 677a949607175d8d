package parquet

var (
	CompactThrift = compactThrift
	ParquetMagic  = parquetMagic
	ReadFooter    = readFooter
	UnzipPage     = unzipPage
)
