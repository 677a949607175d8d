package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// checked is a flag whose value is checked as it is parsed, which makes a bad one
// a usage error. Its help text states its default.
type checked struct {
	kind string
	set  func(text string) error
}

func (c checked) Set(text string) error { return c.set(text) }
func (c checked) Type() string          { return c.kind }
func (c checked) String() string        { return "" }

// into returns a flag that stores what parse makes of its text.
func into[T any](target *T, kind string, parse func(string) (T, error)) pflag.Value {
	return checked{kind, func(text string) (err error) {
		*target, err = parse(text)
		return err
	}}
}

// oneOf returns a flag that takes one of the choices.
func oneOf[T ~string](target *T, choices ...T) pflag.Value {
	return into(target, strings.ReplaceAll(listOf(choices), ", ", "|"), func(text string) (T, error) {
		if !slices.Contains(choices, T(text)) {
			return "", fmt.Errorf("it must be one of %s", listOf(choices))
		}
		return T(text), nil
	})
}

// family returns a flag that takes the name of one of the given families, or of any if none is given.
func family(target *glm.Family, choices ...glm.Family) pflag.Value {
	names := families.Those(func(t *families.Traits) bool {
		return choices == nil || slices.ContainsFunc(choices, func(f glm.Family) bool { return f.String() == t.Name })
	})
	known := oneOf(new(string), names...)
	return checked{known.Type(), func(text string) error { return cmp.Or(target.UnmarshalText([]byte(text)), known.Set(text)) }}
}

// times returns a flag that takes X,X and may be repeated.
func times(target *[]float64) pflag.Value {
	return checked{"X,...", func(text string) error {
		for digits := range strings.SplitSeq(text, ",") {
			time, err := nonNegative.parse(digits)
			if err != nil {
				return err
			}
			if slices.Contains(*target, time) {
				return fmt.Errorf("%v is given twice", time)
			}
			*target = append(*target, time)
		}
		return nil
	}}
}

// method returns a flag that takes a method's name.
func method(target *core.Method) pflag.Value {
	return checked{"NAME", oneOf(target, core.Methods()...).Set}
}

// methods returns a flag that takes NAME,NAME and may be repeated.
func methods(target *[]core.Method) pflag.Value {
	return checked{"NAME,...", func(text string) error {
		for name := range strings.SplitSeq(text, ",") {
			var m core.Method
			if err := method(&m).Set(strings.TrimSpace(name)); err != nil {
				return err
			}
			*target = append(*target, m)
		}
		return nil
	}}
}

func listOf[T ~string](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = string(item)
	}
	return strings.Join(names, ", ")
}

// atLeast returns a flag that takes a whole number.
func atLeast(target *int, least int) pflag.Value {
	return into(target, "N", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least {
			return 0, fmt.Errorf("it must be a whole number, at least %d", least)
		}
		return n, nil
	})
}

// shape returns a flag that takes a matrix's sizes, as in 24x6.
func shape(target *core.Shape) pflag.Value {
	return into(target, "ROWSxCOLS", func(text string) (s core.Shape, err error) {
		rows, cols, _ := strings.Cut(strings.NewReplacer("X", "x", "×", "x", " ", "").Replace(text), "x")
		if atLeast(&s.Rows, 1).Set(rows) != nil || atLeast(&s.Cols, 1).Set(cols) != nil {
			return s, errors.New("it must be two whole numbers, at least 1, as in 24x6")
		}
		return s, nil
	})
}

// span is a range of numbers.
type span struct {
	description string
	has         func(float64) bool
}

var (
	nonNegative      = span{"at least 0", func(v float64) bool { return v >= 0 && !math.IsInf(v, 1) }}
	nonNegativeOrInf = span{"at least 0, or inf", func(v float64) bool { return v >= 0 }}
	positive         = span{"above 0", func(v float64) bool { return v > 0 && !math.IsInf(v, 1) }}
	fraction         = span{"at least 0 and below 1", func(v float64) bool { return v >= 0 && v < 1 }}
	positiveFraction = span{"above 0 and below 1", func(v float64) bool { return v > 0 && v < 1 }}
)

func (s span) parse(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !s.has(value) {
		return 0, fmt.Errorf("it must be a number, %s", s.description)
	}
	return value, nil
}

// number returns a flag that takes a number in the span.
func (s span) number(target *float64) pflag.Value { return into(target, "X", s.parse) }

// param returns a flag that fixes a parameter at a number in the span.
func (s span) param(target *core.Param) pflag.Value {
	return into(target, "X", func(text string) (core.Param, error) {
		value, err := s.parse(text)
		return core.Fixed(value), err
	})
}

var namedValue = regexp.MustCompile(`^(.+?)=([^=,]*)(,|$)`)

// byName returns a flag that takes NAME=X,NAME=X and may be repeated. A name may
// contain commas, since only a comma after a value separates, and also =, as an
// indicator's does.
func (s span) byName(target *map[string]float64) pflag.Value {
	*target = map[string]float64{}
	return checked{"NAME=X,...", func(text string) error {
		for more := true; more; {
			match := namedValue.FindStringSubmatch(text)
			if match == nil {
				return errors.New("it must be of the form NAME=X")
			}
			name, digits := match[1], match[2]
			if _, twice := (*target)[name]; twice {
				return fmt.Errorf("%q is given twice", name)
			}
			text, more = text[len(match[0]):], match[3] != ""
			value, err := s.parse(digits)
			if err != nil {
				return err
			}
			(*target)[name] = value
		}
		return nil
	}}
}
