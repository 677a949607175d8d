package datafile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unsafe"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// scanNumber reads a plain number with the given decimal mark from the start of
// text, correctly rounded. It returns the bytes used: none if there is no number.
func scanNumber(text []byte, mark byte) (value float64, used int) {
	at, sign := 0, 1.0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		at = 1
		if text[0] == '-' {
			sign = -1
		}
	}
	mantissa, end := scanDigits(text, at, 0)
	digits, decimals := end-at, 0
	if end < len(text) && text[end] == mark {
		at = end + 1
		mantissa, end = scanDigits(text, at, mantissa)
		decimals = end - at
	}
	digits += decimals
	if digits == 0 {
		return 0, 0
	}
	if end+1 < len(text) && text[end]|0x20 == 'e' {
		end++
		if text[end] == '-' || text[end] == '+' {
			end++
		}
		_, end = scanDigits(text, end, 0)
	} else if digits < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		return sign * float64(mantissa) / powersOfTen[decimals], end
	}

	number := unsafe.String(&text[0], end)
	if mark != '.' {
		number = strings.Replace(number, string(mark), ".", 1)
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, 0
	}
	return value, end
}

// scanDigits appends the digits at text[at:] to n, and returns where they end.
func scanDigits(text []byte, at int, n int64) (int64, int) {
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		n = 10*n + int64(text[at]-'0')
	}
	return n, at
}

// words gives the values of the cells, in lower case, that stand for a number or
// for a missing one.
var words = func() map[string]float64 {
	values := map[string]float64{
		"true": 1, "false": 0,
		"inf": math.Inf(1), "+inf": math.Inf(1), "infinity": math.Inf(1), "-inf": math.Inf(-1), "-infinity": math.Inf(-1),
	}
	for _, code := range usualCodes[Facts] {
		values[code] = math.NaN()
	}
	return values
}()

// parseCell returns the value of a whole cell, which is NaN if it is missing or
// is not a number, and reports the latter as false.
func parseCell(cell []byte, mark byte) (float64, bool) {
	if value, used := scanNumber(cell, mark); used > 0 && used == len(cell) {
		return value, true
	}
	if value, ok := words[string(cell)]; ok {
		return value, true
	}
	const minusSign = "\u2212"
	text := strings.Replace(strings.ToLower(CleanText(string(cell))), minusSign, "-", 1)
	if value, ok := words[text]; ok {
		return value, true
	}
	if value, used := scanNumber([]byte(text), mark); used == len(text) {
		return value, true
	}
	return math.NaN(), false
}

// parseValue is parseCell for a cell that must have a value. It leaves T and F for codeBody to settle.
func parseValue(cell []byte, mark byte) (float64, error) {
	if value, ok := letters[string(cell)]; ok {
		return value, nil
	}
	if value, ok := parseCell(cell, mark); ok {
		return value, nil
	}
	if value, ok := letters[CleanText(string(cell))]; ok {
		return value, nil
	}
	return 0, cellError(cell, mark)
}

// add appends a cell to a side column.
func (c *Column) add(cell []byte, side Side, mark byte) error {
	value, ok := parseCell(cell, mark)
	c.Values = append(c.Values, value)
	if !ok && c.Doubt == "" {
		c.Doubt = encodingDoubt(cell)
	}
	switch {
	case side.Verbatim:
		c.Text = append(c.Text, decode(string(cell)))
	case side.Text:
		c.Text = append(c.Text, CleanText(string(cell)))
	case !ok:
		var err error
		if c.Values[len(c.Values)-1], err = side.na.parse(cell, mark); err != nil {
			return errors.New(AdviseNA(err).Error()) // this is no TextError, whose other remedies are for features
		}
	}
	return nil
}

var (
	// punctuated matches what is meant as a number, but has marks in it.
	punctuated = regexp.MustCompile(`^[-+]?\d*([.,]\d+|[ '’]\d{3})+([eE][-+]?\d+)?$`)
	// sheetError matches what a spreadsheet shows for a formula that failed.
	sheetError = regexp.MustCompile(`^#(DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|SPILL!|CALC!)$`)
	// maybeThousands matches a number whose one mark may be a thousands separator.
	maybeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// cellError says why parseCell refused a cell.
func cellError(cell []byte, mark byte) error {
	text := CleanText(string(cell))
	if sheetError.MatchString(text) {
		return fmt.Errorf("%s is a spreadsheet's error; correct the cell, or name it with --na and use --missing", text)
	}
	if punctuated.MatchString(text) {
		return fmt.Errorf("%.40q is not a number with the decimal mark %q: save the file without thousands separators, or set a CSV file's mark with --decimal",
			text, string(mark))
	}
	return &TextError{Cell: text}
}
