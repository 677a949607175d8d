package parquet

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/sys/setting"
)

// valueKind converts the values of one Parquet type that are not null.
type valueKind struct {
	spell  func(parquet.Value) string  // as a CSV file would have it
	number func(parquet.Value) float64 // nil if the spelling is to be parsed
}

func (k valueKind) text(value parquet.Value) string {
	if value.IsNull() {
		return ""
	}
	return k.spell(value)
}

func (k valueKind) feature(value parquet.Value, na celltext.NA) (float64, error) {
	if k.number != nil && !value.IsNull() {
		return k.number(value), nil
	}
	return na.Parse([]byte(k.text(value)), '.')
}

// kindOf goes by a column's logical type first, because dates and decimals are stored as integers.
func kindOf(column *parquet.Column, notes writerNotes) (valueKind, error) {
	if !column.Leaf() || column.Repeated() {
		return valueKind{}, setting.Error("it holds lists or records; leave it out[ with {ignore}]")
	}
	const widest = 32 // bytes of a decimal; a page's buffer is this times its rows
	if column.Type().Kind() == parquet.FixedLenByteArray && column.Type().Length() > widest {
		return valueKind{}, errBinary
	}
	var logical format.LogicalTypeValue
	if annotation := column.Type().LogicalType(); annotation != nil {
		logical = annotation.Value
	}
	switch logical := logical.(type) {
	case *format.NullType: // as Arrow writes a column that is missing throughout
		return valueKind{spell: func(parquet.Value) string { return "" }}, nil
	case *format.DecimalType:
		return valueKind{spell: func(v parquet.Value) string { return decimalText(v, int(logical.Scale)) }}, nil
	case *format.DateType:
		return valueKind{spell: func(v parquet.Value) string {
			return celltext.DateText(time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())))
		}}, nil
	case *format.TimestampType:
		return valueKind{spell: func(v parquet.Value) string { return celltext.DateText(instant(v, logical.Unit)) }}, nil
	case *format.TimeType: // fastparquet stores durations so
		return durationKind(logical.Unit.Value.Duration()), nil
	case *format.UUIDType:
		return valueKind{spell: func(v parquet.Value) string {
			b := v.ByteArray()
			return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}}, nil
	case *format.IntType:
		if !logical.IsSigned {
			return valueKind{
				spell:  func(v parquet.Value) string { return strconv.FormatUint(unsigned(v), 10) },
				number: func(v parquet.Value) float64 { return float64(unsigned(v)) },
			}, nil
		}
	}
	stored := column.Type().Kind()
	if kind, ok := notes.kinds[column.Name()]; ok && (stored == parquet.Int32 || stored == parquet.Int64) {
		return kind, nil
	}
	if kind, ok := plainKinds[stored]; ok {
		return kind, nil
	}
	return valueKind{}, errBinary
}

var errBinary = setting.Error("it holds half-precision, interval or binary values; save it as float32, or leave it out[ with {ignore}]")

func durationKind(unit time.Duration) valueKind {
	return valueKind{spell: func(v parquet.Value) string { return celltext.DurationText(signed(v), unit) }}
}

// countKind is for counts of calendar units, which have no one length.
func countKind(units string) valueKind {
	return valueKind{spell: func(v parquet.Value) string { return fmt.Sprint(signed(v), " ", units) }}
}

// plainKinds has the types that mean what they store.
var plainKinds = map[parquet.Kind]valueKind{
	parquet.Boolean: {spell: func(v parquet.Value) string { return strings.ToUpper(strconv.FormatBool(v.Boolean())) }},
	parquet.Int32:   integerKind,
	parquet.Int64:   integerKind,
	parquet.Float: {
		spell:  func(v parquet.Value) string { return strconv.FormatFloat(float64(v.Float()), 'f', -1, 32) },
		number: func(v parquet.Value) float64 { return float64(v.Float()) },
	},
	parquet.Double: {
		spell:  func(v parquet.Value) string { return strconv.FormatFloat(v.Double(), 'f', -1, 64) },
		number: parquet.Value.Double,
	},
	parquet.ByteArray: {spell: func(v parquet.Value) string { return string(v.ByteArray()) }},
	parquet.Int96: {spell: func(v parquet.Value) string { // Spark's timestamps: nanoseconds, and a Julian day
		const unixEpoch = 2_440_588
		words := v.Int96()
		return celltext.DateText(time.Unix(0, int64(words[1])<<32|int64(words[0])).UTC().AddDate(0, 0, int(words[2])-unixEpoch))
	}},
}

var integerKind = valueKind{
	spell:  func(v parquet.Value) string { return strconv.FormatInt(signed(v), 10) },
	number: func(v parquet.Value) float64 { return float64(signed(v)) },
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v parquet.Value) uint64 {
	if v.Kind() == parquet.Int32 {
		return v.Uint64() & math.MaxUint32
	}
	return v.Uint64()
}

func instant(v parquet.Value, unit format.TimeUnit) time.Time {
	perSecond := int64(time.Second / unit.Value.Duration())
	return time.Unix(signed(v)/perSecond, signed(v)%perSecond*int64(unit.Value.Duration())).UTC()
}

// decimalText spells an integer that counts units of 10^−scale.
func decimalText(v parquet.Value, scale int) string {
	const plainDigits = 76 // the most that any writer's decimals have
	units := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		units.SetInt64(signed(v))
	} else if b := v.ByteArray(); units.SetBytes(b).Bit(max(8*len(b)-1, 0)) == 1 { // two's complement
		units.Sub(units, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	if scale < 0 || scale > plainDigits {
		return fmt.Sprintf("%de%d", units, -scale)
	}
	return new(big.Rat).SetFrac(units, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)).FloatString(scale)
}
