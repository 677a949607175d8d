//go:build cgo && unix

package main

// #include "kindred.h"
import "C"

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"unsafe"

	"github.com/kindred/kindred/core"
)

// value is a part of a request, in the caller's memory.
type value C.kindred_value

// borrow returns the value's array in place. It is empty, and not nil, if the length is 0.
func borrow[T any](v value) []T {
	if v.length == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(v.data), v.length)
}

func (v value) key() string  { return C.GoString(v.name) }
func (v value) isList() bool { return v._type == C.KINDRED_LIST }
func (v value) isText() bool { return v._type == C.KINDRED_STRINGS }

func (v value) members() ([]value, error) {
	if !v.isList() {
		return nil, errors.New("must be a list")
	}
	return borrow[value](v), nil
}

var errNotNumbers = errors.New("must be numeric")

// numbers borrows doubles, and converts integers.
func (v value) numbers() ([]float64, error) {
	switch v._type {
	case C.KINDRED_DOUBLES:
		return borrow[float64](v), nil
	case C.KINDRED_INT32S:
		return convert(borrow[int32](v), func(n int32) float64 {
			if n == math.MinInt32 {
				return math.NaN()
			}
			return float64(n)
		}), nil
	case C.KINDRED_INT64S:
		return convert(borrow[int64](v), func(n int64) float64 { return float64(n) }), nil
	}
	return nil, errNotNumbers
}

// indices borrows int32s, and converts other numbers. One that is no int32 becomes −1.
func (v value) indices() ([]int32, error) {
	switch v._type {
	case C.KINDRED_INT32S:
		return borrow[int32](v), nil
	case C.KINDRED_INT64S:
		return convert(borrow[int64](v), toIndex), nil
	case C.KINDRED_DOUBLES:
		return convert(borrow[float64](v), toIndex), nil
	}
	return nil, errNotNumbers
}

func toIndex[T int64 | float64](n T) int32 {
	if T(int32(n)) != n {
		return -1
	}
	return int32(n)
}

func (v value) strings() ([]string, error) {
	if !v.isText() {
		return nil, errors.New("must be text")
	}
	return convert(borrow[*C.char](v), func(s *C.char) string { return C.GoString(s) }), nil
}

func convert[From, To any](from []From, one func(From) To) []To {
	to := make([]To, len(from))
	for i, x := range from {
		to[i] = one(x)
	}
	return to
}

// only returns the element of an array that must have one.
func only[T any](array []T, err error) (element T, _ error) {
	if err == nil && len(array) != 1 {
		err = fmt.Errorf("must be one value, not %d", len(array))
	}
	if err != nil {
		return element, err
	}
	return array[0], nil
}

// A decoder is a type that has a form of its own in requests.
type decoder interface{ decode(value) error }

// memberError says which member of a request is at fault. The innermost is the one that a user knows.
type memberError struct {
	member string
	cause  error
}

func (e memberError) Error() string { return settingOf(e.member).String() + " " + e.cause.Error() }

// inMember says that an error, if there is one, is about the member, unless it is about one inside that.
func inMember(member value, err error) error {
	if err != nil && !errors.As(err, new(memberError)) {
		return memberError{member.key(), err}
	}
	return err
}

// decode stores the value in the variable that into points to.
func decode(v value, into any) (err error) {
	switch into := into.(type) {
	case decoder:
		return into.decode(v)
	case *value:
		*into = v
	case *[]byte:
		if v._type != C.KINDRED_BYTES {
			return errors.New("must be bytes")
		}
		*into = borrow[byte](v)
	case *[]float64:
		*into, err = v.numbers()
	case *[]int32:
		*into, err = v.indices()
	case *[]string:
		*into, err = v.strings()
	case *core.Param:
		number, err := only(v.numbers())
		*into = core.Fixed(number)
		return err
	case *core.Shape:
		sizes, err := v.indices()
		if err != nil || len(sizes) != 2 || min(sizes[0], sizes[1]) < 1 {
			return errors.New("must be two whole numbers from 1 on")
		}
		*into = core.Shape{Rows: int(sizes[0]), Cols: int(sizes[1])}
	case encoding.TextUnmarshaler:
		text, err := only(v.strings())
		if err == nil && into.UnmarshalText([]byte(text)) != nil {
			err = fmt.Errorf("is not known: %w", into.UnmarshalText([]byte(text)))
		}
		return err
	default:
		return decodeByKind(v, reflect.ValueOf(into).Elem())
	}
	return err
}

func decodeByKind(v value, into reflect.Value) error {
	switch into.Kind() {
	case reflect.String:
		text, err := only(v.strings())
		into.SetString(text)
		return err
	case reflect.Bool, reflect.Int, reflect.Uint64, reflect.Float64:
		return decodeNumber(v, into)
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return decode(v, into.Interface())
	case reflect.Struct, reflect.Map, reflect.Slice:
		members, err := v.members()
		for _, member := range members {
			if err = decodeMember(member, into); err != nil {
				break
			}
		}
		return err
	}
	return errors.New("cannot be set from here")
}

func decodeNumber(v value, into reflect.Value) error {
	number, err := only(v.numbers())
	switch {
	case err != nil:
		return err
	case into.Kind() == reflect.Bool && number != 0 && number != 1:
		return fmt.Errorf("must be true or false, not %v", number)
	case into.Kind() == reflect.Bool:
		into.SetBool(number == 1)
	case into.CanFloat():
		into.SetFloat(number)
	case number != math.Trunc(number) || number < 0 || number >= 1<<53:
		return fmt.Errorf("must be a whole number from 0 to 2^53, not %v", number)
	default:
		into.Set(reflect.ValueOf(number).Convert(into.Type()))
	}
	return nil
}

// decodeMember stores one member of a list in a struct, a map or a slice.
func decodeMember(member value, into reflect.Value) error {
	if into.Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(into.Type()) {
			if field.IsExported() && !field.Anonymous && snakeCase(field.Name) == member.key() {
				return inMember(member, decode(member, into.FieldByIndex(field.Index).Addr().Interface()))
			}
		}
		return memberError{member.key(), errors.New("is no setting of kindred's")}
	}
	element := reflect.New(into.Type().Elem())
	if err := decode(member, element.Interface()); err != nil {
		return err
	}
	if into.Kind() == reflect.Slice {
		into.Set(reflect.Append(into, element.Elem()))
		return nil
	}
	if into.IsNil() {
		into.Set(reflect.MakeMap(into.Type()))
	}
	into.SetMapIndex(reflect.ValueOf(member.key()), element.Elem())
	return nil
}
