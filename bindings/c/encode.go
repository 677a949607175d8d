//go:build cgo && unix

package main

// #include "job.h"
import "C"

import (
	"encoding"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unsafe"

	"github.com/kindred/kindred/core"
)

// list is a result, or a part of one.
type list = map[string]any

// encoder writes a result into memory that the job owns.
type encoder struct {
	job   *C.kindred_job
	spare []byte
}

// allocate returns an array in the job's memory. Small ones share a block.
func allocate[T any](e *encoder, n int) []T {
	const block, align = 16 << 10, 8
	size := max(align, (n*int(unsafe.Sizeof(*new(T)))+align-1)&^(align-1))
	if size > len(e.spare) {
		bytes := max(size, block)
		start := C.kindred_allocate(e.job, C.size_t(bytes))
		if start == nil {
			panic("there is no memory for the result")
		}
		e.spare = unsafe.Slice((*byte)(start), bytes)
	}
	array := unsafe.Slice((*T)(unsafe.Pointer(&e.spare[0])), n)
	e.spare = e.spare[size:]
	return array
}

// store makes a copy of the array the value's.
func store[T any](e *encoder, to *C.kindred_value, kind C.int32_t, array ...T) {
	own := allocate[T](e, len(array))
	copy(own, array)
	to._type, to.length, to.data = kind, C.int64_t(len(own)), unsafe.Pointer(unsafe.SliceData(own))
}

func (e *encoder) text(s string) *C.char {
	s = strings.ReplaceAll(strings.ToValidUTF8(s, "\uFFFD"), "\x00", "\uFFFD")
	own := allocate[byte](e, len(s)+1)
	copy(own, s)
	return (*C.char)(unsafe.Pointer(&own[0]))
}

// fail makes the result an error, or leaves it empty if there is no memory even for that.
func (e *encoder) fail(result *C.kindred_value, message string) {
	defer func() { _ = recover() }()
	*result = C.kindred_value{_type: C.KINDRED_LIST}
	e.encode(result, list{"error": message})
}

// encode writes x to the value, and returns false if x is one that lists leave out.
func (e *encoder) encode(to *C.kindred_value, x any) bool {
	if v := reflect.ValueOf(x); slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, v.Kind()) && v.IsNil() {
		return false
	}
	switch x := x.(type) {
	case nil: // JSON's null
		return e.encode(to, math.NaN())
	case float64:
		store(e, to, C.KINDRED_DOUBLES, x)
		to.single = 1
	case string:
		store(e, to, C.KINDRED_STRINGS, e.text(x))
		to.single = 1
	case bool:
		return e.encode(to, map[bool]float64{true: 1}[x])
	case []float64:
		store(e, to, C.KINDRED_DOUBLES, x...)
	case []int:
		return e.encode(to, convert(x, func(n int) float64 { return float64(n) }))
	case []byte:
		store(e, to, C.KINDRED_BYTES, x...)
	case []string:
		store(e, to, C.KINDRED_STRINGS, convert(x, e.text)...)
	case list:
		var members []C.kindred_value
		for _, name := range slices.Sorted(maps.Keys(x)) {
			members = e.appendMember(members, name, x[name])
		}
		store(e, to, C.KINDRED_LIST, members...)
	case core.Param:
		number, fixed := x.Value()
		return fixed && e.encode(to, number)
	case encoding.TextMarshaler:
		text, err := x.MarshalText()
		return err == nil && e.encode(to, string(text))
	default:
		return e.encodeByKind(to, reflect.ValueOf(x))
	}
	return true
}

func (e *encoder) encodeByKind(to *C.kindred_value, v reflect.Value) bool {
	var members []C.kindred_value
	switch v.Kind() {
	case reflect.Pointer:
		return e.encode(to, v.Elem().Interface())
	case reflect.String:
		return e.encode(to, v.String())
	case reflect.Int, reflect.Uint64:
		return e.encode(to, v.Convert(reflect.TypeFor[float64]()).Interface())
	case reflect.Slice:
		for i := range v.Len() {
			members = e.appendMember(members, "", v.Index(i).Interface())
		}
	case reflect.Struct:
		for _, field := range reflect.VisibleFields(v.Type()) {
			if field.IsExported() && !field.Anonymous {
				members = e.appendMember(members, snakeCase(field.Name), v.FieldByIndex(field.Index).Interface())
			}
		}
	default:
		return false
	}
	store(e, to, C.KINDRED_LIST, members...)
	return true
}

func (e *encoder) appendMember(members []C.kindred_value, name string, x any) []C.kindred_value {
	var member C.kindred_value
	if !e.encode(&member, x) {
		return members
	}
	if name != "" {
		member.name = e.text(name)
	}
	return append(members, member)
}

// snakeCase turns LambdaQ into lambda_q.
func snakeCase(name string) string {
	var snake []rune
	for at, r := range name {
		if at > 0 && unicode.IsUpper(r) && unicode.IsLower(rune(name[at-1])) {
			snake = append(snake, '_')
		}
		snake = append(snake, unicode.ToLower(r))
	}
	return string(snake)
}
