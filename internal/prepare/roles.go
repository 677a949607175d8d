package prepare

import (
	"reflect"
	"slices"
	"strings"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Columns names the column that has each of the Roles, if any does. Model files have it in this form.
type Columns struct {
	Response     string `json:"response"`
	Event        string `json:"event,omitempty"`
	Weights      string `json:"weights,omitempty"`
	Offset       string `json:"offset,omitempty"`
	Group        string `json:"group,omitempty"`
	KeepTogether string `json:"keep_together,omitempty"`
	TimeOrder    string `json:"time_order,omitempty"`
}

// Roles lists all that a column can be besides a feature, the response first. Reading, missing values, taking
// rows, messages, the model file and the bindings go by this table.
var Roles = []Role{
	{response, Numbers, ToScore, "Y"},
	{event, Facts, ToScore, "Events"},
	{weights, Numbers, ToFit, "Weights"},
	{"offset", Numbers, ToPredict, "Offset"},
	{group, Names, ToFit, ""},
	{keepTogether, Codes, ToSplit, "KeepTogether"},
	{timeOrder, Times, ToSplit, "TimeOrder"},
}

// The roles that have rules of their own. The last two are not in the table, since no dataset keeps their columns.
const (
	response     setting.Name = "response"
	event        setting.Name = "event"
	weights      setting.Name = "weights"
	group        setting.Name = "group"
	keepTogether setting.Name = "keep-together"
	timeOrder    setting.Name = "time-order"
	categorical  setting.Name = "categorical"
	id           setting.Name = "id"
)

// Role is a use for a column that has a value in each row.
type Role struct {
	Name  setting.Name // of the setting that names the column
	Kind  Kind
	Need  Need
	Field string // of core.Dataset that gets the values: an []int for Codes, and otherwise a []float64
}

// Kind says how a column's cells are read.
type Kind string

// The kinds of column.
const (
	Numbers  Kind = "numbers"
	Classes  Kind = "classes"  // numbers or words: the response, in some families
	Facts    Kind = "facts"    // the same, but no word that may mean a missing value is one
	Codes    Kind = "codes"    // labels, which are never amounts
	Names    Kind = "names"    // labels, among which NA is a fair one
	Times    Kind = "times"    // numbers or dates
	verbatim Kind = "verbatim" // text that is only carried through
)

// Need says which rows must have a role's column, if a fit's did. Those that need one role need all before it.
type Need uint8

// The needs, from the widest.
const (
	ToPredict Need = iota // any rows
	ToScore               // rows that have responses
	ToFit                 // the target and the sources
	ToSplit               // only the target, for its folds
)

// In returns the field that is named after the role in the struct that settings points to, or nil if it has none.
func (r Role) In(settings any) *string {
	name := strings.ReplaceAll(string(r.Name), "-", "")
	field := reflect.ValueOf(settings).Elem().FieldByNameFunc(func(field string) bool { return strings.EqualFold(field, name) })
	if !field.IsValid() {
		return nil
	}
	return field.Addr().Interface().(*string)
}

// use is a role in one file.
type use struct {
	Role
	column string

	optional bool // the file may lack it
	unused   bool // it is not read
	ofModel  bool // a model asks for it, and not the setting
}

// uses lists the columns that have roles, and then the categorical ones.
func (c Columns) uses(family glm.Family, factors []string) (uses []use) {
	for _, r := range Roles {
		if r.Name == response && (families.Of(family).HasLabels()) {
			r.Kind = Classes
		}
		uses = append(uses, use{Role: r, column: *r.In(&c)})
	}
	for _, column := range factors {
		uses = append(uses, use{Role: Role{Name: categorical, Kind: Codes}, column: column})
	}
	return slices.DeleteFunc(uses, func(u use) bool { return u.column == "" })
}

// uses lists those in the target's file, or in a source's.
func (s Spec) uses(isSource bool) []use {
	uses := s.Columns.uses(s.Family, s.Categorical)
	for at, u := range uses {
		uses[at].optional = isSource && u.Need == ToSplit || s.matches() && u.Name == categorical
	}
	return uses
}

func columnsOf(uses []use) []string { return each(uses, func(u use) string { return u.column }) }
