package core

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/kindred/kindred/internal/sys/valid"
)

// Param is a parameter that is either tuned, which is the zero value, or Fixed.
type Param struct {
	value float64
	fixed bool
}

// Fixed returns a parameter that is held at value.
func Fixed(value float64) Param { return Param{value: value, fixed: true} }

// Value returns the parameter's value, and whether it is fixed.
func (p Param) Value() (value float64, fixed bool) { return p.value, p.fixed }

// String returns the value, or "tuned".
func (p Param) String() string {
	if !p.fixed {
		return "tuned"
	}
	return strconv.FormatFloat(p.value, 'g', -1, 64)
}

// MarshalJSON writes null for a tuned parameter and a number for a fixed one.
// A value for which JSON has no number is a string, such as "+Inf".
func (p Param) MarshalJSON() ([]byte, error) {
	switch {
	case !p.fixed:
		return []byte("null"), nil
	case valid.Number(p.value) != nil:
		return json.Marshal(p.String())
	}
	return json.Marshal(p.value)
}

// UnmarshalJSON reads what MarshalJSON writes. It also takes {} for a tuned parameter.
func (p *Param) UnmarshalJSON(data []byte) error {
	var fields map[string]any
	if json.Unmarshal(data, &fields) == nil && len(fields) == 0 { // null or {}
		*p = Param{}
		return nil
	}
	var text string
	if json.Unmarshal(data, &text) != nil {
		text = string(data)
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf(`a parameter must be a number, "+Inf", or null to tune it, not %s`, data)
	}
	*p = Fixed(value)
	return nil
}
