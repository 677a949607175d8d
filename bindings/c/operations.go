//go:build cgo && unix

package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/summary"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/atomicfile"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/release"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/study"
)

// request has the members of any operation's request.
type request struct {
	File    []byte
	Path    string
	Tables  []table
	Table   *table
	Spec    study.Spec
	Options core.Options
	Names   prepare.Columns
	Methods []string
	Missing string
	NA      []string
	Labels  []string
	Levels  []string
	Terms   value
	study.Scale
}

// call is one job's work.
type call struct {
	request
	ctx      context.Context
	progress func(core.Progress)
	warnings []string
}

var operations = map[string]func(*call) (list, error){
	"version": (*call).version, "fit": (*call).fit, "describe": (*call).describe, "predict": (*call).predict,
	"summary": (*call).summary, "score": (*call).score, "report": (*call).report, "compare": (*call).compare,
	"save": (*call).save, "families": (*call).families, "roles": (*call).roles,
	"names": (*call).names, "classes": (*call).classes, "levels": (*call).levels, "gaps": (*call).gaps,
}

// run returns the result, which has the warnings and any error in the caller's terms.
func (c *call) run(name string, v value) (result list, err error) {
	if err = useTerms(v); err == nil {
		err = decode(v, &c.request)
	}
	if operation := operations[name]; operation == nil {
		err = fmt.Errorf("no operation is named %q", name)
	} else if err == nil {
		c.Options.Progress = c.progress
		result, err = operation(c)
	}
	if err != nil {
		result = list{"error": err.Error()}
	}
	result["warnings"] = append([]string{}, c.warnings...)
	return result, err
}

func (c *call) warn(warnings []string) { c.warnings = append(c.warnings, warnings...) }

func (c *call) version() (list, error) {
	result := list{"version": release.Version(), "backend": blas.Backend(), "kernels": blas.Kernels()}
	if asked == "auto" {
		result["notice"] = "kindred was built without OpenBLAS, on the slower pure-Go backend; for speed, install OpenBLAS and LAPACKE, and then kindred again"
	}
	return result, nil
}

func (*call) families() (list, error) {
	return list{
		"numbers": families.Those((*families.Traits).HasSize), "labels": families.Those((*families.Traits).HasLabels),
		"counts": families.Those(func(t *families.Traits) bool { return t.IsCount }),
	}, nil
}

// read prepares the request's tables, and any table of test rows.
func (c *call) read() (*study.Data, error) {
	if len(c.Tables) == 0 {
		return nil, errors.New("there is no dataset")
	}
	names, err := nameRoles(c.Names, nil, c.Tables...)
	if err != nil {
		return nil, err
	}
	if names.Response == "" {
		return nil, errors.New("there is no response")
	}
	spec := withRoles(c.Spec, names)
	spec.NA = cmp.Or(c.reading().NA, spec.NA)
	if spec.Categorical, err = categorical(spec.Categorical, spec.Ignore, c.Tables); err != nil {
		return nil, err
	}
	if len(spec.Categorical) > 0 && len(c.Options.PenaltyFactors) > 0 { // indicators do not stand where their columns did
		return nil, setting.Errorf("column %q is categorical, so give {penalty-factor} by name, with COLUMN=LEVEL for an indicator", spec.Categorical[0])
	}
	if names.Group != "" {
		c.Tables[0].Name = cmp.Or(c.Tables[0].Name, "data")
	}
	if c.Table != nil {
		spec.Test = c.Table.named(names)
	}
	data, err := study.Read(c.ctx, spec, convert(c.Tables, func(t table) study.Input { return t.named(names) })...)
	if err == nil {
		c.warn(data.Warnings)
	}
	return data, err
}

func (c *call) fit() (list, error) {
	data, err := c.read()
	if err != nil {
		return nil, err
	}
	fitted, err := data.Fit(c.ctx, c.Options)
	if err != nil {
		return nil, err
	}
	c.warn(fitted.Warnings)
	file, err := fitted.MarshalJSON()
	if err != nil {
		return nil, err
	}
	m, err := model.Of(fitted.Model)
	if err != nil {
		return nil, err
	}
	result := description(m)
	result["file"] = append(file, '\n')
	return result, nil
}

func (c *call) compare() (list, error) {
	data, err := c.read()
	if err != nil {
		return nil, err
	}
	comparison, err := data.Compare(c.ctx, c.Options, convert(c.Methods, func(name string) core.Method { return core.Method(name) })...)
	if err != nil {
		return nil, err
	}
	c.warn(comparison.Warnings)
	return c.textAndLists("comparison", comparison.WriteSummary, comparison.WriteJSON)
}

type opened struct {
	file []byte
	model.Model
}

// latest spares a run of calls on one model the decoding of its file.
var latest atomic.Pointer[opened]

// open returns the request's model, which must not be changed.
func (c *call) open() (model.Model, error) {
	if o := latest.Load(); o != nil && bytes.Equal(o.file, c.File) {
		return o.Model, nil
	}
	file := bytes.Clone(c.File)
	m, err := model.Decode(file)
	if err == nil {
		latest.Store(&opened{file, m})
	}
	return m, err
}

func (c *call) describe() (list, error) {
	m, err := c.open()
	if err != nil {
		return nil, err
	}
	return description(m), nil
}

func (c *call) save() (list, error) {
	return list{}, atomicfile.Write(c.ctx, c.Path, func(w io.Writer) error {
		_, err := w.Write(c.File)
		return err
	})
}

func description(m model.Model) list {
	return list{"model": m.Model, "input": m.Preprocessing, "columns": columnsOf(m)}
}

// columnsOf returns the names of the columns from which a model's features come.
func columnsOf(m model.Model) []string {
	return convert(m.Schema().Terms(), func(t prepare.Term) string { return t.Column })
}

func (c *call) summary() (list, error) {
	m, err := c.open()
	if err != nil {
		return nil, err
	}
	return c.textAndLists("summary", (&study.Model{Model: m.Model}).WriteSummary, func(w io.Writer) error { return summary.WriteJSON(w, m, nil, m.Warnings) })
}

// textAndLists returns a result with some text, and under the name some JSON as lists.
func (c *call) textAndLists(name string, writeText, writeJSON func(io.Writer) error) (list, error) {
	var text, data bytes.Buffer
	var lists list
	if err := cmp.Or(writeText(&text), writeJSON(&data), json.Unmarshal(data.Bytes(), &lists)); err != nil {
		return nil, err
	}
	delete(lists, "warnings") // the result has them
	return list{"text": text.String(), name: lists}, nil
}

// newRows returns the request's model and table, and the names that the table's roles have.
func (c *call) newRows() (_ *study.Model, rows study.Table, names prepare.Columns, err error) {
	m, err := c.open()
	switch {
	case err != nil:
		return nil, rows, names, err
	case c.Table == nil:
		return nil, rows, names, errors.New("there are no rows")
	case m.HasOffset && c.Table.roles["offset"] == nil && !slices.Contains(c.Table.featureNames(), m.Preprocessing.Offset):
		return nil, rows, names, setting.Error("the model was fitted with an offset, so new rows need one: give {offset}")
	}
	names, err = nameRoles(c.Names, columnsOf(m), *c.Table)
	return &study.Model{Model: m.Model}, c.Table.named(names), names, err
}

func (c *call) predict() (list, error) {
	m, rows, names, err := c.newRows()
	if err != nil {
		return nil, err
	}
	p, err := m.Apply(c.ctx, rows, withRoles(study.Query{Reading: c.reading()}, names), c.Scale)
	if err != nil {
		return nil, err
	}
	c.warn(p.Warnings)
	result := list{"values": p.Values, "classes": p.Classes}
	if p.Columns != nil {
		result["columns"] = convert(p.Columns, func(c study.Column) []float64 { return c.Values })
	}
	return result, nil
}

func (c *call) scored() (*study.Model, *study.Score, error) {
	m, rows, names, err := c.newRows()
	if err != nil {
		return nil, nil, err
	}
	score, err := m.Score(c.ctx, rows, withRoles(study.Scoring{Reading: c.reading()}, names))
	if err == nil {
		c.warn(score.Warnings)
	}
	return m, score, err
}

func (c *call) score() (list, error) {
	_, score, err := c.scored()
	if err != nil {
		return nil, err
	}
	return list{"rows": score.Rows, "loss": score.Loss, "agreement": score.Agreement}, nil
}

func (c *call) report() (list, error) {
	whole, err := c.open()
	m, score := &study.Model{Model: whole.Model}, (*study.Score)(nil)
	if err == nil && c.Table != nil {
		m, score, err = c.scored()
	}
	if err != nil {
		return nil, err
	}
	var html strings.Builder
	err = m.WriteReport(&html, score)
	return list{"html": html.String()}, err
}
