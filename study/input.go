package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/prepare"
)

// Input is a File or a Table.
type Input interface {
	// locate returns the path that stands for the input, which is name if it has none, and the frame if it is in memory.
	locate(name string) (path string, frame *frame.Frame)
}

// File is the path of a file in any format that the command reads. Its dataset is named after it.
// "book.xlsx#March" is one sheet of a workbook, and "-" is standard input.
type File string

func (f File) locate(string) (string, *frame.Frame) { return string(f), nil }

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

func (t Table) locate(name string) (string, *frame.Frame) {
	frame := &frame.Frame{X: t.X, Names: t.Features}
	if t.Shape != (core.Shape{}) {
		frame.Shape = []int{t.Shape.Rows, t.Shape.Cols}
	}
	for _, column := range t.Columns {
		frame.Columns = append(frame.Columns, tabular.Column{Name: column.Name, Values: column.Values, Text: column.Text})
	}
	return cmp.Or(celltext.Clean(t.Name), name), frame
}

var errNilInput = errors.New("an input is nil")

// locate returns the inputs' paths, and by path those that are in memory. first is the name of the first, if it has none.
func locate(inputs []Input, first string) (paths []string, frames map[string]*frame.Frame, err error) {
	frames = map[string]*frame.Frame{}
	for k, input := range inputs {
		if input == nil || input == Input((*Table)(nil)) || input == Input((*File)(nil)) {
			return nil, nil, errNilInput
		}
		name := "source" + strconv.Itoa(k)
		if k == 0 {
			name = first
		}
		path, frame := input.locate(name)
		if slices.Contains(paths, path) && (frame != nil || frames[path] != nil) {
			return nil, nil, fmt.Errorf("two datasets are named %q", path)
		}
		if paths = append(paths, path); frame != nil {
			frames[path] = frame
		}
	}
	return paths, frames, nil
}

// queryOf returns where new rows are, and the settings for reading them.
func queryOf(input Input, name string, settings any) (q prepare.Query, err error) {
	paths, frames, err := locate([]Input{input}, name)
	if q = convert[prepare.Query](settings); err == nil {
		q.Path, q.Frames = paths[0], frames
	}
	return q, err
}

// A reader is a target that has the processes of a cluster read the study. The command makes one by embedding a File.
type reader interface {
	Read(context.Context, prepare.Spec) (*prepare.Datasets, error)
}

func readerOf(inputs []Input) (r reader) {
	if len(inputs) > 0 {
		r, _ = inputs[0].(reader)
	}
	return r
}
