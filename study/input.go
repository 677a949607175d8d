package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Input is a File or a Table.
type Input interface {
	// locate returns the path that stands for the input, which is name if it has none, and the frame if it is in memory.
	locate(name string) (path string, frame *datafile.Frame)
}

// File is the path of a file in any format that the command reads. Its dataset is named after it.
// "book.xlsx#March" is one sheet of a workbook, and "-" is standard input.
type File string

func (f File) locate(string) (string, *datafile.Frame) { return string(f), nil }

// Files returns a File for each path.
func Files(paths ...string) []Input {
	files := make([]Input, len(paths))
	for k, path := range paths {
		files[k] = File(path)
	}
	return files
}

// Table is data in memory, which are prepared as a file with the same columns would be. They are never changed.
//
// A *mat.Dense or *core.CSR that has just the features, in order and with no missing value, is used in place,
// so it must not change while the result is in use. Other features are copied once.
type Table struct {
	// Name is the dataset's. It defaults to "target", "source1", "source2" and so on.
	Name string

	// X may be nil, or any matrix that a core.Dataset takes. NaN is a missing value.
	X mat.Matrix

	// Features names the columns of X. If it is nil they are known by their places: they are called x1, x2 and
	// so on in a fit, and are the model's own in a prediction. Columns then adds no feature that is not categorical.
	Features []string

	// Shape, if not zero, says that each row of X is a matrix, in row-major order.
	Shape core.Shape

	// Columns has further columns: the response, others that have a role, and features.
	Columns []Column
}

// Column is a column of a Table. It has either Values or Text, which is read as the cells of a CSV file are.
// NaN, "" and "NA" are missing values.
type Column struct {
	Name   string
	Values []float64
	Text   []string
}

func (t Table) locate(name string) (string, *datafile.Frame) {
	frame := &datafile.Frame{X: t.X, Names: t.Features}
	if t.Shape != (core.Shape{}) {
		frame.Shape = []int{t.Shape.Rows, t.Shape.Cols}
	}
	for _, column := range t.Columns {
		frame.Columns = append(frame.Columns, datafile.Column{Name: column.Name, Values: column.Values, Text: column.Text})
	}
	return cmp.Or(datafile.CleanText(t.Name), name), frame
}

// locateDatasets returns the paths of the target and the sources, and by path those that are in memory.
func locateDatasets(inputs []Input) (paths []string, frames map[string]*datafile.Frame, err error) {
	for k, input := range inputs {
		if isNil(input) {
			return nil, nil, errNilInput
		}
		name := "source" + strconv.Itoa(k)
		if k == 0 {
			name = "target"
		}
		path, frame := input.locate(name)
		if slices.Contains(paths, path) && (frame != nil || frames[path] != nil) {
			return nil, nil, fmt.Errorf("two datasets are named %q", path)
		}
		if paths = append(paths, path); frame == nil {
			continue
		}
		if frames == nil {
			frames = map[string]*datafile.Frame{}
		}
		frames[path] = frame
	}
	return paths, frames, nil
}

var errNilInput = errors.New("an input is nil")

func isNil(input Input) bool {
	return input == nil || input == Input((*Table)(nil)) || input == Input((*File)(nil))
}

// locateRows returns the path of new rows, and how a model of that schema reads them.
func locateRows(input Input, name string, reading Reading, schema prepare.Schema) (string, prepare.Reading, error) {
	r := reading.internal()
	if isNil(input) {
		return "", r, errNilInput
	}
	path, frame := input.locate(name)
	if frame != nil {
		r.Frames = map[string]*datafile.Frame{path: frame}
	}
	switch features, width := schema.PlainFeatures(), unnamedWidth(frame); {
	case width > len(features) && width == schema.UnnamedWidth(): // as the fit's were, before it dropped some
	case width > 0 && width != len(features):
		return "", r, fmt.Errorf("%s: it has %d features, but the model has %d", path, width, len(features))
	case width > 0 && schema.Preprocessing.Named:
		frame.Names = features
	}
	return path, r, reading.check()
}

// unnamedWidth returns the number of a frame's features that have no names.
func unnamedWidth(frame *datafile.Frame) int {
	if frame == nil || frame.Names != nil || valid.IsNil(frame.X) {
		return 0
	}
	_, width := frame.X.Dims()
	return width
}
