package datafile

import (
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/join"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
)

// The names that have moved, until their importers follow.
type (
	Base      = tabular.Base
	Budget    = tabular.Budget
	Column    = tabular.Column
	Error     = tabular.Error
	Header    = tabular.Header
	File      = tabular.File
	Table     = tabular.Table
	Selection = tabular.Selection
	Side      = tabular.Side
	Content   = celltext.Content
	NA        = celltext.NA
	TextError = celltext.TextError
	Frame     = frame.Frame
	Samples   = join.Samples
)

const (
	MaxColumns = tabular.MaxColumns
	OneBased   = tabular.OneBased
	ZeroBased  = tabular.ZeroBased
	RowNames   = tabular.RowNames
	Facts      = celltext.Facts
	Labels     = celltext.Labels
	Names      = celltext.Names
	NotNA      = celltext.NotNA
	Stdin      = stream.Stdin
)

var (
	NewBudget       = tabular.NewBudget
	MemoryError     = tabular.MemoryError
	MemoryLimit     = tabular.MemoryLimit
	QuoteList       = tabular.QuoteList
	TextColumn      = tabular.TextColumn
	IsReservedIndex = tabular.IsReservedIndex
	Fold            = celltext.Fold
	NewNA           = celltext.NewNA
	AdviseNA        = celltext.AdviseNA
	Encoding        = lines.Encoding
	CleanText       = celltext.Clean
)
