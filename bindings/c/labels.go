//go:build cgo && unix

package main

import (
	"encoding/csv"
	"strings"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/study"
)

// These operations say which labels are the same, or missing, so that no caller needs a rule of its own.

func (c *call) names() (list, error) {
	return list{"clean": convert(c.Labels, celltext.Clean), "folded": convert(c.Labels, celltext.Fold)}, nil
}

func (c *call) classes() (list, error) {
	return list{"keys": convert(c.Labels, func(label string) string { return prepare.ClassKey(label, c.NA) })}, nil
}

func (c *call) levels() (list, error) {
	return list{"levels": prepare.Levels(c.Labels, c.Levels, c.NA)}, nil
}

func (c *call) gaps() (list, error) {
	na, words := celltext.NewNA(c.NA), []string{}
	for _, label := range c.Labels {
		if missing, _ := na.Has(celltext.Clean(label), celltext.Facts); missing {
			words = append(words, label)
		}
	}
	return list{"words": words}, nil
}

// reading returns how the request's missing values are spelt, and what to do about those in new rows.
func (c *call) reading() study.Reading {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{c.NA}) // a Builder cannot fail
	return study.Reading{Missing: c.Missing, NA: strings.TrimSuffix(line.String(), "\n")}
}
