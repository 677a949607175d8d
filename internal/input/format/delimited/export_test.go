package delimited

var (
	Delimiters = delimiters
	IsSpaced   = isSpaced
)
