package xlsx

var (
	FormatOf    = formatOf
	PlainNumber = plainNumber
)
