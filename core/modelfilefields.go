package core

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

var null = []byte("null")

// absentFields returns the paths of the fields that layout always writes and the JSON
// object lacks, at any depth. It refuses a null, except for an optional field or a list
// as a whole. encoding/json would read all these as zero, and say nothing.
func absentFields(object []byte, layout reflect.Type, prefix string) (absent []string, err error) {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(object, &values); err != nil {
		return nil, err
	}
	for _, field := range reflect.VisibleFields(layout) {
		name, _, optional := strings.Cut(field.Tag.Get("json"), ",omit")
		embedded := field.Anonymous || len(field.Index) > 1
		value, present := values[name]
		switch {
		case name == "-":
		case !present && !optional && !embedded:
			absent = append(absent, prefix+name)
		case !present, bytes.Equal(value, null) && (optional || field.Type.Kind() == reflect.Slice):
		default:
			inner, err := absentWithin(value, field.Type, prefix+name)
			if err != nil {
				return nil, err
			}
			absent = append(absent, inner...)
		}
	}
	return absent, nil
}

// absentWithin is absentFields for a value of any type.
func absentWithin(value []byte, layout reflect.Type, path string) ([]string, error) {
	switch kind := layout.Kind(); {
	case bytes.Equal(value, null):
		return nil, errors.New(path + " is null")
	case layout == reflect.TypeFor[coefficients](): // which checks itself
	case layout == reflect.TypeFor[Param]():
		return nil, json.Unmarshal(value, new(float64))
	case kind == reflect.Pointer:
		return absentWithin(value, layout.Elem(), path)
	case kind == reflect.Struct:
		return absentFields(value, layout, path+".")
	case kind == reflect.Slice && (layout.Elem().Kind() == reflect.Struct || bytes.Contains(value, null)):
		var items []json.RawMessage
		if err := json.Unmarshal(value, &items); err != nil {
			return nil, err
		}
		for i, item := range items {
			if absent, err := absentWithin(item, layout.Elem(), fmt.Sprintf("%s[%d]", path, i)); absent != nil || err != nil {
				return absent, err
			}
		}
	}
	return nil, nil
}

// descriptive lists the fields that tell how a model was fitted.
var descriptive = []string{
	"method", "has_offset", "lambda", "lambda_q", "tau", "refinement", "objective", "optimality", "converged", "backend",
}

// checkFields refuses a file with a field that is absent or null. Only a file without
// a method, which no fit writes, may lack descriptive fields, and then gets a warning.
func (f *modelFile) checkFields(data []byte) error {
	absent, err := absentFields(data, reflect.TypeFor[modelFile](), "")
	if err != nil || absent == nil {
		return err
	}
	for _, name := range absent {
		if !slices.Contains(descriptive, name) || !slices.Contains(absent, "method") {
			return errors.New("it lacks " + name)
		}
	}
	f.Warnings = append(f.Warnings, "the model file lacks "+strings.Join(absent, ", ")+", which are taken as zero, false or empty")
	return nil
}
