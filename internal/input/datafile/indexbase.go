package datafile

import "regexp"

// Base is the index of a LIBSVM file's first feature. The empty value leaves it unsaid, and is read as 1.
type Base string

// The bases.
const (
	ZeroBased Base = "0"
	OneBased  Base = "1"
)

// First returns the index as a number.
func (b Base) First() int {
	if b == ZeroBased {
		return 0
	}
	return 1
}

// baseComment matches the comment in which scikit-learn states the base.
var baseComment = regexp.MustCompile(`(?im)^[ \t]*#.*\bindices are (?:(zero|0)|one|1)-based`)

// statedBase returns the base that a comment in text states.
func statedBase(text []byte) Base {
	switch match := baseComment.FindSubmatch(text); {
	case match == nil:
		return ""
	case match[1] != nil:
		return ZeroBased
	}
	return OneBased
}
