package celltext

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unsafe"

	"github.com/kindred/kindred/internal/sys/setting"
)

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ScanNumber reads a plain number with the given decimal mark from the start of
// text, correctly rounded. It returns the bytes used: none if there is no number.
func ScanNumber(text []byte, mark byte) (value float64, used int) {
	at, sign := 0, 1.0
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		at = 1
		if text[0] == '-' {
			sign = -1
		}
	}
	mantissa, end := ScanDigits(text, at, 0)
	digits, decimals := end-at, 0
	if end < len(text) && text[end] == mark {
		at = end + 1
		mantissa, end = ScanDigits(text, at, mantissa)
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
		_, end = ScanDigits(text, end, 0)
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

// ScanDigits appends the digits at text[at:] to n, and returns where they end.
func ScanDigits(text []byte, at int, n int64) (int64, int) {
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

// Parse returns the value of a whole cell, which is NaN if it is missing or
// is not a number, and reports the latter as false.
func Parse(cell []byte, mark byte) (float64, bool) {
	if value, used := ScanNumber(cell, mark); used > 0 && used == len(cell) {
		return value, true
	}
	if value, ok := words[string(cell)]; ok {
		return value, true
	}
	const minusSign = "\u2212"
	text := strings.Replace(strings.ToLower(Clean(string(cell))), minusSign, "-", 1)
	if value, ok := words[text]; ok {
		return value, true
	}
	if value, used := ScanNumber([]byte(text), mark); used == len(text) {
		return value, true
	}
	return math.NaN(), false
}

// parseValue is parseCell for a cell that must have a value. It leaves T and F for SettleLetters.
func parseValue(cell []byte, mark byte) (float64, error) {
	if value, ok := letters[string(cell)]; ok {
		return value, nil
	}
	if value, ok := Parse(cell, mark); ok {
		return value, nil
	}
	if value, ok := letters[Clean(string(cell))]; ok {
		return value, nil
	}
	return 0, cellError(cell, mark)
}

var (
	// punctuated matches what is meant as a number, but has marks in it.
	punctuated = regexp.MustCompile(`^[-+]?\d*([.,]\d+|[ '’]\d{3})+([eE][-+]?\d+)?$`)
	// sheetError matches what a spreadsheet shows for a formula that failed.
	sheetError = regexp.MustCompile(`^#(DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?|SPILL!|CALC!)$`)
	// MaybeThousands matches a number whose one mark may be a thousands separator.
	MaybeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
)

// cellError says why parseCell refused a cell.
func cellError(cell []byte, mark byte) error {
	text := Clean(string(cell))
	if sheetError.MatchString(text) {
		return setting.Errorf("%s is a spreadsheet's error; correct the cell, or name it with {na} and use {missing}", text)
	}
	if punctuated.MatchString(text) {
		return setting.Errorf("%.40q is not a number with the decimal mark %q: save the file without thousands separators[, or set a CSV file's mark with {decimal}]",
			text, string(mark))
	}
	return &TextError{Cell: text}
}

// TextError is the cause of an Error at a feature's cell that is not a number.
type TextError struct{ Cell string }

// Error quotes the start of the cell.
func (e *TextError) Error() string { return fmt.Sprintf("%.40q is not a number", e.Cell) }

// AdviseNA adds to an error about a cell that is not a number the remedy that suits any column.
func AdviseNA(err error) error {
	if text := new(TextError); errors.As(err, &text) {
		return setting.Errorf("%w; if it means a missing value, name it with {na}", err)
	}
	return err
}

// IsNumber reports whether a cell is a plain number with that decimal mark.
func IsNumber(cell []byte, mark byte) bool {
	cell = bytes.TrimSpace(cell)
	_, used := ScanNumber(cell, mark)
	return used > 0 && used == len(cell)
}

// IsEitherNumber reports whether a cell is a plain number with a decimal point or comma.
func IsEitherNumber(cell []byte) bool { return IsNumber(cell, '.') || IsNumber(cell, ',') }
